"""What can go wrong with any table, whatever its kind."""

from validators.rules import Rule, error, info, warning

UNREADABLE = error(
    "table.unreadable",
    "A table cannot be read",
    reason="The file is damaged, protected by a password, or neither text nor a workbook.",
    hint="Open it in your spreadsheet program, save it as .xlsx or as tab-separated text, and upload that.",
)
TOO_LARGE = error(
    "table.too-large",
    "A table is over the size limit",
    reason="A table is held in memory while it is checked, so its size is limited.",
    hint="Split the table into several files, or delete the rows and columns that it does not need.",
)
CELL_TOO_LARGE = error(
    "table.cell-too-large",
    "A cell is over the size limit",
    reason="No value of a table is this long. The file may not be a table at all.",
    hint="Shorten the cell, or upload its content as a file of its own.",
)
STRAY_CELL = error(
    "table.stray-cell",
    "A workbook has a cell far from its table",
    reason="Everything between the table and that cell would have to be read as millions of empty cells.",
    hint="Press Ctrl+End in the sheet, delete the rows and columns beyond your table, and save it again.",
)
NUMBER_AMBIGUOUS = warning(
    "table.number-ambiguous",
    "A number can be read in two ways",
    reason="A comma before three digits is a decimal mark in some countries and groups thousands in others.",
    hint="Write numbers with a decimal point and without a separator for thousands.",
)
ROW_SKIPPED = warning(
    "table.row-skipped",
    "A filled row starts with #",
    reason="Such a row is read as a comment, so its values are not checked, counted or published.",
    hint="Remove the # if the row holds data. If it is a spreadsheet's error such as #NV, write the value.",
)
FORMULA_UNCALCULATED = error(
    "table.formula-without-value",
    "A formula has no saved value",
    reason="Scripts write formulas without their results, and only a spreadsheet program works those out.",
    hint="Open the workbook in Excel or LibreOffice, save it and upload it again. Or write the value here.",
)
ENCODING_GUESSED = info(
    "table.encoding-guessed",
    "A sheet is not saved as Unicode",
    reason="Such a file does not say which encoding it has, and a wrong guess garbles signs such as µ and °.",
    hint="If any text looks wrong, upload the sheet as .xlsx or in UTF-8: in Excel, Save As, then CSV UTF-8.",
)


class TableError(Exception):
    """A file cannot be read as a table. It holds what is needed to report that."""

    def __init__(self, rule: Rule, message: str, row: int | None = None) -> None:
        super().__init__(message)
        self.rule = rule
        self.message = message
        self.row = row
