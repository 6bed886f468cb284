"""Extracts the ion chromatogram around each feature from one run, as the scans stream by."""

from collections.abc import Callable, Collection, Iterable, Sequence
from typing import NamedTuple

import numpy as np

from validators.datafiles.facts import Scan
from validators.quality.model import Values
from validators.quality.numbers import Array

POINTS = 32
# A file seldom says its resolution, so both are tried: 25 ppm but at least 0.008, and unit resolution.
NARROW, WIDE = 0, 1
_PPM, _NARROWEST, _UNIT_RESOLUTION = 25e-6, 0.008, 0.35
# Half the window of time, as a share of the run, and its limits in seconds. A table's times are aligned.
_WINDOWS = {"LC": (1 / 75, 10, 60), "GC": (1 / 300, 3, 12)}

ReadPeaks = Callable[[Collection[int]], Iterable[tuple[int, Values, Values]]]


class Extracted(NamedTuple):
    traces: Array
    """Features by the two tolerances by points in time. NaN where there is no scan."""
    half_window: float

    @property
    def signals(self) -> Array:
        """Features by tolerances: the area above the baseline. NaN for a feature outside the run."""
        seen = ~np.isnan(self.traces)
        above = self.traces - np.fmin.reduce(self.traces, axis=2, keepdims=True)
        # A level that stays the same, as in an infusion, is all baseline.
        heights = np.where(seen, above + 0.1 * self.traces, 0).sum(axis=2)
        return np.where(seen.any(axis=2), heights / np.maximum(seen.sum(axis=2), 1), np.nan).astype(
            np.float32
        )


def survey_scans(scans: Sequence[Scan], polarity: str) -> dict[int, float]:
    """The time of each by its position. The polarity counts only in a run that has both."""
    surveys = [scan for scan in scans if scan.ms_level == 1 and scan.seconds is not None]
    chosen = [scan for scan in surveys if scan.polarity == polarity] or surveys
    return {scan.position: scan.seconds or 0.0 for scan in chosen}


def extract(
    mz: Values, seconds: Values, separation: str, times: dict[int, float], read: ReadPeaks
) -> Extracted:
    """Only the scans near a feature are decoded."""
    start, end = min(times.values()), max(times.values())
    if separation in _WINDOWS:
        share, shortest, longest = _WINDOWS[separation]
        half = float(np.clip(end * share, shortest, longest))
    else:
        half, seconds = (end - start) / 2 + 1, np.full(len(mz), (start + end) / 2)
    order = np.argsort(seconds, kind="stable")
    mz, seconds = mz[order], seconds[order]
    reach = np.column_stack([np.maximum(mz * _PPM, _NARROWEST), np.full(len(mz), _UNIT_RESOLUTION)])
    borders = mz[:, None, None] + reach[:, :, None] * [-1, 1]
    at = np.array(list(times.values()))
    firsts, lasts = np.searchsorted(seconds, at - half, "right"), np.searchsorted(seconds, at + half)
    near = {
        position: slice(first, last)
        for position, first, last in zip(times, firsts, lasts, strict=True)
        if first < last
    }
    traces, rows = np.full((len(mz), POINTS, 2), np.nan, np.float32), np.arange(len(mz))
    lowest, highest = np.inf, 0.0
    for position, masses, heights in read(near):
        if not len(masses):
            continue
        if (masses[1:] < masses[:-1]).any():
            masses, heights = np.array([masses, heights])[:, np.argsort(masses)]
        lowest, highest, own = min(lowest, masses[0]), max(highest, masses[-1]), near[position]
        running = np.concatenate([[0], np.cumsum(heights)])[np.searchsorted(masses, borders[own])]
        points = (
            ((times[position] - seconds[own] + half) * (POINTS / (2 * half))).astype(int).clip(0, POINTS - 1)
        )
        sums = np.clip(running[:, :, 1] - running[:, :, 0], 0, 1e35)
        traces[rows[own], points] = np.fmax(traces[rows[own], points], sums)
    traces[(mz < lowest - 1) | (mz > highest + 1)] = np.nan
    return Extracted(traces[np.argsort(order)].transpose(0, 2, 1), half)
