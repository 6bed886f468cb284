"""Inverted indexes of the public peaks, which bound a spectrum's score without loading it."""

import weakref
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property
from tempfile import SpooledTemporaryFile

import numpy as np
from django.db.models import Exists, OuterRef, QuerySet, Subquery
from numpy.typing import NDArray

from submissions.core.access import public_versions
from submissions.core.kinds import Switch
from submissions.core.models import Version
from submissions.core.rows import batches
from submissions.libraries.exports import in_order
from submissions.libraries.models import PeakBin, Spectrum
from validators.library.kind import KIND
from validators.library.spectra.cosine import Values
from validators.library.spectra.peaks import Peaks
from validators.library.spectra.scoring import (
    ENTROPY,
    INDEXES,
    METHODS,
    SLACK,
    Postings,
    Scorer,
    index_terms,
    upper_bounds,
)
from validators.limits import MIB

POSTING = np.dtype([("place", "<u4"), ("fraction", "<f4"), ("weight", "<f4")])
"""A peak: its spectrum's place, its m/z above that of the bin, and its weight in the score."""
PEAKS_AT_ONCE = 2_000_000
MOST_POSTINGS = 4_000_000
_UNITS_AT_ONCE = 100


def public_libraries() -> QuerySet[Version]:
    return public_versions().filter(is_newest_public=True, submission__kind=KIND.name)


def partly_indexed(libraries: QuerySet[Version]) -> QuerySet[Version]:
    """Those that were published when the cosine was the only score."""
    return libraries.filter(~Exists(PeakBin.objects.filter(version=OuterRef("pk"), index=ENTROPY)))


def prepare_peak_index(version: Version) -> Switch:
    """The publishing step that indexes a library, in place of the record's earlier version."""
    # The index of a large library waits on disk. The file goes with the switch, whether that runs or not.
    spool = SpooledTemporaryFile(16 * MIB)  # noqa: SIM115
    bins = [(index, ion_mode, unit, spool.write(data)) for index, ion_mode, unit, data in _all_bins(version)]

    def switch() -> None:
        unindex_record(version)
        spool.seek(0)
        for batch in batches(bins):
            PeakBin.objects.bulk_create(
                PeakBin(version=version, index=index, ion_mode=ion_mode, mz=unit, postings=spool.read(size))
                for index, ion_mode, unit, size in batch
            )

    weakref.finalize(switch, spool.close)
    return switch


def _all_bins(version: Version) -> Iterator[tuple[str, str, int, bytes]]:
    waiting: dict[tuple[str, str], list[tuple[int, Peaks]]] = defaultdict(list)
    count = 0
    for spectrum in in_order(version, peaks=True):
        for index in METHODS:
            terms = index_terms(index, spectrum.peaks, spectrum.precursor_mz)
            waiting[index, spectrum.ion_mode].append((spectrum.place, terms))
            count += len(terms)
        if count > PEAKS_AT_ONCE:
            yield from _bins(waiting)
            waiting, count = defaultdict(list), 0
    yield from _bins(waiting)


def unindex_record(version: Version) -> None:
    PeakBin.objects.filter(version__submission=version.submission_id).delete()


def _bins(waiting: dict[tuple[str, str], list[tuple[int, Peaks]]]) -> Iterator[tuple[str, str, int, bytes]]:
    for (index, ion_mode), spectra in waiting.items():
        mz = np.concatenate([terms.mz for _, terms in spectra])
        postings = np.empty(len(mz), POSTING)
        postings["place"] = np.repeat([place for place, _ in spectra], [len(terms) for _, terms in spectra])
        postings["fraction"] = mz % 1
        postings["weight"] = np.concatenate([terms.intensity for _, terms in spectra])
        order = np.argsort(mz, kind="stable")
        units, starts = np.unique(mz[order].astype(np.int64), return_index=True)
        for unit, of_unit in zip(units.tolist(), np.split(postings[order], starts[1:]), strict=False):
            yield index, ion_mode, unit, of_unit.tobytes()


class PublicIndex:
    """Gives each spectrum of some libraries a position, and bounds the scores at all positions."""

    def __init__(self, libraries: QuerySet[Version] | None = None, *, keeps_all: bool = False) -> None:
        """`keeps_all` reads a whole index once, for many queries. Otherwise each reads only its own bins."""
        self.libraries = public_libraries() if libraries is None else libraries
        self.keeps_all = keeps_all
        last = Spectrum.objects.filter(version=OuterRef("pk")).order_by("-place").values("place")[:1]
        sizes = dict(self.libraries.order_by("pk").values_list("pk", Subquery(last)))
        self.versions = list(sizes)
        ends = np.cumsum([0, *((size or 0) + 1 for size in sizes.values())])
        self._starts, self.size = ends[:-1], int(ends[-1])
        self._start_of = dict(zip(self.versions, self._starts.tolist(), strict=True))
        self._whole: dict[tuple[str, str], Postings] = {}

    @cached_property
    def _is_partial(self) -> bool:
        return partly_indexed(self.libraries).exists()

    def lacks(self, method: str) -> bool:
        return method != "cosine" and self._is_partial

    def bounds(self, scorer: Scorer, ion_mode: str) -> tuple[Values, bool]:
        """The most that each position can score, and whether that holds for all."""
        bounds, is_complete = [], not self.lacks(scorer.method)
        for index in INDEXES[scorer.method]:
            terms = scorer.terms(index)
            if self.keeps_all:
                if (index, ion_mode) not in self._whole:
                    self._whole[index, ion_mode] = self._merged(self._read(self._bins(index, ion_mode)))
                postings = self._whole[index, ion_mode]
            else:
                postings, has_all = self._around(terms, scorer.tolerance, self._bins(index, ion_mode))
                is_complete &= has_all
            bounds.append(upper_bounds(index, terms, postings, scorer.tolerance, self.size))
        return sum(bounds[1:], bounds[0]), is_complete

    def with_precursor(self, mz: float, tolerance: float) -> NDArray[np.intp]:
        # Rounded, so that a precursor exactly at the tolerance is found.
        low, high = round(mz - tolerance, 9), round(mz + tolerance, 9)
        if self.keeps_all:
            precursors, positions = self._all_precursors
            return positions[precursors.searchsorted(low) : precursors.searchsorted(high, "right")]
        return self._precursors(low, high)[1]

    @cached_property
    def _all_precursors(self) -> tuple[Values, NDArray[np.intp]]:
        return self._precursors(0, np.finfo(np.float32).max.item())

    def _precursors(self, low: float, high: float) -> tuple[Values, NDArray[np.intp]]:
        near = Spectrum.objects.filter(
            version__in=self.libraries.values("pk"), precursor_mz__range=(low, high)
        )
        rows = near.order_by("precursor_mz").values_list("precursor_mz", "version", "place")
        known = [
            (mz, self._start_of[version] + place) for mz, version, place in rows if version in self._start_of
        ]
        return np.array([mz for mz, _ in known], np.float64), np.array([at for _, at in known], np.intp)

    def spectra_at(self, positions: Sequence[int]) -> Iterator[tuple[int, int, float | None, Peaks]]:
        """The position, the key, the precursor and the peaks of each, in no order."""
        places = defaultdict(list)
        for position, at in zip(positions, self._starts.searchsorted(positions, "right") - 1, strict=True):
            places[self.versions[at]].append(position - self._start_of[self.versions[at]])
        for version, some in places.items():
            rows = Spectrum.objects.filter(version=version, place__in=some).order_by()
            for place, pk, precursor, data in rows.values_list(
                "place", "pk", "precursor_mz", "peak_list__data"
            ):
                yield self._start_of[version] + place, pk, precursor, Peaks.from_bytes(data)

    def _bins(self, index: str, ion_mode: str) -> QuerySet[PeakBin]:
        bins = PeakBin.objects.filter(version__in=self.libraries.values("pk"), index=index)
        return bins.filter(ion_mode=ion_mode) if ion_mode else bins

    def _around(self, terms: Peaks, tolerance: float, bins: QuerySet[PeakBin]) -> tuple[Postings, bool]:
        """The strongest peaks come first, since a dense query gets no more than `MOST_POSTINGS`."""
        mz, reach = terms.mz[np.argsort(-terms.intensity, kind="stable")], tolerance + SLACK
        sides = np.maximum(mz[:, None] + (-reach, reach), 0).astype(np.int64).tolist()
        units = list(dict.fromkeys(unit for low, high in sides for unit in range(low, high + 1)))
        parts: list[Postings] = []
        for start in range(0, len(units), _UNITS_AT_ONCE):
            if sum(len(part.mz) for part in parts) > MOST_POSTINGS:
                return self._merged(parts), False
            parts += self._read(bins.filter(mz__in=units[start : start + _UNITS_AT_ONCE]))
        return self._merged(parts), True

    def _read(self, bins: QuerySet[PeakBin]) -> list[Postings]:
        """One part for each unit of m/z."""
        by_unit = defaultdict(list)
        for version, unit, data in bins.values_list("version", "mz", "postings").iterator(chunk_size=100):
            if version in self._start_of:
                postings = np.frombuffer(data, POSTING).copy()
                postings["place"] += self._start_of[version]
                by_unit[unit].append(postings)
        parts = []
        while by_unit:
            unit, pieces = by_unit.popitem()
            joined = np.concatenate(pieces)
            order = np.argsort(joined["fraction"], kind="stable")
            parts.append(
                Postings(
                    joined["fraction"][order] + np.float64(unit),
                    joined["place"][order],
                    joined["weight"][order],
                )
            )
        return parts

    @staticmethod
    def _merged(parts: list[Postings]) -> Postings:
        if not parts:
            return Postings(np.empty(0), np.empty(0, np.uint32), np.empty(0, np.float32))
        return Postings(*map(np.concatenate, zip(*sorted(parts, key=lambda part: part.mz[0]), strict=True)))
