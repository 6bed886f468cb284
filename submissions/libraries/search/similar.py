"""Searching the public libraries by cosine score, and comparing two spectra."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from submissions.core.refusals import Invalid, NotFound
from submissions.core.text import storable
from submissions.libraries.identifiers import is_reference, public_spectra, public_spectrum
from submissions.libraries.models import Spectrum
from submissions.libraries.search.index import bounds
from submissions.libraries.search.within import precursor_near
from validators.library.spectra.cosine import DEFAULT_TOLERANCE, Similarity, cosine
from validators.library.spectra.peaks import PeakListError, Peaks, parse_peak_list

WIDEST_TOLERANCE = 1.0
LOWEST_SCORE = 0.5
HITS = 20
MOST_SCORED = 10_000
_AT_ONCE = 100


class Query(NamedTuple):
    peaks: Peaks
    spectrum: Spectrum | None = None
    """None for peaks that were pasted."""


class Hit(NamedTuple):
    spectrum: Spectrum
    similarity: Similarity


@dataclass(frozen=True)
class Hits:
    best: list[Hit]
    is_complete: bool
    """False where more than `MOST_SCORED` spectra could have been among the best."""


def read_query(text: str) -> Query:
    """A pasted peak list, or the id or USI of a public spectrum."""
    try:
        if is_reference(text):
            spectrum = public_spectrum(text)
            return Query(spectrum.peaks, spectrum)
        return Query(parse_peak_list(storable(text)))
    except (NotFound, PeakListError) as problem:
        raise Invalid(str(problem)) from None


def compare(first: Peaks, second: Peaks, tolerance: float) -> Similarity:
    try:
        return cosine(first, second, tolerance)
    except PeakListError as problem:
        raise Invalid(str(problem)) from None


def similar_spectra(
    query: Peaks,
    *,
    tolerance: float = DEFAULT_TOLERANCE,
    ion_mode: str = "",
    precursor_mz: float | None = None,
    min_score: float = LOWEST_SCORE,
    min_matches: int = 1,
    limit: int = HITS,
) -> Hits:
    """Score the spectra with the highest bounds first, until no other can be among the best."""
    best: list[Hit] = []
    for count, (bound, spectrum) in enumerate(
        _candidates(query, tolerance, ion_mode, precursor_mz, min_score)
    ):
        if len(best) == limit and bound < best[-1].similarity.score:
            break
        if count == MOST_SCORED:
            return Hits(best, is_complete=False)
        similarity = compare(query, spectrum.peaks, tolerance)
        if similarity.score >= min_score and len(similarity.matches) >= min_matches:
            best = sorted([*best, Hit(spectrum, similarity)], key=_rank)[:limit]
    return Hits(best, is_complete=True)


def _rank(hit: Hit) -> tuple[float, int, int]:
    return -hit.similarity.score, hit.spectrum.version_id, hit.spectrum.place


def _candidates(
    query: Peaks, tolerance: float, ion_mode: str, precursor_mz: float | None, min_score: float
) -> Iterator[tuple[float, Spectrum]]:
    """The spectra that can reach the score, each with its bound, the highest first."""
    by_version = bounds(query, tolerance, ion_mode)
    if not by_version:
        return
    most = np.concatenate(list(by_version.values()))
    versions = np.repeat(list(by_version), [len(of_one) for of_one in by_version.values()])
    places = np.concatenate([np.arange(len(of_one)) for of_one in by_version.values()])
    possible = (most > 0) & (most >= min_score)
    if precursor_mz is not None:
        near = public_spectra().filter(precursor_near(precursor_mz, tolerance)).order_by()
        wanted = [version << 32 | place for version, place in near.values_list("version", "place")]
        possible &= np.isin(versions << 32 | places, wanted)
    order = np.flatnonzero(possible)[np.argsort(-most[possible], kind="stable")]
    for start in range(0, len(order), _AT_ONCE):
        some = order[start : start + _AT_ONCE]
        keys = list(zip(versions[some].tolist(), places[some].tolist(), strict=True))
        spectra = _load(keys)
        # A library that was withdrawn meanwhile has none.
        yield from ((most[at], spectra[key]) for at, key in zip(some, keys, strict=True) if key in spectra)


def _load(keys: list[tuple[int, int]]) -> dict[tuple[int, int], Spectrum]:
    by_version: dict[int, list[int]] = defaultdict(list)
    for version, place in keys:
        by_version[version].append(place)
    return {
        (version, spectrum.place): spectrum
        for version, places in by_version.items()
        for spectrum in public_spectra().filter(version=version, place__in=places)
    }
