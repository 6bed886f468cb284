"""The greedy cosine score, as matchms's CosineGreedy defines it with its default weights."""

from typing import NamedTuple

import numpy as np

from validators.library.spectra.peaks import PeakListError, Peaks

DEFAULT_TOLERANCE = 0.02
MOST_PAIRS = 1_000_000


class Similarity(NamedTuple):
    score: float
    matches: list[tuple[int, int]]
    """The indexes of the paired peaks, in the first spectrum and in the second."""


def cosine(first: Peaks, second: Peaks, tolerance: float = DEFAULT_TOLERANCE) -> Similarity:
    """Pair peaks within `tolerance` of each other, the largest products first, using each peak once.

    The zeros that some instruments write around each peak add nothing to the score, and match nothing.
    """
    starts = np.searchsorted(second.mz, first.mz - tolerance, side="left")
    counts = np.searchsorted(second.mz, first.mz + tolerance, side="right") - starts
    norm = float(np.linalg.norm(first.intensity) * np.linalg.norm(second.intensity))
    if not norm or not counts.any():
        return Similarity(0.0, [])
    if counts.sum() > MOST_PAIRS:
        raise PeakListError("Too many peaks lie within the tolerance of each other. Lower it, or centroid.")
    left = np.repeat(np.arange(len(first)), counts)
    right = np.arange(len(left)) + np.repeat(starts - (np.cumsum(counts) - counts), counts)
    products = first.intensity[left] * second.intensity[right]
    # Among equal products the last pair wins, as it does in matchms.
    order = np.argsort(products, kind="stable")[::-1]
    paired: dict[int, int] = {}
    taken: set[int] = set()
    total = 0.0
    for one, other, product in zip(
        *(values[order].tolist() for values in (left, right, products)), strict=True
    ):
        if product and one not in paired and other not in taken:
            paired[one] = other
            taken.add(other)
            total += product
    return Similarity(min(total / norm, 1.0), sorted(paired.items()))
