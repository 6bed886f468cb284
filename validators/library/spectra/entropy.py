"""Entropy similarity (Li et al., Nature Methods 18, 1524), with the cleaning that ms-entropy does by default.

That package has no wheel for Linux on ARM, so it serves the tests as the reference and is not needed to run.
"""

import numpy as np

from validators.library.spectra.cosine import (
    DEFAULT_TOLERANCE,
    Indexes,
    Similarity,
    Values,
    near,
    pair_greedily,
)
from validators.library.spectra.peaks import MOST_PASTED_PEAKS, Peaks

CLOSEST_PEAKS = 0.04
NOISE = 0.01
# Below this entropy, a few peaks would decide the score, so the weaker ones are raised.
_RICH = 3


def entropy_weights(peaks: Peaks) -> tuple[Peaks, Indexes]:
    """The cleaned peaks with weights that add up to 1, and for each the index that it had."""
    kept = np.flatnonzero(peaks.intensity)
    if len(kept) > MOST_PASTED_PEAKS:
        kept = np.sort(np.argsort(-peaks.intensity, kind="stable")[:MOST_PASTED_PEAKS])
    mz, heights = peaks.mz[kept], peaks.intensity[kept]
    while (crowded := np.diff(mz) < CLOSEST_PEAKS).any():
        _merge(mz, heights, np.flatnonzero(np.append(crowded, False) | np.append(False, crowded)))
        left = np.flatnonzero(heights)
        left = left[np.argsort(mz[left], kind="stable")]
        kept, mz, heights = kept[left], mz[left], heights[left]
    loud = heights >= NOISE * heights.max()
    shares = heights[loud] / heights[loud].sum()
    if (entropy := -float(shares @ np.log(shares))) < _RICH:
        shares **= 0.25 + 0.25 * entropy
    return Peaks(mz[loud], shares / shares.sum()), kept[loud]


def _merge(mz: Values, heights: Values, crowded: Indexes) -> None:
    """The highest first, each takes in its neighbours, which become zeros."""
    order = crowded[np.argsort(-heights[crowded], kind="stable")]
    starts, counts = near(mz[order], mz, CLOSEST_PEAKS + 1e-9)
    masses, free = mz.tolist(), heights.tolist()
    for at, start, count in zip(order.tolist(), starts.tolist(), counts.tolist(), strict=True):
        if free[at]:
            span = slice(start, start + count)
            total = sum(free[span])
            heights[span] = np.where(np.asarray(free[span]) > 0, 0, heights[span])
            heights[at] = total
            mz[at] = sum(mass * height for mass, height in zip(masses[span], free[span], strict=True)) / total
            free[span] = [0] * count


def entropy_gain(first: Values, second: Values) -> Values:
    both = first + second
    return np.asarray(first * np.log2(both / first) + second * np.log2(both / second)) / 2


def weighted_similarity(
    first: tuple[Peaks, Indexes], second: tuple[Peaks, Indexes], tolerance: float
) -> Similarity:
    total, matches = pair_greedily(first[0], second[0], tolerance, entropy_gain)
    return Similarity(
        min(total, 1.0), [(int(first[1][one]), int(second[1][other])) for one, other in matches]
    )


def entropy_similarity(first: Peaks, second: Peaks, tolerance: float = DEFAULT_TOLERANCE) -> Similarity:
    return weighted_similarity(entropy_weights(first), entropy_weights(second), tolerance)
