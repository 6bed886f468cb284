"""The ways to score a pair of spectra, and upper bounds of those scores from an inverted index."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from validators.library.spectra.cosine import Gain, Similarity, Values, cosine, near, spread
from validators.library.spectra.entropy import entropy_gain, entropy_weights, weighted_similarity
from validators.library.spectra.peaks import PeakListError, Peaks

COSINE, MODIFIED_COSINE, ENTROPY = "cosine", "modified-cosine", "entropy"
METHODS = {COSINE: "Cosine", MODIFIED_COSINE: "Modified cosine", ENTROPY: "Entropy similarity"}
# An index for each method. That of the modified cosine holds neutral losses, and adds to the cosine's.
INDEXES = {COSINE: (COSINE,), MODIFIED_COSINE: (COSINE, MODIFIED_COSINE), ENTROPY: (ENTROPY,)}
# Postings hold 32-bit numbers. With this much slack, their rounding can only raise a bound.
SLACK = 1e-5
# Keeps the loss of a peak above the precursor from being negative.
_LOSS_OFFSET = 1000


class Postings(NamedTuple):
    """The peaks of many spectra, by ascending m/z."""

    mz: Values
    spectrum: NDArray[np.uint32]
    weight: NDArray[np.float32]


def index_terms(index: str, peaks: Peaks, precursor_mz: float | None) -> Peaks:
    """What an index holds of a spectrum, and what a query looks up in it."""
    if index == ENTROPY:
        return entropy_weights(peaks)[0]
    real = peaks.intensity > 0
    relative = peaks.intensity[real] / peaks.intensity.max()
    mz, weights = peaks.mz[real], relative / np.sqrt(relative @ relative)
    if index == COSINE:
        return Peaks(mz, weights)
    if precursor_mz is None:
        return Peaks(mz[:0], weights[:0])
    return Peaks(np.maximum(precursor_mz + _LOSS_OFFSET - mz[::-1], 0), weights[::-1])


def upper_bounds(index: str, terms: Peaks, postings: Postings, tolerance: float, count: int) -> Values:
    """A score uses each peak once, so a posting gains at most what its strongest partner gives it."""
    reach = tolerance + SLACK
    if len(terms) < 2 or np.diff(terms.mz).min() > 2 * reach:
        (starts, counts), strongest = near(terms.mz, postings.mz, reach), terms.intensity
    else:
        # Where the windows of peaks overlap, they are cut into stretches that do not.
        edges = np.sort(np.concatenate((terms.mz - reach, terms.mz + reach)))
        first, partners = near((edges[1:] + edges[:-1]) / 2, terms.mz, reach)
        spans = np.column_stack((first, first + partners)).ravel()
        strongest = np.maximum.reduceat(np.append(terms.intensity, 0), spans)[::2]
        places = postings.mz.searchsorted(edges)
        starts, counts = places[:-1], np.diff(places) * (partners > 0)
    windows, found = spread(starts, counts)
    gain: Gain = entropy_gain if index == ENTROPY else np.multiply
    gains = gain(strongest[windows], postings.weight[found].astype(np.float64))
    return np.asarray(np.bincount(postings.spectrum[found], gains * (1 + SLACK), count), np.float64)


class Scorer:
    """Scores other spectra against one."""

    def __init__(self, method: str, peaks: Peaks, precursor_mz: float | None, tolerance: float) -> None:
        if method == MODIFIED_COSINE and precursor_mz is None:
            raise PeakListError(
                "The modified cosine needs the precursor m/z. Give it, or choose another score."
            )
        self.method, self.peaks, self.precursor_mz, self.tolerance = method, peaks, precursor_mz, tolerance
        self._weighted = entropy_weights(peaks) if method == ENTROPY else None

    def terms(self, index: str) -> Peaks:
        return self._weighted[0] if self._weighted else index_terms(index, self.peaks, self.precursor_mz)

    def __call__(self, other: Peaks, precursor_mz: float | None) -> Similarity:
        if self._weighted:
            return weighted_similarity(self._weighted, entropy_weights(other), self.tolerance)
        shift = 0.0
        if self.method == MODIFIED_COSINE and self.precursor_mz and precursor_mz:
            shift = self.precursor_mz - precursor_mz
        return cosine(self.peaks, other, self.tolerance, shift)

    def work(self, other: Peaks) -> int:
        """About how many steps scoring it takes."""
        if self._weighted:
            return 10 * min(len(other), 5000)
        pairs = int(near(other.mz, self.peaks.mz, self.tolerance)[1].sum())
        return len(other) // 10 + pairs * len(INDEXES[self.method])
