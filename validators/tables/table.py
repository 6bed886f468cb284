"""A sheet as the user sees it."""

from dataclasses import dataclass, field

from validators.report import Place


@dataclass(slots=True)
class Table:
    """Every cell is text, and `rows[i]` is the row that a spreadsheet numbers `i + 1`.

    Titles, comments and empty rows keep their place. Rows may differ in length.
    """

    file: str
    sheet: str | None
    rows: list[list[str]]
    role: str | None = None
    """What the sheet is to its kind of submission, such as `sdrf`."""
    date_cells: set[tuple[int, int]] = field(default_factory=set)
    """Row and column numbers of the cells that a workbook held as dates."""

    def place(self, row: int | None = None, column: str | None = None, number: int | None = None) -> Place:
        return Place(self.file, self.sheet, row, column, number)
