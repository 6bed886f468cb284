"""Plugs studies into the engine."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING

from validators.datafiles.facts import Facts
from validators.deposit import Deposit
from validators.kinds import Kind
from validators.report import Findings
from validators.study.files.md5_lists import is_md5_list
from validators.study.idf.fields import IMPORTED_FROM, SDRF_FILE, field_named
from validators.study.importing.formats import study_format
from validators.study.roles import CHECKSUMS, IDF, MAF, SDRF, SHEET_NAMES
from validators.study.sdrf.headings import FILES, is_telling, parse_heading
from validators.tables.table import Table

if TYPE_CHECKING:
    from validators.quality.model import Measurements

_ROLE_OF_SHEET = {name.lower(): role for role, name in SHEET_NAMES.items()}
_IGNORED_SHEETS = ("readme", "admin")
_ROLE_IN_NAME = re.compile(r"(?:^|[/._-])(idf|sdrf)\.(?:txt|tsv|csv|xlsx)$|\.(idf|sdrf)$")
# Other tables share a heading or two with these sheets, such as `Sample Name`.
_ENOUGH_NAMES = 3
_FIRST_COLUMNS = 100


class StudyKind(Kind):
    name = "study"
    roles = (IDF, SDRF, MAF, CHECKSUMS)
    leading_roles = single_roles = roles_naming_files = (IDF, SDRF)
    unheaded_roles = (IDF, CHECKSUMS)

    def recognise(self, head: Table) -> str | None:
        from validators.study.maf.columns import is_maf

        sheet = (head.sheet or "").strip().lower()
        if sheet in _IGNORED_SHEETS:
            return None
        if sheet in _ROLE_OF_SHEET:
            return _ROLE_OF_SHEET[sheet]
        if study_format(head):
            return None
        labels = (next(filter(None, cells), "") for cells in head.rows)
        if len({field_named(label) for label in labels} - {None}) >= _ENOUGH_NAMES:
            return IDF
        if any(_is_sdrf_header(cells) for cells in head.rows):
            return SDRF
        if is_maf(head):
            return MAF
        return CHECKSUMS if head.sheet is None and is_md5_list(head) else None

    def recognise_source(self, head: Table) -> str | None:
        from validators.study.importing.source_table import table_format

        return study_format(head) or table_format(head)

    def role_by_name(self, path: str) -> str | None:
        if path.lower().endswith(".md5"):
            return CHECKSUMS
        match = _ROLE_IN_NAME.search(path.lower())
        return (match[1] or match[2]) if match else None

    def named_files(self, tables: Sequence[Table]) -> Collection[str]:
        from validators.study.sdrf.sheet import named_files

        return {name for table in tables if table.role == SDRF for name in named_files(table)}

    def file_cells(self, table: Table) -> Iterator[tuple[int, int]]:
        from validators.study.idf.sheet import Idf
        from validators.study.sdrf.sheet import Sdrf

        if table.role == IDF:
            idf = Idf(table)
            for field in (SDRF_FILE, IMPORTED_FROM):
                for position, _ in idf.given(field):
                    yield idf.fields[field].row, idf.label_index + position + 2
        elif sdrf := Sdrf.find(table):
            for column in sdrf.of_kind(*FILES):
                yield from (
                    (row, column.index + 1) for row, _ in sdrf.rows_of(column, dict.fromkeys(column.values))
                )

    def is_empty(self, table: Table) -> bool:
        from validators.study.idf.sheet import Idf
        from validators.study.sdrf.sheet import Sdrf

        if table.role == IDF:
            return Idf(table).is_outline
        if table.role == SDRF and (sdrf := Sdrf.find(table)) is not None:
            return not len(sdrf)
        return table.role != CHECKSUMS and super().is_empty(table)

    def in_use(self, tables: Sequence[Table], role: str) -> Table | None:
        from validators.study.in_use import table_in_use

        return table_in_use(tables, role)

    def all_in_use(self, tables: Sequence[Table], role: str) -> list[Table]:
        from validators.study.in_use import tables_in_use

        return tables_in_use(tables, role)

    def foreign_sheets(self, files: Mapping[str, Facts]) -> Collection[str]:
        from validators.study.sources import isa_tables

        return isa_tables(files)

    def private_sources(self, deposit: Deposit) -> Collection[str]:
        from validators.study.assay_tables import resolve_files
        from validators.study.files.tree import Tree
        from validators.study.sources import source_files

        sources = source_files(deposit, Tree(deposit.files))
        resolution = resolve_files(deposit) if sources else None
        return resolution.private_sources if resolution else sources

    def measurements(self, deposit: Deposit) -> "Measurements":
        from validators.study.measurements import study_measurements

        return study_measurements(deposit)

    def check(self, deposit: Deposit, findings: Findings) -> dict[str, int]:
        from validators.study.check import check_study

        return check_study(deposit, findings)


def _is_sdrf_header(cells: list[str]) -> bool:
    worded = (cell for cell in cells[:_FIRST_COLUMNS] if cell.lstrip()[:1].isalpha())
    return len({parse_heading(cell).kind for cell in worded if is_telling(cell)}) >= _ENOUGH_NAMES


KIND = StudyKind()
