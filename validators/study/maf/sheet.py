"""A MAF as the rules see it: the columns that describe its rows in memory, and its levels on demand."""

from collections.abc import Callable, Container, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Self

from validators.report import Findings
from validators.study.maf.cells import Fault, is_given
from validators.study.maf.columns import is_comment_column, maf_header_row, standard_name
from validators.study.maf.lines import has_text, split_line
from validators.tables.headed import Headed, cleaned
from validators.tables.lines import Lines
from validators.tables.skipped import skipped_rows
from validators.tables.table import Table
from validators.tables.values import clean_all

_NAMING = ("database_identifier", "chemical_formula", "smiles", "inchi", "metabolite_identification")


def data_rows(lines: Lines, header_row: int) -> list[int]:
    """The numbers of the rows below the header that are neither empty nor comments."""
    skipped = set(skipped_rows(lines))
    return [index + 1 for index in range(header_row, len(lines)) if index not in skipped]


@dataclass
class Maf:
    headed: Headed
    """It has all headings, but a row need have only its first `described` cells."""
    indexes: dict[str, int]
    """Of each standard column that is there."""
    described: int
    """How many columns there are up to the last standard one and the comments that follow it."""
    lines: Lines

    @classmethod
    def read(cls, table: Table) -> Self | None:
        header_row = maf_header_row(table)
        if header_row is None:
            return None
        lines = table.lines
        headings, numbers = cleaned(lines[header_row - 1]), data_rows(lines, header_row)
        standard = [(name, index) for index, name in enumerate(map(standard_name, headings)) if name]
        described, width, rows = standard[-1][1] + 1, len(headings), list[list[str]]()
        while described < width and is_comment_column(headings[described]):
            described += 1
        for line in lines.text(number - 1 for number in numbers):
            cells = clean_all(split_line(line, described)[0])
            is_too_wide = lines.width > width and line.count(b"\t") >= width
            # A row of units or of totals is told by all its cells.
            if is_too_wide or not rows or not any(cells):
                cells = cleaned(split_line(line, lines.width)[0])
                width = max(width, len(cells))
            if rows:
                cells[described:] = [next(filter(None, cells), "")] * (not any(cells[:described]))
            rows.append(cells + [""] * (described - len(cells)))
        headed = Headed(table, header_row, headings + [""] * (width - len(headings)), numbers, rows)
        return cls(headed, dict(reversed(standard)), described, lines)

    @property
    def naming_columns(self) -> list[int]:
        return [self.indexes[name] for name in _NAMING if name in self.indexes]

    def column(self, name: str) -> list[str]:
        """A standard column's cells, all empty if the MAF lacks it."""
        if name in self.indexes:
            return self.headed.column(self.indexes[name])
        return [""] * len(self.headed.rows)

    @cached_property
    def rows_with_text(self) -> set[int]:
        """The numbers of the rows in which a cell past the described ones is no plain number."""
        test = partial(has_text, described=self.described)
        return {index + 1 for index in self.lines.matching(f"text-1-{self.described}", test)}

    def whole_rows(self, numbers: Iterable[int] | None = None) -> Iterator[list[str]]:
        """All cells of these rows, or of every row: cleaned, and as many as there are headings."""
        for cells, _ in self._split(numbers, ()):
            yield cells

    def rows_and_levels(self) -> Iterator[tuple[list[str], bytes]]:
        """Every row, for writing. Plain levels come as text, with a tab before each, and not as cells."""
        can_stay = self.described > 1 and all(self.headed.headings[self.described :])
        return self._split(None, set(self.headed.row_numbers) - self.rows_with_text if can_stay else ())

    def _split(
        self, numbers: Iterable[int] | None, unsplit: Container[int]
    ) -> Iterator[tuple[list[str], bytes]]:
        numbers = list(self.headed.row_numbers if numbers is None else numbers)
        width = len(self.headed.headings)
        for number, line in zip(numbers, self.lines.text(number - 1 for number in numbers), strict=True):
            cells, levels = split_line(line, self.described if number in unsplit else self.lines.width)
            if levels:
                levels = levels.rstrip(b"\t\n")
                gap = width - self.described - 1 - levels.count(b"\t")
                yield clean_all(cells), b"\t" + levels + b"\t" * gap
            else:
                yield (clean_all(cells) + [""] * width)[:width], b""

    def report(self, findings: Findings, fault: Fault, row: int, index: int, value: str) -> None:
        place = self.headed.place(row, index)
        findings.add(fault.rule, fault.message, place, value=value, hint=fault.hint, fix=fault.fix)

    def judge_column(self, name: str, judge: Callable[[str], Fault | None], findings: Findings) -> None:
        """Judge each distinct value once.

        A repeated fault is one finding, unless it has a fix: then each cell needs its own.
        """
        if name not in self.indexes:
            return
        index, dates = self.indexes[name], self.headed.table.date_cells
        rows_by_value: dict[str, list[int]] = {}
        for row, value in zip(self.headed.row_numbers, self.column(name), strict=True):
            if value and (row, index + 1) not in dates:
                rows_by_value.setdefault(value, []).append(row)
        for value, rows in rows_by_value.items():
            if not is_given(value) or not (fault := judge(value)):
                continue
            if fault.fix is None and len(rows) > 1:
                fault = fault._replace(message=f"{fault.message} It is in {len(rows):,} rows.")
                rows = rows[:1]
            for row in rows:
                self.report(findings, fault, row, index, value)
