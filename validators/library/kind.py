"""Plugs spectral libraries into the engine."""

from validators.deposit import Deposit
from validators.kinds import Kind
from validators.library.columns import ROLE, column_named
from validators.report import Findings
from validators.tables.table import Table

# Other kinds of sheet have SMILES, CHARGE or SPECIES too, but none of these.
_TELLING = {"EXTRACTSCAN", "MOLECULEMASS", "LIBQUALITY", "DATACOLLECTOR", "INCHIAUX"}


class LibraryKind(Kind):
    name = "library"
    roles = (ROLE,)
    leading_roles = roles_naming_files = (ROLE,)

    def recognise(self, head: Table) -> str | None:
        for row in head.rows:
            names = {column_named(cell) for cell in row[:100]} - {None}
            if len(names) >= 3 and names & _TELLING:
                return ROLE
        return None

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
