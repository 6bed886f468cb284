"""Gives the user's sheets back as a workbook in which each faulty cell is coloured and explained."""

import io
from collections.abc import Iterable, Sequence
from typing import Any

from openpyxl import Workbook
from openpyxl.comments import Comment
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.hyperlink import Hyperlink

from validators.report import Finding
from validators.rules import Severity
from validators.tables.stamps import add_stamps
from validators.tables.table import Table
from validators.tables.write import check_fits_workbook, sheet_names, text_cell, workbook_value, xml_safe

_FILLS = {
    Severity.ERROR: PatternFill("solid", fgColor="FFC7CE"),
    Severity.WARNING: PatternFill("solid", fgColor="FFEB9C"),
    Severity.INFO: PatternFill("solid", fgColor="DDEBF7"),
}
_LIST_COLUMNS = {"Severity": 10, "File": 26, "Sheet": 18, "Cell": 8, "Column": 26, "Value": 26}
_LIST_COLUMNS |= {"Problem": 60, "How to fix it": 60, "Rule": 26}
_MOST_NOTES_IN_A_CELL = 5

Marks = dict[int, dict[int, list[Finding]]]


def annotated_workbook(
    tables: Sequence[Table], findings: Iterable[Finding], stamps: Sequence[str] = ()
) -> bytes:
    """The tables, with every cell where it was, after a sheet that lists all findings and links to them.

    `stamps` go with the tables, as in `write_workbook`. Raises `TooLargeForWorkbook`.
    """
    for table in tables:
        check_fits_workbook(table.view)
    findings = sorted(findings, key=lambda finding: finding.severity.rank)
    *names, list_name = sheet_names([*(t.sheet or t.file.rpartition("/")[2] for t in tables), "Findings"])
    name_of = {(table.file, table.sheet): name for table, name in zip(tables, names, strict=True)}
    marks: dict[str, Marks] = {name: {} for name in names}
    for finding in findings:
        if finding.row and (name := name_of.get((finding.file or "", finding.sheet))):
            marks[name].setdefault(finding.row, {}).setdefault(finding.column_number or 1, []).append(finding)

    workbook = Workbook(write_only=True)
    _write_list(workbook.create_sheet(list_name), findings, name_of)
    for table, name in zip(tables, names, strict=True):
        _write_table(workbook.create_sheet(name), table, marks[name])
    add_stamps(workbook, dict(zip(names, stamps, strict=False)))
    output = io.BytesIO()
    workbook.save(output)
    return output.getvalue()


def _write_table(sheet: Any, table: Table, marks: Marks) -> None:
    sheet.sheet_format.defaultColWidth = 22
    rows = iter(table.view)
    for number in range(1, max(len(table.view), *marks, 0) + 1):
        row = next(rows, [])
        cells = [workbook_value(sheet, text) for text in row]
        for column, found in marks.get(number, {}).items():
            cells += [None] * (column - len(cells))
            cell = text_cell(sheet, row[column - 1] if column <= len(row) else "")
            cell.fill = _FILLS[found[0].severity]
            notes = [f"{f.severity.title()}: {f.message}\n{f.hint}" for f in found[:_MOST_NOTES_IN_A_CELL]]
            cell.comment = Comment(xml_safe("\n\n".join(notes)), "Metaboport", height=180, width=380)
            cells[column - 1] = cell
        sheet.append(cells)


def _write_list(sheet: Any, findings: list[Finding], name_of: dict[tuple[str, str | None], str]) -> None:
    for number, width in enumerate(_LIST_COLUMNS.values(), 1):
        sheet.column_dimensions[get_column_letter(number)].width = width
    sheet.freeze_panes = "A2"
    headings = [text_cell(sheet, heading) for heading in _LIST_COLUMNS]
    for cell in headings:
        cell.font = Font(bold=True)
    sheet.append(headings)
    wrapped = Alignment(wrap_text=True, vertical="top")
    for finding in findings:
        address = f"{get_column_letter(finding.column_number or 1)}{finding.row}" if finding.row else ""
        texts = [finding.severity, finding.file, finding.sheet, address, finding.column, finding.value]
        cells = [
            text_cell(sheet, str(t or "")) for t in (*texts, finding.message, finding.hint, finding.rule)
        ]
        for cell in cells:
            cell.alignment = wrapped
        cells[0].fill = _FILLS[finding.severity]
        if address and (name := name_of.get((finding.file or "", finding.sheet))):
            quoted_name = name.replace("'", "''")
            cells[3].hyperlink = Hyperlink(ref="", location=f"'{quoted_name}'!{address}")
            cells[3].font = Font(underline="single", color="0563C1")
        sheet.append(cells)
