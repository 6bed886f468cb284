"""The measurements of a submission of any kind, as they are judged."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from validators.report import Place
from validators.study.run_roles import SAMPLE
from validators.tables.values import parse_number

Values = NDArray[np.float64]
Indexes = NDArray[np.intp]
CONTROL = "other control"
"""The role of a run that is neither a sample nor one of the three that are judged, such as a dilution."""


@dataclass
class Assay:
    name: str
    """The heading of its levels."""
    place: Place
    role: str = SAMPLE
    order: float | None = None
    batch: str = ""
    factors: Mapping[str, str] = field(default_factory=dict)
    traits: Mapping[str, str] = field(default_factory=dict)
    """What else describes it."""
    raw: Sequence[Sequence[str]] = ()
    """For each of its runs, the paths that hold it, such as a vendor's file and its mzML."""
    names_raw: bool = False
    """Whether the sheets name a raw file for it, uploaded or not."""
    polarity: str = ""


@dataclass
class LevelTable:
    place: Place
    assays: list[Assay]
    features: list[str]
    mz: Values
    seconds: Values
    levels: Values
    """Features by assays. NaN where a cell holds no number."""
    separation: str = "LC"
    """`LC` or anything like it, `GC`, `none` for an infusion, or empty where raw files cannot be compared."""
    times_at: Place | None = None
    """The heading of the times, where their unit is a convention and so may be wrong."""
    has_headings: bool = False
    """Whether an assay's place is a cell with its name, so that another name can be put there."""

    @property
    def name(self) -> str:
        return ", ".join(filter(None, self.place[:2]))

    def having(self, role: str, among: Iterable[int] | None = None) -> list[int]:
        return [
            at for at in (range(len(self.assays)) if among is None else among) if self.assays[at].role == role
        ]


class Measurements(NamedTuple):
    tables: list[LevelTable]
    raw_paths: list[str]
    """Of every raw file and vendor's folder, also those without levels."""


def first_numbers(cells: Iterable[str]) -> Values:
    """A cell may list candidates or several ions."""
    firsts = (text.replace("|", ";").partition(";")[0] for text in cells)
    return np.array([parse_number(text) if text else None for text in firsts], dtype=float)


def feature_name(name: str, number: int, mz: float) -> str:
    return name or (f"m/z {mz:g}" if mz > 0 else f"Feature {number}")
