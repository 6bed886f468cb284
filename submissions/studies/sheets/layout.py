"""Writes a sheet in MetaboBank's layout: standard names, and titles as comments."""

from submissions.files.tables import Rows
from validators.study.idf.sheet import Idf
from validators.study.sdrf.headings import without_numbering
from validators.study.sdrf.sheet import Sdrf


def idf_rows(idf: Idf, *, comments: bool) -> Rows:
    lines = {line.row: [line.field or line.label, *line.values] for line in idf.lines}
    rows = []
    for number, cells in enumerate(idf.table.rows, 1):
        if number in lines:
            margin = _comment(cells[: idf.label_index])
            rows += [margin, lines[number]] if margin and comments else [lines[number]]
        elif comments or not _comment(cells):
            rows.append(_comment(cells))
    return rows


def sdrf_rows(sdrf: Sdrf, *, comments: bool) -> Rows:
    headings = [column.heading.text or without_numbering(column.written) for column in sdrf.columns]
    assays = zip(*(column.cells for column in sdrf.columns), strict=True)
    lines = {sdrf.header_row: headings} | dict(zip(sdrf.row_numbers, map(list, assays), strict=True))
    rows = []
    for number, cells in enumerate(sdrf.table.rows, 1):
        if number in lines:
            rows.append(lines[number])
        elif comments and (number < sdrf.header_row or "".join(cells[:1]).lstrip().startswith("#")):
            rows.append(_comment(cells))
    return rows


def _comment(cells: list[str]) -> list[str]:
    first, *others = [cell for cell in cells if cell.strip()] or [""]
    if not first:
        return []
    return [first if first.lstrip().startswith("#") else f"# {first}", *others]
