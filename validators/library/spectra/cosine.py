"""The greedy cosine score, plain and modified, as matchms defines them with its default weights."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from validators.library.spectra.peaks import PeakListError, Peaks

DEFAULT_TOLERANCE = 0.02
MOST_PAIRS = 1_000_000

Values = NDArray[np.float64]
Indexes = NDArray[np.intp]
Gain = Callable[[Values, Values], Values]
"""What pairs of peaks add to a score. It grows with either intensity."""


class Similarity(NamedTuple):
    score: float
    matches: list[tuple[int, int]]
    """The indexes of the paired peaks, in the first spectrum and in the second."""


def spread(starts: Indexes, counts: Indexes) -> tuple[Indexes, Indexes]:
    """For ranges that are laid end to end: the range that each element is of, and its own index."""
    ranges = np.repeat(np.arange(len(starts)), counts)
    return ranges, np.arange(len(ranges)) + (starts - (np.cumsum(counts) - counts))[ranges]


def near(mz: Values, among: Values, tolerance: float) -> tuple[Indexes, Indexes]:
    """For each m/z, where its partners start in the ascending `among`, and how many they are."""
    starts = among.searchsorted(mz - tolerance, "left")
    return starts, among.searchsorted(mz + tolerance, "right") - starts


def pair_greedily(first: Peaks, second: Peaks, tolerance: float, gain: Gain, shift: float = 0) -> Similarity:
    """Pair peaks within `tolerance` of each other, the largest gains first, using each peak once.

    With a `shift`, a peak also pairs with those that lie so much lower in the second spectrum.
    """
    sides = [near(first.mz - by, second.mz, tolerance) for by in dict.fromkeys((0, shift))]
    starts, counts = map(np.concatenate, zip(*sides, strict=True))
    if counts.sum() > MOST_PAIRS:
        raise PeakListError("Too many peaks lie within the tolerance of each other. Lower it, or centroid.")
    left, right = spread(starts, counts)
    left %= len(first) or 1
    gains = gain(first.intensity[left], second.intensity[right])
    # Among equal gains the last pair wins, as it does in matchms.
    order = np.argsort(gains, kind="stable")[::-1]
    paired: dict[int, int] = {}
    taken: set[int] = set()
    total = 0.0
    for one, other, gained in zip(*(values[order].tolist() for values in (left, right, gains)), strict=True):
        if gained and one not in paired and other not in taken:
            paired[one] = other
            taken.add(other)
            total += gained
    return Similarity(total, sorted(paired.items()))


def cosine(first: Peaks, second: Peaks, tolerance: float = DEFAULT_TOLERANCE, shift: float = 0) -> Similarity:
    """With `shift`, the first precursor less the second, this is the modified cosine.

    The zeros that some instruments write around each peak add nothing to the score, and match nothing.
    """
    norm = float(np.linalg.norm(first.intensity) * np.linalg.norm(second.intensity))
    if not norm:
        return Similarity(0.0, [])
    total, matches = pair_greedily(
        first, second, tolerance, np.multiply, shift if abs(shift) > tolerance else 0
    )
    return Similarity(min(total / norm, 1.0), matches)
