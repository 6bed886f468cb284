"""What a kind tells the grid about its tables: where the header is, and what each column takes.

An app registers its guides in a module named `grid`.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, dataclass, field
from typing import Any

from validators.tables.headed import HEAD_ROWS, is_comment
from validators.tables.table import Table


@dataclass(frozen=True, slots=True)
class Choice:
    value: str
    note: str = ""
    """Shown beside the value, and searched with it."""
    also: Mapping[str, str] = field(default_factory=dict)
    """Other cells of the row that choosing this fills, by heading."""


@dataclass(frozen=True, slots=True)
class Field:
    help: str = ""
    choices: Sequence[Choice | str] = ()


@dataclass(frozen=True, slots=True)
class Attributes:
    """The columns that users can add to a table to describe each row."""

    heading: str
    """With {} for the attribute's name."""
    before: Sequence[str]
    """A new one goes before the first column that has one of these headings."""
    names: Sequence[str]
    """The headings of the columns that name a row."""
    structure: Sequence[str]
    """The headings of the columns that a pasted block must not overwrite unasked."""


@dataclass(frozen=True, slots=True)
class Guide:
    header_row: int | None
    """From 1. None for a table whose rows are named by their first cell, such as an IDF."""
    fields: Mapping[str, Field] = field(default_factory=dict)
    """By heading, in any letter case. The headings are also suggested for new columns."""

    attributes: Attributes | None = None

    def to_json(self) -> dict[str, Any]:
        fields = [
            {
                "heading": heading,
                "help": about.help,
                "choices": [asdict(c) if isinstance(c, Choice) else {"value": c} for c in about.choices],
            }
            for heading, about in self.fields.items()
        ]
        attributes = self.attributes and asdict(self.attributes)
        return {"header_row": self.header_row, "fields": fields, "attributes": attributes}


# Takes the submission's version and the table.
GuideMaker = Callable[[Any, Table], Guide]
_makers: dict[str, GuideMaker] = {}


def guide_for(role: str) -> Callable[[GuideMaker], GuideMaker]:
    def register(maker: GuideMaker) -> GuideMaker:
        _makers[role] = maker
        return maker

    return register


def guide_of(version: Any, table: Table) -> Guide:
    maker = _makers.get(table.role or "")
    return maker(version, table) if maker else Guide(likely_header(table))


def likely_header(table: Table) -> int:
    """The first row that is no comment and at least half as full as the fullest, which a title is not."""
    filled = [0 if is_comment(row) else sum(map(bool, row)) for row in table.view[:HEAD_ROWS]]
    return next((number for number, count in enumerate(filled, 1) if 2 * count > max(filled)), 1)
