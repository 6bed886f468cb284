"""A table with one row of headings, seen without its titles, comments and empty rows."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from operator import itemgetter
from typing import Self

from validators.report import Place
from validators.tables.table import Table
from validators.tables.values import SPREADSHEET_ERRORS, clean, clean_all, fold

HEAD_ROWS = 60
_NUMBERED = re.compile(r"#\d")


def is_comment(row: list[str]) -> bool:
    """Whether a row starts with `#`. A filled row that starts with `#N/A` or with `#12` is data."""
    first = row[0].strip() if row else ""
    if not first.startswith("#") or first in SPREADSHEET_ERRORS:
        return False
    return not (_NUMBERED.match(first) and any(row[1:]))


@dataclass(slots=True)
class Headed:
    """Columns are counted from 0 here. Headings may repeat, and are empty above cells that have none."""

    table: Table
    header_row: int
    headings: list[str]
    row_numbers: list[int]
    rows: list[list[str]]
    """Cleaned, and each as long as `headings`. Not to be changed: a row may be the table's own."""
    _indexes: dict[str, int] = field(default_factory=dict, repr=False, compare=False)

    @classmethod
    def find(cls, table: Table, is_heading: Callable[[str], bool]) -> Self | None:
        """Take as the header the first of the top rows that has the most headings."""
        header_row = find_header(table, is_heading)
        return cls.at(table, header_row) if header_row else None

    @classmethod
    def at(cls, table: Table, header_row: int) -> Self:
        headings = cleaned(table.rows[header_row - 1])
        row_numbers, rows = [], []
        for number, written in enumerate(table.rows[header_row:], header_row + 1):
            row = cleaned(written)
            if row and not is_comment(row):
                row_numbers.append(number)
                rows.append(written if row == written else row)
        width = max(len(headings), max(map(len, rows), default=0))
        headings, *rows = (
            row + [""] * gap if (gap := width - len(row)) else row for row in (headings, *rows)
        )
        return cls(table, header_row, headings, row_numbers, rows)

    def column(self, index: int) -> list[str]:
        return list(map(itemgetter(index), self.rows))

    def index(self, heading: str) -> int | None:
        """The first column with this heading, letter case and stray spaces aside."""
        if not self._indexes:
            for index, written in enumerate(self.headings):
                self._indexes.setdefault(fold(written), index)
        return self._indexes.get(fold(heading))

    def place(self, row_number: int | None, index: int | None = None) -> Place:
        if index is None:
            return self.table.place(row_number)
        return self.table.place(row_number, self.headings[index] or None, index + 1)


def find_header(table: Table, is_heading: Callable[[str], bool]) -> int | None:
    """The number of the header row. `is_heading` is given each cleaned cell that is not empty."""
    best, best_row = 0.0, None
    for number, row in enumerate(table.view[:HEAD_ROWS], 1):
        score: float = sum(1 for cell in set(map(clean, row)) if cell and is_heading(cell))
        if is_comment(row):
            # A header may start with a column named "#", but a comment may also quote headings.
            score = score - 1.5 if row[0].strip() != "#" else score - 0.5
        if score > best:
            best, best_row = score, number
    return best_row


def cleaned(row: list[str]) -> list[str]:
    """The cells without outer spaces, up to the last that holds anything."""
    cells = clean_all(row)
    while cells and not cells[-1]:
        cells.pop()
    return cells
