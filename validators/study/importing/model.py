"""What the readers give, before names are joined and sheets are written."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from validators.study.model import Protocol
from validators.study.runs import Run


@dataclass
class RunRow:
    """What becomes one row of an SDRF."""

    name: str
    """As its source has it."""
    values: dict[str, str] = field(default_factory=dict)
    """By the SDRF's headings."""
    raw_names: list[str] = field(default_factory=list)
    """What the sources call its raw files."""
    raw: list[Run] = field(default_factory=list)
    sheet_rows: list[str] = field(default_factory=list)
    has_levels: bool = True


@dataclass
class AssayTable:
    """What becomes one SDRF, and its MAF if it has levels."""

    source: str
    runs: list[RunRow]
    files: list[str] = field(default_factory=list)
    """The paths that its levels and features come from."""
    features: dict[str, list[str]] = field(default_factory=dict)
    """The columns that describe the features, by the MAF's headings."""
    count: int = 0
    levels: Callable[[], Iterator[bytes]] | None = None
    """For each feature, the levels of the runs that have them, as stored text without the line's end."""
    level_unit: str = ""
    time_unit: str = ""
    time_source: str = ""
    """The source that gives the retention times."""
    polarity: str = ""
    submission_type: str = ""
    protocols: list[Protocol] = field(default_factory=list)
    fields: dict[str, list[str]] = field(default_factory=dict)
    """Of the IDF."""


class SheetRow(NamedTuple):
    label: str
    run_names: list[str]
    """One for each column that names runs."""
    values: dict[str, str]


class SampleSheet(NamedTuple):
    source: str
    rows: list[SheetRow]
    is_sequence: bool = False


class Sheet(NamedTuple):
    """One table of the imported study."""

    path: str
    role: str
    lines: Callable[[], Iterator[bytes]]
    """As `dump_rows` writes them."""
    row_count: int
