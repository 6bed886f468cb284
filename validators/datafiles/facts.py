"""What one pass over a file tells. Facts follow from the bytes alone, never from the file's name."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field
from typing import Any, NamedTuple, Self

# Raise this when the same bytes would give other facts, and enter the new number below for what it concerns.
INSPECTOR_VERSION = 5
# A stored file is read again if its facts are older than its format's entry. For a format that is new,
# enter the formats that such files were taken for so far.
FORMAT_VERSIONS = {
    **dict.fromkeys(("html", "workbook", "document"), 2),
    "mzXML": 3,
    **dict.fromkeys(("mzML", "cdf"), 4),
    **dict.fromkeys(("mgf", "text", "xml", "binary", "thermo-raw", "nmrML", "imzML"), 5),
}
# For a change in which sheets are recognised, only the first rows of these formats are read again.
SHEETS_VERSION = 4
SHEET_FORMATS = ("text", "workbook")


def has_stale_facts(format: str, inspector_version: int) -> bool:
    return inspector_version < FORMAT_VERSIONS.get(format, 1)


def has_stale_sheets(format: str, inspector_version: int) -> bool:
    return format in SHEET_FORMATS and inspector_version < SHEETS_VERSION


@dataclass(slots=True)
class Facts:
    format: str
    size: int
    md5: str
    sha256: str
    spectra: int = 0
    chromatograms: int = 0
    ms_levels: dict[str, int] = field(default_factory=dict)
    polarities: list[str] = field(default_factory=list)
    instrument: str | None = None
    time_range: list[float] | None = None
    """First and last retention time, in seconds."""
    mz_range: list[float] | None = None
    local_paths: list[str] = field(default_factory=list)
    damage: str | None = None
    """A sentence that says what is wrong with the file, if anything is."""
    sheets: list[list[str | None]] = field(default_factory=list)
    """A pair of sheet name (None in a text file) and role for each table that some kind recognises."""
    details: dict[str, Any] = field(default_factory=dict)
    """Small facts of one format, such as the identifier that ties an imzML to its ibd."""

    @property
    def importable(self) -> str:
        """The format or the program of a file that can be imported, such as `MZmine`."""
        return str(self.details.get("importable", ""))

    @property
    def acquired(self) -> str:
        """When the run began, in UTC as ISO 8601, where the file says."""
        return str(self.details.get("acquired", ""))

    @property
    def parameters(self) -> dict[str, str]:
        """The instrument's settings, under the names in `parameters.py`."""
        return dict(self.details.get("parameters", {}))

    def to_json(self) -> dict[str, Any]:
        return asdict(self)

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> Self:
        return cls(**{name: value for name, value in data.items() if name in cls.__slots__})


Fields = list[tuple[str, str]]
"""What a file says of one spectrum: names and values as they are written."""


class Alternatives(NamedTuple):
    """What else a file says of a scan, where it gives several values for one fact."""

    precursors: Sequence[float] = ()
    """The isolation target, or the precursors of earlier stages."""
    charges: Sequence[int] = ()
    numbers: Sequence[Sequence[int]] = ()
    """The first and the last of each run of scans that were merged into it."""


class Scan(NamedTuple):
    """One mass spectrum of a file, without its peaks."""

    position: int
    """Counted from 1."""
    native_id: str
    number: int | None
    """The scan number that the file itself gives."""
    ms_level: int
    polarity: str | None
    seconds: float | None
    precursor_mz: float | None
    charge: int | None
    peak_count: int
    total_intensity: float | None
    peaks_digest: str | None
    """Equal for two scans whose peaks are stored alike."""

    @property
    def alternatives(self) -> Alternatives:
        return Alternatives()


class ScanWithAlternatives(Scan):
    """A subclass, since a further field would break programs that unpack a `Scan`."""

    written: bytes = b"[]"

    @property
    def alternatives(self) -> Alternatives:
        return Alternatives(*json.loads(self.written))


class Damage(Exception):
    """A file cannot be read as its format. The text is a sentence for the person who sent it."""


def printable(text: str, longest: int = 300) -> str:
    """Text from a file, made safe for JSON, PostgreSQL and terminals."""
    text = text[:longest]
    return text if text.isprintable() else "".join(c if c.isprintable() else " " for c in text)
