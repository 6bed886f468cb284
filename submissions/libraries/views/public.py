"""The pages that need no account. A list of peaks is too long for an address, so they also take POST."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_http_methods, require_safe

from submissions.core.access import public_versions, published_version
from submissions.core.models import State
from submissions.core.refusals import Invalid, NotFound
from submissions.libraries.exports import spectrum_response, template_response
from submissions.libraries.identifiers import accession_in, public_spectrum
from submissions.libraries.search.forms import SearchForm
from submissions.libraries.search.similar import read_query, similar_spectra
from submissions.libraries.views.context import one_spectrum
from submissions.workspace.pages import READ, WRITE, show_form
from validators.library.kind import KIND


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
    context = one_spectrum(request, found, public=True) | {"is_removed": is_removed}
    return render(request, "libraries/spectrum.html", context)


@require_safe
def download(request: HttpRequest, reference: str, name: str) -> HttpResponse:
    return spectrum_response(public_spectrum(reference), name)


@require_http_methods([*READ, *WRITE])
def search(request: HttpRequest) -> HttpResponse:
    asked = request.POST if request.method == "POST" else request.GET
    form = SearchForm(asked if "peaks" in asked else None)
    libraries = public_versions().filter(is_newest_public=True, submission__kind=KIND.name)
    context: dict[str, Any] = {"libraries": libraries.count()}
    if form.is_valid():
        try:
            query = read_query(form.cleaned_data["peaks"])
            context |= {"query": query, "hits": similar_spectra(query.peaks, **form.given("peaks"))}
        except Invalid as refusal:
            form.add_error("peaks", str(refusal))
    return show_form(request, "libraries/search.html", form, **context)


@require_safe
def template(request: HttpRequest) -> HttpResponse:
    return template_response()
