"""Searching with a file of spectra, as a job."""

import zlib
from collections.abc import Iterator
from datetime import timedelta
from typing import Any
from uuid import UUID

from django.db import transaction
from django.http import HttpResponse
from django.utils import timezone

from submissions.core.jobs.queue import LONG_QUEUE, Task, enqueue
from submissions.core.models import Job
from submissions.core.people import User
from submissions.core.refusals import Conflict, NotFound, TooLarge
from submissions.core.rows import batches
from submissions.core.text import storable
from submissions.libraries.identifiers import public_spectra
from submissions.libraries.models import FileSearch
from submissions.libraries.search.index import PublicIndex
from submissions.libraries.search.similar import Options, as_refusal, best_matches
from validators.library.records.queries import QuerySpectrum, query_records, read_queries
from validators.library.spectra.peaks import PeakListError
from validators.library.spectra.scoring import MODIFIED_COSINE
from validators.limits import MIB
from validators.tables.write import write_tsv

SEARCH = Task("search-file", LONG_QUEUE, holds_report=False)
LARGEST_FILE = 15 * MIB
HITS_FOR_EACH = 5
MOST_WAITING = 3
KEPT_FOR = timedelta(days=7)
_QUERY_COLUMNS = ("query", "query_name", "query_precursor_mz", "query_peaks", "note")
_HIT_COLUMNS = (
    "score",
    "matched_peaks",
    "spectrum_id",
    "compound_name",
    "adduct",
    "precursor_mz",
    "inchikey",
)


def require_small(size: int) -> None:
    if size > LARGEST_FILE:
        raise TooLarge(f"The file is larger than {LARGEST_FILE // MIB} MiB. Split it.")


def start_search(
    user: User, name: str, text: str, *, same_precursor: bool = True, **given: Any
) -> FileSearch:
    """`given` are `Options`."""
    require_small(len(text))
    text = storable(text)
    with as_refusal():
        count = len(query_records(text))
    options = Options(**{"limit": HITS_FOR_EACH, **given})
    if same_precursor and options.method != MODIFIED_COSINE:
        options = options._replace(precursor_tolerance=options.tolerance)
    packed = zlib.compress(text.encode(), 1)
    with transaction.atomic():
        if FileSearch.objects.filter(user=user, results__isnull=True, error="").count() >= MOST_WAITING:
            raise Conflict(f"{MOST_WAITING} of your searches are under way. Wait until one is done.")
        search = FileSearch.objects.create(
            user=user, name=storable(name)[:200], options=options._asdict(), text=packed, count=count
        )
        enqueue(SEARCH, subject=str(search.pk))
    return search


def own_search(user: User, search_id: UUID) -> FileSearch:
    search = FileSearch.objects.filter(pk=search_id, user=user).defer("text").first()
    if search is None:
        raise NotFound(f"You have no such search. Results are kept for {KEPT_FOR.days} days.")
    return search


def run_search(job: Job) -> None:
    waiting = FileSearch.objects.filter(pk=job.subject, results__isnull=True)
    if not (search := waiting.first()):
        return
    index, options, results = PublicIndex(keeps_all=search.count > 20), Options(**search.options), []
    for done, query in enumerate(read_queries(zlib.decompress(search.text).decode()), 1):
        results.append(_result(index, query, options))
        if done % 100 == 0:
            waiting.update(done=done)
    waiting.update(results=results, done=search.count, text=b"")


def _result(index: PublicIndex, query: QuerySpectrum, options: Options) -> dict[str, Any]:
    hits, note = [], query.problem
    try:
        if not note:
            own = options._replace(ion_mode=options.ion_mode or query.ion_mode)
            best, is_complete = best_matches(index, query.peaks, query.precursor_mz, own)
            hits = [[one.pk, one.similarity.score, len(one.similarity.matches)] for one in best]
            note = "" if is_complete else "Only the likeliest spectra were scored."
    except PeakListError as problem:
        note = str(problem)
    return {
        "name": query.name,
        "precursor_mz": query.precursor_mz,
        "peaks": query.peaks.count,
        "note": note,
        "hits": hits,
    }


def give_up(job: Job) -> None:
    error = "The search failed each time that it was tried. This is our fault, and an admin can see why."
    FileSearch.objects.filter(pk=job.subject).update(error=error, text=b"")


def remove_old_searches() -> None:
    old = FileSearch.objects.filter(created_at__lt=timezone.now() - KEPT_FOR)
    if old.exists():
        old.delete()


def results_of(search: FileSearch, span: slice = slice(None)) -> list[dict[str, Any]]:
    """With the hits that are still public."""
    numbered = list(enumerate(search.results or [], 1))[span]
    wanted = {pk for _, result in numbered for pk, *_ in result["hits"]}
    spectra = {
        pk: spectrum
        for some in batches(wanted)
        for pk, spectrum in public_spectra().defer("peak_list__data").in_bulk(some).items()
    }
    shown = []
    for number, result in numbered:
        hits = [
            {
                "score": score,
                "matched_peaks": matched,
                "spectrum_id": spectrum.public_reference,
                "compound_name": spectrum.annotation.name,
                "adduct": spectrum.annotation.adduct,
                "precursor_mz": spectrum.precursor_mz,
                "inchikey": spectrum.inchikey,
            }
            for pk, score, matched in result["hits"]
            if (spectrum := spectra.get(pk))
        ]
        shown.append(result | {"number": number, "hits": hits})
    return shown


def table_response(search: FileSearch) -> HttpResponse:
    """One row for each hit, and one for a query that has none."""
    if search.results is None:
        raise Conflict("The search is not done.")

    def rows() -> Iterator[list[object]]:
        yield [*_QUERY_COLUMNS, *_HIT_COLUMNS]
        for result in results_of(search):
            query = [result[name] for name in ("number", "name", "precursor_mz", "peaks", "note")]
            yield from ([*query, *map(hit.get, _HIT_COLUMNS)] for hit in result["hits"] or [{}])

    table = write_tsv(["" if cell is None else str(cell) for cell in row] for row in rows())
    headers = {"Content-Disposition": 'attachment; filename="hits.tsv"'}
    return HttpResponse(table, "text/tab-separated-values; charset=utf-8", headers=headers)
