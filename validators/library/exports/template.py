"""The empty batch sheet, as a workbook with drop-down lists."""

from io import BytesIO

from openpyxl import Workbook
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.datavalidation import DataValidation

from validators.library.columns import COLUMNS, OPTIONAL, Column

_LAST_ROW = 100_000


def template_workbook() -> bytes:
    workbook = Workbook()
    sheet = workbook.worksheets[0]
    sheet.title = "Batch"
    sheet.freeze_panes = "A2"
    for number, column in enumerate(COLUMNS.values(), 1):
        letter = get_column_letter(number)
        heading = sheet.cell(1, number, column.name)
        heading.font = Font(bold=True)
        heading.fill = PatternFill("solid", fgColor="FDE9C8" if column.default is None else "E8EDF2")
        sheet.column_dimensions[letter].width = max(len(column.name) + 5, 14)
        # As text, a CAS number cannot become a date.
        sheet.column_dimensions[letter].number_format = "@"
        validation = _validation(column)
        validation.add(f"{letter}2:{letter}{_LAST_ROW}")
        sheet.add_data_validation(validation)

    guide = workbook.create_sheet("Guide")
    guide.append(["Column", "What it holds", "When unknown"])
    for column in COLUMNS.values():
        guide.append([column.name, column.help, column.default or "Required"])
    for column in OPTIONAL.values():
        guide.append([column.name, f"{column.help} Add this column if you need it.", column.default])
    for cell in guide[1]:
        cell.font = Font(bold=True)
    for letter, width in zip("ABC", (20, 80, 16), strict=True):
        guide.column_dimensions[letter].width = width
        guide.column_dimensions[letter].alignment = Alignment(vertical="top")
    output = BytesIO()
    workbook.save(output)
    return output.getvalue()


def _validation(column: Column) -> DataValidation:
    unknown = f" If unknown: {column.default}" if column.default else " Required."
    validation = DataValidation(promptTitle=column.label, prompt=column.help + unknown, showInputMessage=True)
    if column.choices:
        validation.type = "list"
        validation.formula1 = f'"{",".join(column.choices)}"'
        validation.error = f"Choose one of: {', '.join(column.choices)}."
        validation.showErrorMessage = True
    return validation
