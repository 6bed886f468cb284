"""Plugs studies into the engine."""

import re
from collections.abc import Collection, Sequence

from validators.deposit import Deposit
from validators.kinds import Kind
from validators.report import Findings
from validators.study.files.md5_lists import is_md5_list
from validators.study.idf.fields import field_named
from validators.study.sdrf.headings import is_telling, parse_heading
from validators.tables.table import Table

IDF = "idf"
SDRF = "sdrf"
MAF = "maf"
CHECKSUMS = "checksums"

SHEET_NAMES = {IDF: "MB_Study_IDF", SDRF: "MB_Assay_SDRF", MAF: "MB_MAF"}
_ROLE_OF_SHEET = {name.lower(): role for role, name in SHEET_NAMES.items()}
_IGNORED_SHEETS = ("readme", "admin")
_ROLE_IN_NAME = re.compile(r"(?:^|[/._-])(idf|sdrf)\.(?:txt|tsv|csv|xlsx)$|\.(idf|sdrf)$")
# Other tables share a heading or two with these sheets, such as `Sample Name`.
_ENOUGH_NAMES = 3
_FIRST_COLUMNS = 100


class StudyKind(Kind):
    name = "study"
    roles = (IDF, SDRF, MAF, CHECKSUMS)
    leading_roles = (IDF, SDRF)

    def recognise(self, head: Table) -> str | None:
        from validators.study.maf.columns import is_maf

        sheet = (head.sheet or "").strip().lower()
        if sheet in _IGNORED_SHEETS:
            return None
        if sheet in _ROLE_OF_SHEET:
            return _ROLE_OF_SHEET[sheet]
        labels = (next(filter(None, cells), "") for cells in head.rows)
        if len({field_named(label) for label in labels} - {None}) >= _ENOUGH_NAMES:
            return IDF
        if any(_is_sdrf_header(cells) for cells in head.rows):
            return SDRF
        if is_maf(head):
            return MAF
        return CHECKSUMS if head.sheet is None and is_md5_list(head) else None

    def role_by_name(self, path: str) -> str | None:
        if path.lower().endswith(".md5"):
            return CHECKSUMS
        match = _ROLE_IN_NAME.search(path.lower())
        return (match[1] or match[2]) if match else None

    def named_files(self, tables: Sequence[Table]) -> Collection[str]:
        from validators.study.sdrf.sheet import named_files

        return {name for table in tables if table.role == SDRF for name in named_files(table)}

    def check(self, deposit: Deposit, findings: Findings) -> dict[str, int]:
        from validators.study.check import check_study

        return check_study(deposit, findings)


def _is_sdrf_header(cells: list[str]) -> bool:
    worded = (cell for cell in cells[:_FIRST_COLUMNS] if cell.lstrip()[:1].isalpha())
    return len({parse_heading(cell).kind for cell in worded if is_telling(cell)}) >= _ENOUGH_NAMES


KIND = StudyKind()
