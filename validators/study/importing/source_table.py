"""A table that a program or a person wrote, before it is known what its columns mean."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Self

from validators.importable import UnreadableInput
from validators.study.importing import meanings as m
from validators.study.importing.layouts import UNKNOWN, Layout, feature_meaning, find_layout, run_meaning
from validators.study.importing.numbers import is_level, is_missing
from validators.study.maf.lines import split_line
from validators.tables.extra_rows import is_summary
from validators.tables.headed import HEAD_ROWS, cleaned, is_comment
from validators.tables.lines import Lines
from validators.tables.skipped import skipped_rows
from validators.tables.table import Table
from validators.tables.tsv import load_row
from validators.tables.values import clean, clean_all

FEATURE_TABLE = "a feature table"
_ROWS_SAMPLED = 40
_CELLS_SAMPLED = 100_000
_MOST_LABEL_ROWS = 12
_HEADER_WITHIN = 25
_MAY_BE_HEADING = re.compile(r"[^\W\d_]")


@dataclass
class SourceTable:
    table: Table
    name: str
    layout: Layout
    header: int
    """The index of the row of headings."""
    use: str = m.SKIP
    meanings: list[str] = field(default_factory=list)
    runs: dict[int, str] = field(default_factory=dict)
    """The run that a heading names, where it says more than that."""
    level_unit: str = ""
    chosen: set[int] = field(default_factory=set)
    """The columns whose meaning the user gave."""
    summaries: list[int] = field(default_factory=list)
    """The numbers of the rows of totals, which are left out."""

    @classmethod
    def find(cls, table: Table, name: str = "") -> Self | None:
        head = [clean_all(row) for row in table.view[:_HEADER_WITHIN]]
        layout, header = find_layout(head) or (UNKNOWN, _likely_header(head))
        return None if header is None else cls(table, name or table.file, layout, header)

    @cached_property
    def lines(self) -> Lines:
        return self.table.lines

    @cached_property
    def above(self) -> list[list[str]]:
        return [row for row in map(cleaned, self.lines[: self.header]) if row and not is_comment(row)]

    @cached_property
    def headings(self) -> list[str]:
        written = cleaned(self.lines[self.header])
        written[0] = written[0].removeprefix("#")
        # R gives its row names no heading.
        rows, width = self._sampled, len(written)
        longer = [row for row in rows if len(row) == width + 1]
        is_shifted = (
            2 * len(longer) > len(rows) and bool(written[0]) and not any(is_level(r[0]) for r in longer)
        )
        return [""] * (
            is_shifted and all(is_level(row[-1]) or is_missing(row[-1]) for row in longer)
        ) + written

    @cached_property
    def keys(self) -> list[str]:
        """A name for each column that no other has."""
        seen: Counter[str] = Counter()
        keys = []
        for number, heading in enumerate(self.headings, 1):
            seen[heading] += 1
            keys.append(f"{heading} ({seen[heading]})" if seen[heading] > 1 else heading)
            keys[-1] = keys[-1] if heading else f"Column {number}"
        return keys

    @cached_property
    def _below(self) -> list[int]:
        skipped = set(skipped_rows(self.lines))
        below = [index for index in range(self.header + 1, len(self.lines)) if index not in skipped]
        below = self._without_remark(below)
        while len(below) > 1 and self._is_summary(below[-1]):
            self.summaries.append(below.pop() + 1)
        if len(below) > 1 and not "".join(self.lines[below[0]]).strip("- "):
            # A row of units in which no column has one.
            del below[0]
        return below

    def _without_remark(self, below: list[int]) -> list[int]:
        """A remark stands at the end, after an empty row."""
        for start in range(len(below) - 1, max(len(below) - 6, 0), -1):
            if sum(map(bool, self.lines[below[start]])) > 1:
                break
            if below[start] - below[start - 1] > 1:
                return below[:start]
        return below

    def _is_summary(self, index: int) -> bool:
        row = cleaned(self.lines[index])
        return is_summary(row) and all(map(is_level, [text for text in row if text][1:]))

    @cached_property
    def _sampled(self) -> list[list[str]]:
        """The first rows, and some from further down."""
        below = self._below
        count = max(min(_ROWS_SAMPLED, _CELLS_SAMPLED // max(self.lines.width, 1)), 4)
        later = below[count :: max(len(below) // count, 1)][:count]
        return [cleaned(load_row(line)) for line in self.lines.text([*below[:count], *later])]

    @cached_property
    def label_rows(self) -> list[list[str]]:
        """Rows at the top that describe the columns of levels, such as MetaboAnalyst's row of classes."""
        rows, labels = self._sampled, list[list[str]]()
        while len(labels) < min(_MOST_LABEL_ROWS, len(rows) - 1):
            row, later = rows[len(labels)], rows[len(labels) + 1 :][-5:]
            numeric = [
                at for at in range(1, min(len(row), 200)) if _holds_numbers(cell(r, at) for r in later)
            ]
            texts = sum(not (is_level(row[at]) or is_missing(row[at])) for at in numeric)
            label = next(filter(None, row), "")
            if not (2 * texts > len(numeric) or (numeric and _labels_columns(label))):
                break
            labels.append(row)
        return labels

    @property
    def indexes(self) -> list[int]:
        """Of the rows of data."""
        has_labels = self.use in (m.RUNS_IN_COLUMNS, m.RUNS_IN_ROWS)
        return self._below[len(self.label_rows) * has_labels :]

    @cached_property
    def samples(self) -> list[list[str]]:
        """Some cells of each column."""
        rows = self._sampled[len(self.label_rows) :]
        return [[cell(row, index) for row in rows] for index in range(len(self.headings))]

    @cached_property
    def is_numeric(self) -> list[bool]:
        return list(map(_holds_numbers, self.samples))

    def having(self, *meanings: str) -> list[int]:
        return [index for index, meaning in enumerate(self.meanings) if meaning in meanings]

    def ranked(self, *meanings: str) -> list[int]:
        """`having`, with the column that counts before others of its meaning. The user's choice does."""
        found = self.having(*meanings)
        return sorted(found, key=lambda at: (at not in self.chosen, self.layout.rank(self.headings[at])))

    def columns(self, wanted: Iterable[int]) -> dict[int, list[str]]:
        """All cells of these columns."""
        wanted = list(wanted)
        if not wanted:
            return {}
        reach = max(wanted) + 1
        rows = (split_line(line, reach)[0] for line in self.text())
        picked = [[row[at] if at < len(row) else "" for at in wanted] for row in rows]
        return {at: clean_all([row[place] for row in picked]) for place, at in enumerate(wanted)}

    def text(self) -> Iterator[bytes]:
        return self.lines.text(self.indexes)

    def require_whole_rows(self, *, ends_abruptly: bool) -> None:
        """A cell too many, or a file that was cut, would put levels under the wrong runs or lose them."""
        width, indexes = len(self.headings), self.indexes
        if not indexes:
            raise UnreadableInput("No row follows the headings.", self.name, self.header + 1)
        for index, line in zip(indexes, self.text(), strict=True) if self.lines.width > width else ():
            if line.count(b"\t") >= width and (cells := len(cleaned(load_row(line)))) > width:
                message = (
                    f"This row has {cells:,} cells, but there are only {width:,} headings. "
                    "Give each column a heading, and look for a separator inside a cell."
                )
                raise UnreadableInput(message, self.name, index + 1)
        if ends_abruptly and len(indexes) > 1:
            usual, last = (
                min(len(self.lines[index]) for index in indexes[-20:-1]),
                len(self.lines[indexes[-1]]),
            )
            if last < usual:
                message = (
                    f"The file ends after {last:,} of this row's {width:,} cells. Export or copy it again."
                )
                raise UnreadableInput(message, self.name, indexes[-1] + 1)


def cell(row: list[str], index: int) -> str:
    return row[index] if index < len(row) else ""


def _holds_numbers(cells: Iterable[str]) -> bool:
    given = [text for text in cells if not is_missing(text)]
    return bool(given) and sum(map(is_level, given)) >= 0.8 * len(given)


def _labels_columns(label: str) -> bool:
    is_of_runs = run_meaning(label) in (m.SAMPLE_TYPE, m.ORDER, m.BATCH, m.FACTOR)
    return is_of_runs or feature_meaning(label) in (m.MZ, m.TIME)


def _likely_header(head: list[list[str]]) -> int | None:
    """The first full row whose cells differ. Above it may be titles, and rows that give the runs' groups."""
    filled = [[text for text in row if text] for row in head]
    widest = max(
        (len(cells) for cells, row in zip(filled, head, strict=True) if not is_comment(row)), default=0
    )
    full = [
        index
        for index, cells in enumerate(filled)
        if len(cells) >= max(0.6 * widest, min(2, widest), 1)
        and (not is_comment(head[index]) or len(cells) >= widest > 1)
    ]
    for index in full[:_MOST_LABEL_ROWS]:
        if len(set(filled[index])) >= 0.75 * len(filled[index]):
            # Numbers below a first row with repeats are data: then the headings are those that repeat.
            is_data = index != full[0] and 2 * sum(map(is_level, filled[index])) >= len(filled[index])
            return full[0] if is_data else index
    return next(iter(full), None)


def table_format(head: Table) -> str | None:
    """What a table can be told to be by its first rows alone."""
    if len(head.rows) < 2 or max(map(len, head.rows)) < 2:
        return None
    source = SourceTable.find(head.but(rows=head.rows[:HEAD_ROWS]))
    if source is None or source.layout.name:
        return source.layout.name if source else None
    is_headed = any(_MAY_BE_HEADING.search(clean(text)) and not is_level(text) for text in source.headings)
    numbers = sum(source.is_numeric)
    return FEATURE_TABLE if is_headed and numbers >= max(3, 0.6 * len(source.headings)) else None
