"""The layout of a batch sheet: its headings, and rows that tabs or line breaks have damaged."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from validators.library import rules
from validators.library.columns import COLUMNS, UNKNOWN, column_named
from validators.report import Findings, Place
from validators.rules import Rule, Severity
from validators.suggest import closest
from validators.tables.headed import Headed
from validators.tables.table import Table

_OF_EVERY_SPECTRUM = ("COMPOUND_NAME", "INSTRUMENT", "ADDUCT")


class Sheet:
    """A batch sheet, with the index of each of our columns that it has."""

    def __init__(self, headed: Headed) -> None:
        self.headed = headed
        self.table = headed.table
        self.indexes: dict[str, int] = {}
        for index, heading in enumerate(headed.headings):
            if name := column_named(heading):
                self.indexes.setdefault(name, index)
        self.width = max(index for index, heading in enumerate(headed.headings) if heading) + 1

    @classmethod
    def find(cls, table: Table) -> "Sheet | None":
        headed = Headed.find(table, lambda heading: column_named(heading) is not None)
        return cls(headed) if headed else None


@dataclass(slots=True)
class Row:
    sheet: Sheet
    number: int
    written: dict[str, str]
    """The cells of the columns that the sheet has, trimmed."""
    findings: Findings
    values: dict[str, str] = field(default_factory=dict)
    """The cells in their usual spelling, with defaults. One that could not be read is absent."""
    usable: bool = True
    optional: dict[str, str] = field(default_factory=dict)
    """The optional columns that have a value."""

    def place(self, column: str | None) -> Place:
        if column in self.sheet.indexes:
            return self.sheet.headed.place(self.number, self.sheet.indexes[column])
        return self.sheet.table.place(self.number, column)

    def report(
        self, rule: Rule, column: str | None, message: str, *, hint: str | None = None, fix: str | None = None
    ) -> None:
        self.usable &= rule.severity is not Severity.ERROR
        value = self.written.get(column or "") or None
        fix = fix if column in self.sheet.indexes else None
        self.findings.add(rule, message, self.place(column), value=value, hint=hint, fix=fix)

    def known(self, column: str) -> str:
        """A cell's value, or '' where it is N/A or could not be read."""
        value = self.values.get(column, UNKNOWN)
        return "" if value == UNKNOWN else value

    def amount(self, column: str) -> float:
        """A cell's number, or 0 where it is unknown or could not be read."""
        return float(self.values.get(column, 0))

    def raw(self, column: str) -> str:
        """A cell exactly as it is written."""
        cells, index = self.sheet.table.rows[self.number - 1], self.sheet.indexes[column]
        return cells[index] if index < len(cells) else ""

    def seen_from(self, other: "Row") -> str:
        """How a finding at the other row refers to this one."""
        table = self.sheet.table
        if other.sheet is self.sheet:
            return f"row {self.number}"
        return f"row {self.number} of {table.file}" + (f", sheet {table.sheet}" if table.sheet else "")


def check_headings(sheet: Sheet, findings: Findings) -> None:
    headed = sheet.headed
    absent = [name for name in COLUMNS if name not in sheet.indexes]
    misspelt: dict[str, int] = {}
    for index, heading in enumerate(headed.headings):
        at = headed.place(headed.header_row, index)
        if name := column_named(heading):
            if sheet.indexes[name] != index:
                message = f"{name} is also the heading of column {sheet.indexes[name] + 1}."
                findings.add(rules.COLUMN_REPEATED, message, at, value=heading)
        elif heading and (meant := closest(heading, [name for name in absent if name not in misspelt])):
            misspelt[meant] = index
        elif heading:
            findings.add(rules.COLUMN_ADDED, f"The column {heading} is not read.", at, value=heading)
        elif (index < sheet.width or sheet.table.sheet) and any(headed.column(index)):
            findings.add(rules.COLUMN_ADDED, f"Column {index + 1} has no heading, and is not read.", at)
    for name in absent:
        default = COLUMNS[name].default
        rule = rules.COLUMN_MISSING if default is None else rules.COLUMN_DEFAULTED
        message = f"There is no column {name}" + (f", so each row takes {default}." if default else ".")
        if name in misspelt:
            heading = headed.headings[misspelt[name]]
            at = headed.place(headed.header_row, misspelt[name])
            findings.add(rule, message, at, value=heading, hint=f"Did you mean {name}?", fix=name)
        else:
            findings.add(rule, message, sheet.table.place(headed.header_row, name), value=name)


def read_rows(sheet: Sheet, findings: Findings) -> Iterator[Row]:
    """The rows below the headings. One whose cells are out of place is reported, and has none."""
    continued_to = 0
    for number, cells in zip(sheet.headed.row_numbers, sheet.headed.rows, strict=True):
        if number <= continued_to:
            continue
        row = Row(sheet, number, {}, findings)
        # Only a text file can be damaged in these ways.
        in_text = sheet.table.sheet is None
        surplus = [cell for cell in sheet.table.rows[number - 1][sheet.width :] if cell.strip()]
        if in_text and surplus:
            row.report(rules.ROW_SHIFTED, None, f"“{surplus[-1]}” stands beyond the last column.")
        elif in_text and (continued_to := _last_line(sheet, number)) > number:
            row.report(rules.ROW_BROKEN, None, f"This row goes on to line {continued_to}.")
        elif all(name in sheet.indexes and not cells[sheet.indexes[name]] for name in _OF_EVERY_SPECTRUM):
            row.report(rules.ROW_STRAY, None, "This row names no compound, instrument or adduct.")
        else:
            row.written = {name: cells[index] for name, index in sheet.indexes.items()}
        yield row


def _last_line(sheet: Sheet, number: int) -> int:
    """The line on which a short row ends, if the next lines hold exactly the cells that it lacks."""
    lines = sheet.table.rows
    cells, last = len(lines[number - 1]), number
    while cells < sheet.width and last < min(len(lines), number + 5):
        cells += max(len(lines[last]) - 1, 0)
        last += 1
    # A break in the first cell leaves a line of one cell above a whole row.
    return last if cells == sheet.width else number
