"""A sheet as the user sees it."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from validators.report import Place

_TEXTS_REMEMBERED = 20_000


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
    legacy_encoding: str = ""
    """The encoding that was guessed for a text file which is not Unicode, such as `Shift-JIS`."""

    def place(self, row: int | None = None, column: str | None = None, number: int | None = None) -> Place:
        return Place(self.file, self.sheet, row, column, number)


def sharing_repeats(rows: Iterable[list[str]]) -> Iterator[list[str]]:
    """The same rows, with one string for cells that repeat. A string takes some 60 bytes, and most do."""
    texts: dict[str, str] = {}
    for row in rows:
        if len(texts) > _TEXTS_REMEMBERED:
            texts.clear()
        row[:] = map(texts.setdefault, row, row)
        yield row
