from typing import Any
from uuid import UUID

from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from ninja import Field, Query, Router, Schema, Status

from submissions.core.access import published_version, version_for
from submissions.core.http import LARGEST_OFFSET, binary, refusals
from submissions.core.models import Version
from submissions.core.people import signed_in
from submissions.libraries import schemas
from submissions.libraries.access import library
from submissions.libraries.entries import services
from submissions.libraries.entries.scans import Run
from submissions.libraries.evidence import with_evidence
from submissions.libraries.exports import spectrum_response, template_response
from submissions.libraries.identifiers import public_spectrum, spectrum_with_key
from submissions.libraries.models import FileSearch, Spectrum
from submissions.libraries.quality import Quality, quality_of
from submissions.libraries.search import files, similar
from submissions.libraries.search.similar import compare, read_query, similar_spectra
from submissions.libraries.search.within import spectra_in

router = Router(tags=["Spectral libraries"])
OWN = "/submissions/{uuid:submission_id}"


class Window(Schema):
    limit: int = Field(100, ge=1, le=1000)
    offset: int = Field(0, ge=0, le=LARGEST_OFFSET)

    @property
    def span(self) -> slice:
        return slice(self.offset, self.offset + self.limit)


def _page(spectra: QuerySet[Spectrum], window: Window) -> dict[str, Any]:
    some = with_evidence(spectra)[window.span]
    return {"items": [schemas.shown(spectrum) for spectrum in some], "count": spectra.count()}


def _query(asked: schemas.Comparison) -> similar.Query:
    if isinstance(asked.peaks, str):
        return read_query(asked.peaks)
    return read_query(
        "\n".join(["mz intensity", *(f"{mz!r} {intensity!r}" for mz, intensity in asked.peaks)])
    )


def _own(request: HttpRequest, submission_id: UUID) -> Version:
    return library(version_for(request, submission_id))


@router.get("/public/{accession}/spectra", response={200: schemas.ListedPage, **refusals()}, auth=None)
def list_public_spectra(
    request: HttpRequest, accession: str, asked: Query[schemas.Filter], window: Query[Window]
) -> dict[str, Any]:
    """The spectra of a public library, without peaks. `GET /public?kind=library` lists the libraries."""
    return _page(spectra_in(library(published_version(accession)), **asked.model_dump()), window)


@router.get("/spectra/{reference}", response={200: schemas.WithPeaks, **refusals()}, auth=None)
def get_public_spectrum(request: HttpRequest, reference: str) -> dict[str, Any]:
    """By id or USI, from the newest version that has it. `ACCESSION.N` in either names a version."""
    return schemas.shown(public_spectrum(reference), peaks=True)


@router.get("/spectra/{reference}/exports/{name}", response=refusals(), openapi_extra=binary(200), auth=None)
def export_public_spectrum(request: HttpRequest, reference: str, name: str) -> HttpResponse:
    """As `mgf`, `msp`, `json` or `massbank`."""
    return spectrum_response(public_spectrum(reference), name)


@router.post("/spectra/{reference}/comparison", response={200: schemas.Score, **refusals()}, auth=None)
def compare_spectra(request: HttpRequest, reference: str, asked: schemas.Comparison) -> dict[str, Any]:
    """The score of a public spectrum with other peaks."""
    spectrum, other = public_spectrum(reference), _query(asked)
    other = other._replace(precursor_mz=asked.precursor_mz or other.precursor_mz)
    similarity = compare(spectrum, other, asked.tolerance, asked.method)
    return {"score": similarity.score, "matched_peaks": len(similarity.matches)}


@router.post("/spectrum-search", response={200: schemas.Hits, **refusals()}, auth=None)
def search_spectra(request: HttpRequest, asked: schemas.Search) -> dict[str, Any]:
    """The public spectra with the highest scores, the best first."""
    query = _query(asked)
    hits = similar_spectra(query, **asked.model_dump(exclude={"peaks"}))
    items = [
        {"score": score, "matched_peaks": len(matches), "spectrum": schemas.shown(spectrum)}
        for spectrum, (score, matches) in hits.best
    ]
    read = {"peak_count": query.peaks.count, "precursor_mz": query.precursor_mz, "notes": query.notes}
    return {"items": items, "count": len(items), "complete": hits.is_complete, "query": read}


def _file_search(search: FileSearch) -> Status[dict[str, Any]]:
    facts = {name: getattr(search, name) for name in ("id", "name", "status", "error", "count", "done")}
    return Status(202 if search.status == "working" else 200, facts | {"items": files.results_of(search)})


@router.post("/spectrum-searches", response={202: schemas.FileSearchOut, **refusals(409, 413)})
def start_file_search(request: HttpRequest, asked: schemas.NewFileSearch) -> Status[dict[str, Any]]:
    """Search with up to 1,000 spectra, as a job."""
    return _file_search(files.start_search(signed_in(request), **asked.model_dump()))


@router.get(
    "/spectrum-searches/{uuid:search_id}",
    response={200: schemas.FileSearchOut, 202: schemas.FileSearchOut, **refusals()},
)
def get_file_search(request: HttpRequest, search_id: UUID) -> Status[dict[str, Any]]:
    return _file_search(files.own_search(signed_in(request), search_id))


@router.get("/spectrum-searches/{uuid:search_id}/table", response=refusals(409), openapi_extra=binary(200))
def get_file_search_table(request: HttpRequest, search_id: UUID) -> HttpResponse:
    """The hits as TSV."""
    return files.table_response(files.own_search(signed_in(request), search_id))


@router.get("/library-template", response=refusals(), openapi_extra=binary(200), auth=None)
def get_library_template(request: HttpRequest) -> HttpResponse:
    """The empty batch sheet, as a workbook with drop-down lists."""
    return template_response()


@router.get(f"{OWN}/spectra", response={200: schemas.EntryPage, **refusals()})
def list_spectra(
    request: HttpRequest, submission_id: UUID, asked: Query[schemas.ReviewFilter], window: Query[Window]
) -> dict[str, Any]:
    """The spectra that the last check built."""
    return _page(spectra_in(_own(request, submission_id), **asked.model_dump()), window)


@router.post(f"{OWN}/spectra", response={202: schemas.Saved, **refusals(409, 413)})
def add_spectrum(request: HttpRequest, submission_id: UUID, new: schemas.Cells) -> Status[dict[str, Any]]:
    """Add one row. Cells that are left out take their defaults, and a row with an error is refused."""
    version = _own(request, submission_id)
    warnings = services.add_entry(signed_in(request), version, new.cells, despite_warnings=True)
    return Status(202, {"revision": version.revision, "warnings": warnings})


@router.get(f"{OWN}/spectra/{{key}}", response={200: schemas.EntryWithPeaks, **refusals()})
def get_spectrum(request: HttpRequest, submission_id: UUID, key: str) -> dict[str, Any]:
    spectrum = spectrum_with_key(_own(request, submission_id), key)
    return schemas.shown(
        with_evidence(Spectrum.objects.filter(pk=spectrum.pk)).first() or spectrum, peaks=True
    )


@router.patch(
    f"{OWN}/spectra/{{key}}",
    response={202: schemas.Saved, **refusals(409, 413)},
    operation_id="mend_spectrum",
)
def edit_spectrum(
    request: HttpRequest, submission_id: UUID, key: str, changes: schemas.Cells
) -> Status[dict[str, Any]]:
    """Change the given cells of its row."""
    spectrum = spectrum_with_key(_own(request, submission_id), key)
    warnings = services.edit_entry(signed_in(request), spectrum, changes.cells, despite_warnings=True)
    return Status(202, {"revision": spectrum.version.revision, "warnings": warnings})


@router.delete(f"{OWN}/spectra/{{key}}", response={204: None, **refusals(409)}, operation_id="drop_spectrum")
def remove_spectrum(request: HttpRequest, submission_id: UUID, key: str) -> Status[None]:
    services.remove_entry(signed_in(request), spectrum_with_key(_own(request, submission_id), key))
    return Status(204, None)


@router.post(f"{OWN}/confirmation", response={204: None, **refusals(409)})
def confirm_spectra(request: HttpRequest, submission_id: UUID, seen: schemas.Confirmation) -> Status[None]:
    """Note that an author has looked over the spectra. Submitting does not depend on it."""
    services.confirm_spectra(signed_in(request), _own(request, submission_id), revision=seen.revision)
    return Status(204, None)


@router.get(f"{OWN}/quality", response={200: Quality, **refusals()})
def get_quality(request: HttpRequest, submission_id: UUID) -> Quality:
    """The summary on the admin's approval page."""
    return quality_of(_own(request, submission_id))


@router.get(f"{OWN}/scans", response={200: schemas.ScanPage, **refusals()})
def list_scans(
    request: HttpRequest, submission_id: UUID, file: str, window: Query[Window], mz: schemas.Mz | None = None
) -> dict[str, Any]:
    """The scans of an uploaded file that can stand in a library, or those with a precursor near `mz`."""
    run = Run(_own(request, submission_id), file)
    scans = run.candidates(mz)
    items = [{**scan._asdict(), "scan": run.pick(scan).name} for scan in scans[window.span]]
    return {"items": items, "count": len(scans)}
