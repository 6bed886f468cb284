"""Plugs spectral libraries into the engine."""

from collections.abc import Collection

from validators.deposit import Deposit
from validators.kinds import Kind
from validators.library.columns import COLUMNS, ROLE, column_named
from validators.report import Findings
from validators.tables.table import Table

# Other kinds of sheet have SMILES, CHARGE or SPECIES too, but none of these.
_TELLING = {"EXTRACTSCAN", "MOLECULEMASS", "LIBQUALITY", "DATACOLLECTOR", "INCHIAUX"}


class LibraryKind(Kind):
    name = "library"
    roles = (ROLE,)
    leading_roles = roles_naming_files = (ROLE,)
    needs = "a batch sheet. Fill in the template, or describe each spectrum with Add one spectrum"

    def recognise(self, head: Table) -> str | None:
        for row in head.rows:
            names = {column_named(cell) for cell in row[:100]} & COLUMNS.keys()
            if len(names) >= 3 and names & _TELLING:
                return ROLE
        return None

    def recognise_text(self, head: bytes) -> str | None:
        from validators.library.records.formats import library_format

        return library_format(head)

    def private_sources(self, deposit: Deposit) -> Collection[str]:
        """MoNA's records, for one, name their submitter's address."""
        # A sheet may name an MGF file, which then has to be public.
        texts = ((path, one.facts) for path, one in deposit.files.items() if one.facts.format == "text")
        return [path for path, facts in texts if facts.importable and facts.details.get("addresses")]

    def file_cells(self, table: Table) -> list[tuple[int, int]]:
        from validators.library.checks.sheet import Sheet

        sheet = Sheet.find(table)
        if sheet is None or "FILENAME" not in sheet.indexes:
            return []
        index = sheet.indexes["FILENAME"]
        cells = zip(sheet.headed.row_numbers, sheet.headed.column(index), strict=True)
        return [(row, index + 1) for row, name in cells if name]

    def check(self, deposit: Deposit, findings: Findings) -> dict[str, int]:
        from validators.library.check import check_library

        return check_library(deposit, findings).summary


KIND = LibraryKind()
