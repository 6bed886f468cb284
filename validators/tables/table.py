"""A sheet as the user sees it."""

from collections.abc import Iterable, Iterator, Sequence
from copy import copy
from dataclasses import dataclass, field
from typing import Any

from validators.report import Place
from validators.tables.lines import Lines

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

    @property
    def view(self) -> Sequence[list[str]]:
        """The rows, for reading only. Unlike `rows`, this never loads a large table."""
        return self.rows

    @property
    def lines(self) -> Lines:
        return Lines.of(self.rows)

    def but(self, **changes: Any) -> "Table":
        """A copy with other values for some fields, which shares the rows."""
        other = copy(self)
        for name, value in changes.items():
            setattr(other, name, value)
        return other


@dataclass(slots=True)
class _Content:
    lines: Lines
    rows: list[list[str]] | None = None


class LargeTable(Table):
    """A table whose `rows` are loaded only if someone asks for them."""

    def __init__(self, file: str, sheet: str | None, rows: Any, *rest: Any, **fields: Any) -> None:
        super().__init__(file, sheet, rows, *rest, **fields)

    @property
    def rows(self) -> list[list[str]]:
        if self._content.rows is None:
            self._content.rows = list(sharing_repeats(self._content.lines))
        return self._content.rows

    @rows.setter
    def rows(self, rows: Lines | list[list[str]]) -> None:
        self._content = _Content(rows) if isinstance(rows, Lines) else _Content(Lines.of([]), rows)

    @property
    def view(self) -> Sequence[list[str]]:
        return self._content.lines if self._content.rows is None else self._content.rows

    @property
    def lines(self) -> Lines:
        return self._content.lines if self._content.rows is None else Lines.of(self._content.rows)

    def __copy__(self) -> "LargeTable":
        other = LargeTable(self.file, self.sheet, [], self.role, self.date_cells, self.legacy_encoding)
        other._content = self._content
        return other


def sharing_repeats(rows: Iterable[list[str]]) -> Iterator[list[str]]:
    """The same rows, with one string for cells that repeat. A string takes some 60 bytes, and most do."""
    texts: dict[str, str] = {}
    for row in rows:
        if len(texts) > _TEXTS_REMEMBERED:
            texts.clear()
        row[:] = map(texts.setdefault, row, row)
        yield row
