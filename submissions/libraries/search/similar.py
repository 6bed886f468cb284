"""Searching the public libraries by the likeness of peaks, and comparing two spectra."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from submissions.core.refusals import Invalid, NotFound
from submissions.core.text import storable
from submissions.libraries.identifiers import is_reference, public_spectra, public_spectrum
from submissions.libraries.models import Spectrum
from submissions.libraries.search.index import PublicIndex
from validators.library.records.queries import read_pasted
from validators.library.spectra.cosine import DEFAULT_TOLERANCE, Similarity
from validators.library.spectra.peaks import PeakListError, Peaks
from validators.library.spectra.scoring import COSINE, MODIFIED_COSINE, Scorer

WIDEST_TOLERANCE = 1.0
LOWEST_SCORE = 0.5
HITS = 20
# With `MOST_POSTINGS`, these bound what one query can cost.
MOST_SCORED = 2_000
MOST_WORK = 1_000_000
_AT_ONCE = 100


class Query(NamedTuple):
    peaks: Peaks
    spectrum: Spectrum | None = None
    """None for peaks that were pasted."""
    precursor_mz: float | None = None
    notes: tuple[str, ...] = ()


class Options(NamedTuple):
    method: str = COSINE
    tolerance: float = DEFAULT_TOLERANCE
    ion_mode: str = ""
    min_score: float = LOWEST_SCORE
    min_matches: int = 1
    limit: int = HITS
    precursor_tolerance: float | None = None
    """None lets the precursors differ."""


class Scored(NamedTuple):
    position: int
    pk: int
    similarity: Similarity


class Hit(NamedTuple):
    spectrum: Spectrum
    similarity: Similarity


@dataclass(frozen=True)
class Hits:
    best: list[Hit]
    is_complete: bool
    """False where the search stopped at one of its limits."""


@contextmanager
def as_refusal() -> Iterator[None]:
    try:
        yield
    except (NotFound, PeakListError) as problem:
        raise Invalid(str(problem)) from None


def read_query(text: str) -> Query:
    """A pasted peak list or record, or the id or USI of a public spectrum."""
    with as_refusal():
        if is_reference(text):
            spectrum = public_spectrum(text)
            return Query(spectrum.peaks, spectrum, spectrum.precursor_mz)
        pasted = read_pasted(storable(text))
        return Query(pasted.peaks, None, pasted.precursor_mz, pasted.notes)


def compare(spectrum: Spectrum, other: Query, tolerance: float, method: str = COSINE) -> Similarity:
    if method == MODIFIED_COSINE and not (spectrum.precursor_mz and other.precursor_mz):
        raise Invalid("The modified cosine needs the precursor m/z of both spectra.")
    with as_refusal():
        return Scorer(method, spectrum.peaks, spectrum.precursor_mz, tolerance)(
            other.peaks, other.precursor_mz
        )


def similar_spectra(query: Query, *, precursor_mz: float | None = None, **given: Any) -> Hits:
    """`given` are `Options`. A `precursor_mz` narrows the search, unless that is by modified cosine."""
    options = Options(**given)
    if precursor_mz is not None and options.method != MODIFIED_COSINE:
        options = options._replace(precursor_tolerance=options.tolerance)
    with as_refusal():
        mz = query.precursor_mz if precursor_mz is None else precursor_mz
        best, is_complete = best_matches(PublicIndex(), query.peaks, mz, options)
    spectra = public_spectra().in_bulk([one.pk for one in best])
    # A library that was withdrawn meanwhile has none.
    return Hits([Hit(spectra[one.pk], one.similarity) for one in best if one.pk in spectra], is_complete)


def best_matches(
    index: PublicIndex, peaks: Peaks, precursor_mz: float | None, options: Options
) -> tuple[list[Scored], bool]:
    """Score the spectra with the highest bounds first, until no other can be among the best."""
    scorer = Scorer(options.method, peaks, precursor_mz, options.tolerance)
    bounds, is_complete = index.bounds(scorer, options.ion_mode)
    possible = np.flatnonzero(bounds >= max(options.min_score, 1e-12))
    if precursor_mz is not None and options.precursor_tolerance is not None and len(possible):
        possible = np.intersect1d(
            possible, index.with_precursor(precursor_mz, options.precursor_tolerance), True
        )
    if len(possible) > MOST_SCORED + 1:
        possible = np.sort(possible[np.argpartition(-bounds[possible], MOST_SCORED)[: MOST_SCORED + 1]])
    order = possible[np.argsort(-bounds[possible], kind="stable")]
    best: list[Scored] = []
    work = start = 0
    while start < len(order):
        some = order[start : start + min(max(options.limit + 1, 2 * start), _AT_ONCE)].tolist()
        loaded = {found[0]: found[1:] for found in index.spectra_at(some)}
        for count, position in enumerate(some, start):
            if len(best) == options.limit and bounds[position] < best[-1].similarity.score:
                return best, is_complete
            pk, precursor, other = loaded[position]
            if count == MOST_SCORED or work > MOST_WORK:
                return best, False
            work += scorer.work(other)
            similarity = scorer(other, precursor)
            if similarity.score >= options.min_score and len(similarity.matches) >= options.min_matches:
                best = sorted([*best, Scored(position, pk, similarity)], key=_rank)[: options.limit]
        start += len(some)
    return best, is_complete


def _rank(one: Scored) -> tuple[float, int]:
    return -one.similarity.score, one.position
