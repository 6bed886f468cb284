"""The pages that need no account. A list of peaks is too long for an address, so they also take POST."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_http_methods, require_safe

from submissions.core.access import public_versions, published_version
from submissions.core.models import State
from submissions.core.refusals import Invalid, NotFound
from submissions.libraries.exports import spectrum_response, template_response
from submissions.libraries.identifiers import accession_in, public_spectra, public_spectrum
from submissions.libraries.models import Spectrum
from submissions.libraries.search.forms import SearchForm
from submissions.libraries.search.index import public_libraries
from submissions.libraries.search.similar import read_query, similar_spectra
from submissions.libraries.views.context import one_spectrum
from submissions.workspace.pages import READ, WRITE, show_form
from validators.library.columns import ALL_COLUMNS
from validators.library.spectra.scoring import COSINE, METHODS

SHOWN_PEAKS = 6


@require_http_methods([*READ, *WRITE])
def spectrum(request: HttpRequest, reference: str) -> HttpResponse:
    try:
        found = public_spectrum(reference)
    except NotFound:
        version = published_version(accession_in(reference), or_withdrawn=True)
        if version.state != State.WITHDRAWN:
            raise
        return redirect("catalog:record", version.accession)
    newest = public_versions().filter(submission=found.version.submission_id, is_newest_public=True)
    is_removed = not newest.filter(spectra__number=found.number).exists()
    context = one_spectrum(request, found, public=True) | {
        "is_removed": is_removed,
        "earlier": _earlier_state(found),
    }
    return render(request, "libraries/spectrum.html", context)


def _earlier_state(spectrum: Spectrum) -> Spectrum | None:
    """The entry in the last version that described it otherwise."""
    version, entry = spectrum.version, spectrum.annotation
    states = public_spectra().filter(version__submission=version.submission_id, number=spectrum.number)
    for earlier in states.filter(version__number__lt=version.number).order_by("-version__number"):
        was = earlier.annotation
        if any(
            was.known(name) != entry.known(name)
            for name in ALL_COLUMNS
            if name not in ("FILENAME", "EXTRACTSCAN")
        ):
            return earlier
    return None


@require_safe
def download(request: HttpRequest, reference: str, name: str) -> HttpResponse:
    return spectrum_response(public_spectrum(reference), name)


@require_http_methods([*READ, *WRITE])
def search(request: HttpRequest) -> HttpResponse:
    asked = request.POST if request.method == "POST" else request.GET
    form = SearchForm(asked if "peaks" in asked else None)
    context: dict[str, Any] = {"libraries": public_libraries().count()}
    if form.is_valid():
        try:
            query = read_query(form.cleaned_data["peaks"])
            context |= {"query": query, "read": query.peaks.strongest(SHOWN_PEAKS).pairs()}
            context["hits"] = similar_spectra(query, **form.given("peaks"))
            context["method"] = METHODS[form.cleaned_data["method"] or COSINE]
        except Invalid as refusal:
            form.add_error("peaks", str(refusal))
    return show_form(request, "libraries/search.html", form, **context)


@require_safe
def template(request: HttpRequest) -> HttpResponse:
    return template_response()
