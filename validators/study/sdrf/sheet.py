"""A view of an SDRF by column. Headings repeat, so a column is known by its position."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self

from validators.report import Findings, Place
from validators.study.files.names import base_name, normalised
from validators.study.problem import Problem
from validators.study.sdrf import headings as h
from validators.study.terms import BLANKS, NULL_WORDS, is_blank
from validators.tables.headed import Headed
from validators.tables.table import Table


@dataclass(frozen=True, eq=False)
class Column:
    index: int
    written: str
    """The heading as the user wrote it."""
    heading: h.Heading
    cells: Sequence[str]

    @property
    def kind(self) -> str:
        return self.heading.kind

    @property
    def qualifier(self) -> str:
        return self.heading.qualifier

    @cached_property
    def distinct(self) -> Mapping[str, None]:
        """Each text once, in order. Rules judge these, so their cost barely grows with the rows."""
        return dict.fromkeys(self.cells)

    @cached_property
    def values(self) -> list[str]:
        """The distinct texts that are a value, rather than a way to give none."""
        # A sample may be called NA, or Na.
        blanks = ("", *NULL_WORDS) if self.kind in (h.SOURCE, h.SAMPLE, h.ASSAY) else BLANKS
        return [text for text in self.distinct if text.lower() not in blanks]


class Sdrf:
    def __init__(self, headed: Headed) -> None:
        self.table = headed.table
        self.header_row = headed.header_row
        parsed = [h.parse_heading(text) for text in headed.headings]
        # MetaboBank's workbook fills in Protocol REF far down the sheet, so those cells do not make a row.
        telling = [index for index, heading in enumerate(parsed) if heading.kind != h.PROTOCOL]
        rows = []
        self.row_numbers: list[int] = []
        for number, row in zip(headed.row_numbers, headed.rows, strict=True):
            if any(map(row.__getitem__, telling)):
                rows.append(row)
                self.row_numbers.append(number)
        cells = list(zip(*rows, strict=True)) if rows else [()] * len(parsed)
        self.columns = [
            Column(index, written, heading, cells[index])
            for index, (written, heading) in enumerate(zip(headed.headings, parsed, strict=True))
        ]

    @classmethod
    def find(cls, table: Table) -> Self | None:
        headed = Headed.find(table, h.is_telling)
        return cls(headed) if headed else None

    def __len__(self) -> int:
        return len(self.row_numbers)

    def of_kind(self, *kinds: str) -> list[Column]:
        return [column for column in self.columns if column.kind in kinds]

    def column(self, heading: str) -> Column | None:
        """The first column under this heading."""
        return self._by_identity.get(h.parse_heading(heading).identity)

    @cached_property
    def _by_identity(self) -> dict[tuple[str, str], Column]:
        return {column.heading.identity: column for column in reversed(self.columns)}

    def values(self, heading: str) -> list[str]:
        column = self.column(heading)
        return column.values if column else []

    def left_of(self, column: Column, *kinds: str) -> Column | None:
        """The nearest column of these kinds to the left, which is what `column` describes."""
        leftward = (self.columns[index] for index in range(column.index - 1, -1, -1))
        return next((other for other in leftward if other.kind in kinds), None)

    def unit_of(self, column: Column) -> Column | None:
        following = self.columns[column.index + 1 : column.index + 2]
        return next((other for other in following if other.kind == h.UNIT), None)

    def with_unit(self, column: Column, position: int) -> str:
        text, units = column.cells[position], self.unit_of(column)
        return f"{text} {units.cells[position]}".strip() if text and units else text

    @cached_property
    def checksum_columns(self) -> list[tuple[Column, Column]]:
        """Each file column that has a column of MD5 sums, with that column."""
        kinds = {h.parse_heading(h.checksum_heading(kind)).identity: kind for kind in h.FILES}
        pairs = []
        for column in self.of_kind(h.COMMENT):
            kind = kinds.get(column.heading.identity)
            if kind and (files := self.left_of(column, kind) or self.column(kind)):
                pairs.append((files, column))
        return pairs

    def rows_of(self, column: Column, texts: Mapping[str, object]) -> Iterator[tuple[int, str]]:
        """The row number and text of each cell that holds one of `texts`."""
        if texts:
            yield from (cell for cell in zip(self.row_numbers, column.cells, strict=True) if cell[1] in texts)

    def place(self, column: Column, row: int | None = None) -> Place:
        """The place of a cell, or without a row that of the heading."""
        return self.table.place(row or self.header_row, column.written or None, column.index + 1)

    def judge(self, column: Column, problem_of: Callable[[str], Problem | None], findings: Findings) -> None:
        """Judge each distinct value once, and report it in every cell that holds it."""
        self.report(column, {text: found for text in column.values if (found := problem_of(text))}, findings)

    def report(self, column: Column, problems: Mapping[str, Problem], findings: Findings) -> None:
        for row, text in self.rows_of(column, problems):
            problems[text].report(findings, self.place(column, row), text)

    def report_pairs(
        self, other: Column, column: Column, problems: Mapping[tuple[str, str], Problem], findings: Findings
    ) -> None:
        """Report, in `column`, each row whose cells in `other` and `column` are a pair with a problem."""
        if not problems:
            return
        for row, beside, text in zip(self.row_numbers, other.cells, column.cells, strict=True):
            if problem := problems.get((beside, text)):
                problem.report(findings, self.place(column, row), text)

    def positions_by_file(self, kind: str) -> dict[str, list[int]]:
        """For each name in the columns of one kind, the positions of the rows that give it."""
        positions = defaultdict(list)
        for column in self.of_kind(kind):
            for position, name in enumerate(column.cells):
                positions[name].append(position)
        return {name: found for name, found in positions.items() if not is_blank(name)}

    @cached_property
    def file_names(self) -> list[str]:
        return list(dict.fromkeys(name for column in self.of_kind(*h.FILES) for name in column.values))


def named_files(table: Table) -> set[str]:
    """The paths that an SDRF gives, and their last parts."""
    sdrf = Sdrf.find(table)
    paths = {normalised(name) for name in sdrf.file_names} if sdrf else set()
    return paths | {base_name(path) for path in paths}
