"""An inverted index of the public peaks, which bounds a spectrum's cosine score without loading it.

The greedy score uses each peak once, so it is at most the sum over all pairs of peaks within the tolerance.
"""

import weakref
from collections import defaultdict
from collections.abc import Iterator
from tempfile import SpooledTemporaryFile

import numpy as np
from numpy.typing import NDArray

from submissions.core.access import public_versions
from submissions.core.kinds import Switch
from submissions.core.models import Version
from submissions.core.rows import batches
from submissions.libraries.exports import in_order
from submissions.libraries.models import PeakBin
from validators.library.spectra.peaks import Peaks
from validators.limits import MIB

POSTING = np.dtype([("place", "<u4"), ("fraction", "<f4"), ("weight", "<f4")])
"""A peak: its spectrum's place, its m/z above that of the bin, and its share of the spectrum's norm."""
PEAKS_AT_ONCE = 2_000_000
# Postings hold 32-bit numbers. With this much slack, their rounding can only raise a bound.
_SLACK = 1e-5


def prepare_peak_index(version: Version) -> Switch:
    """The publishing step that indexes a library, in place of the record's earlier version."""
    # The index of a large library waits on disk. The file goes with the switch, whether that runs or not.
    spool = SpooledTemporaryFile(16 * MIB)  # noqa: SIM115
    bins = [(ion_mode, unit, spool.write(postings)) for ion_mode, unit, postings in _all_bins(version)]

    def switch() -> None:
        unindex_record(version)
        spool.seek(0)
        for batch in batches(bins):
            PeakBin.objects.bulk_create(
                PeakBin(version=version, ion_mode=ion_mode, mz=unit, postings=spool.read(size))
                for ion_mode, unit, size in batch
            )

    weakref.finalize(switch, spool.close)
    return switch


def _all_bins(version: Version) -> Iterator[tuple[str, int, bytes]]:
    waiting: dict[str, list[tuple[int, Peaks]]] = defaultdict(list)
    count = 0
    for spectrum in in_order(version, peaks=True):
        waiting[spectrum.ion_mode].append((spectrum.place, spectrum.peaks))
        count += len(spectrum.peaks)
        if count > PEAKS_AT_ONCE:
            yield from _bins(waiting)
            waiting, count = defaultdict(list), 0
    yield from _bins(waiting)


def unindex_record(version: Version) -> None:
    PeakBin.objects.filter(version__submission=version.submission_id).delete()


def _bins(by_mode: dict[str, list[tuple[int, Peaks]]]) -> Iterator[tuple[str, int, bytes]]:
    for ion_mode, spectra in by_mode.items():
        mz = np.concatenate([peaks.mz for _, peaks in spectra])
        postings = np.empty(len(mz), POSTING)
        postings["place"] = np.repeat([place for place, _ in spectra], [len(peaks) for _, peaks in spectra])
        postings["fraction"] = mz % 1
        postings["weight"] = np.concatenate([_weights(peaks) for _, peaks in spectra])
        order = np.argsort(mz, kind="stable")
        units, starts = np.unique(mz[order].astype(np.int64), return_index=True)
        for unit, of_unit in zip(units.tolist(), np.split(postings[order], starts[1:]), strict=True):
            yield ion_mode, unit, of_unit.tobytes()


def _weights(peaks: Peaks) -> NDArray[np.float64]:
    relative = peaks.intensity / peaks.intensity.max()
    return np.asarray(relative / np.linalg.norm(relative))


def bounds(query: Peaks, tolerance: float, ion_mode: str = "") -> dict[int, NDArray[np.float64]]:
    """For each public version's id, the most that each of its spectra can score, by their places."""
    reach = tolerance + _SLACK
    lowest, highest = (np.maximum(query.mz + side, 0).astype(np.int64).tolist() for side in (-reach, reach))
    units = {unit for low, high in zip(lowest, highest, strict=True) for unit in range(low, high + 1)}
    weights = _weights(query)
    weight_below = np.concatenate(([0.0], np.cumsum(weights)))
    bins = PeakBin.objects.filter(version__in=public_versions().filter(is_newest_public=True).values("pk"))
    bins = bins.filter(ion_mode=ion_mode) if ion_mode else bins
    found: dict[int, NDArray[np.float64]] = defaultdict(lambda: np.zeros(0))
    for some in batches(units):
        rows = bins.filter(mz__in=some).values_list("version", "mz", "postings")
        for version, unit, data in rows.iterator(chunk_size=100):
            postings = np.frombuffer(data, POSTING)
            mz = postings["fraction"].astype(np.float64) + unit
            first, last = np.searchsorted(query.mz, mz - reach), np.searchsorted(query.mz, mz + reach)
            partners = np.minimum(weight_below[last] - weight_below[first], weights.max())
            products = partners * postings["weight"] * (1 + _SLACK)
            sums = np.asarray(np.bincount(postings["place"], products, len(found[version])), np.float64)
            sums[: len(found[version])] += found[version]
            found[version] = sums
    return dict(found)
