"""A view of an IDF by field, however loosely the sheet was written."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from validators.report import Place
from validators.study.idf import fields as f
from validators.study.submission_types import SubmissionType, submission_type_named
from validators.study.terms import is_blank
from validators.tables.table import Table
from validators.tables.values import clean

_TOP_LINES = 5
_ENOUGH_LABELS = 5
_OUTLINE = (
    *(f.VERSION, f.TITLE, f.SUBMISSION_TYPE, f.EXPERIMENT_TYPE, f.SDRF_FILE),
    *(f.PROTOCOL_NAME, f.PROTOCOL_TYPE, f.PROTOCOL_PARAMETERS),
)


class Line(NamedTuple):
    row: int
    label: str
    field: str | None
    """The standard spelling of the label, where it is known."""
    values: list[str]
    """Without the empty cells at the end."""


@dataclass(frozen=True, slots=True)
class Member:
    """One person, protocol, factor, publication or term source: a column across the fields of its group."""

    position: int
    values: Mapping[str, str]

    def __getitem__(self, field: str) -> str:
        return self.values[field]


class Idf:
    def __init__(self, table: Table) -> None:
        self.table = table
        first_row, self.label_index = _first_field(table)
        self.lines: list[Line] = []
        self.fields: dict[str, Line] = {}
        for row, cells in enumerate(table.rows, 1):
            label, *values = [clean(cell) for cell in cells[self.label_index :]] or [""]
            while values and not values[-1]:
                values.pop()
            is_title = row < first_row and not values
            if is_title or label.startswith("#") or not (label or values):
                continue
            line = Line(row, label, f.field_named(label), values)
            self.lines.append(line)
            if line.field and not self.cells(line.field):
                self.fields[line.field] = line

    def cells(self, field: str) -> list[str]:
        return self.fields[field].values if field in self.fields else []

    def cell(self, field: str, position: int) -> str:
        return "".join(self.cells(field)[position : position + 1])

    def given(self, field: str) -> list[tuple[int, str]]:
        """The position and text of each cell that holds a value."""
        cells = enumerate(self.cells(field))
        return [(position, text) for position, text in cells if not has_no_value(field, text)]

    def value(self, field: str) -> str:
        return next((text for _, text in self.given(field)), "")

    def terms(self, field: str) -> list[str]:
        """The values of a list, whether they stand in cells of their own or share one."""
        return [term for _, text in self.given(field) for term in split_list(text)]

    def members(self, group: Iterable[str]) -> list[Member]:
        columns = {field: dict(self.given(field)) for field in group}
        positions = sorted({position for cells in columns.values() for position in cells})
        return [
            Member(position, {field: cells.get(position, "") for field, cells in columns.items()})
            for position in positions
        ]

    def line_of_labels(self) -> Line | None:
        """Where the sheet is transposed, the row that holds the names of the fields."""
        lines = (line for line in self.lines[:_TOP_LINES] if len(line.values) >= _ENOUGH_LABELS)
        return next(
            (line for line in lines if len({*map(f.field_named, line.values)}) > _ENOUGH_LABELS), None
        )

    @property
    def submission_type(self) -> SubmissionType | None:
        """The first, where the study has several."""
        return next(iter(self.submission_types), None)

    @property
    def submission_types(self) -> list[SubmissionType]:
        named = map(submission_type_named, self.terms(f.SUBMISSION_TYPE))
        return list(dict.fromkeys(filter(None, named)))

    @property
    def is_outline(self) -> bool:
        """Whether it holds no more than a title, one person, and what follows from the type of study."""
        return all(
            line.field in _OUTLINE or len(line.values) <= (line.field in f.PERSON) for line in self.lines
        )

    def place(self, field: str, position: int = 0) -> Place:
        if field not in self.fields:
            return self.table.place(column=field)
        return self.place_in(self.fields[field], position)

    def place_in(self, line: Line, position: int) -> Place:
        """The position -1 is the label's."""
        return self.table.place(line.row, line.field or line.label or None, self.label_index + position + 2)


def has_no_value(field: str, text: str) -> bool:
    """Na and Null are surnames, and Na is also sodium, which a study may vary."""
    if field in (f.FIRST_NAME, f.LAST_NAME):
        return not text
    return is_blank(text) and not (text == "Na" and field in (f.FACTOR_NAME, f.FACTOR_TYPE, f.PROTOCOL_NAME))


def split_list(text: str) -> list[str]:
    return [part.strip() for part in text.split(";") if part.strip()]


def _first_field(table: Table) -> tuple[int, int]:
    """The row number and column index of the first known field."""
    for row, cells in enumerate(table.rows, 1):
        index = next((index for index, cell in enumerate(cells) if cell.strip()), None)
        if index is not None and f.field_named(clean(cells[index])):
            return row, index
    return 0, 0
