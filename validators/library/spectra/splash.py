"""SPLASH, the hashed identifier of a mass spectrum (version 0; https://splash.fiehnlab.ucdavis.edu)."""

from hashlib import sha256

import numpy as np
from numpy.typing import NDArray

from validators.library.spectra.pair_text import pairs_as_text
from validators.library.spectra.peaks import Peaks

# The specification adds this before each truncation, so that all languages agree.
_EPSILON = 1e-7
_BINS = 10


def splash(peaks: Peaks) -> str:
    """The SPLASH, or '' for a spectrum without intensity, which has none."""
    if not peaks.intensity.any():
        return ""
    relative = Peaks(peaks.mz, peaks.intensity / peaks.intensity.max() * 100)
    top = relative.strongest(10)
    prominent = top.intensity + _EPSILON >= 10
    coarse = _histogram(top.mz[prominent], top.intensity[prominent], width=5, base=3)
    prefilter = np.base_repr(int(coarse, 3), 36).lower().zfill(4)
    profile = _histogram(relative.mz, relative.intensity, width=100, base=10)
    return f"splash10-{prefilter}-{profile}-{_digest(relative)}"


def _histogram(mz: NDArray[np.float64], intensity: NDArray[np.float64], *, width: int, base: int) -> str:
    sums = np.bincount((mz / width).astype(np.int64) % _BINS, intensity, _BINS)
    return "".join(map(str, (_EPSILON + (base - 1) * sums / sums.max()).astype(np.int64).tolist()))


def _digest(peaks: Peaks) -> str:
    mz = ((peaks.mz + _EPSILON) * 1_000_000).astype(np.int64)
    intensity = (peaks.intensity + _EPSILON).astype(np.int64)
    order = np.lexsort((-intensity, mz))
    text = pairs_as_text(mz[order], intensity[order], within=":", between=" ")
    return sha256(text.encode()).hexdigest()[:20]
