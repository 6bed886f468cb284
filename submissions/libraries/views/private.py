"""Looking over a library that is not public."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from submissions.core.models import Version
from submissions.core.people import signed_in
from submissions.libraries.access import library
from submissions.libraries.entries.services import confirm_spectra
from submissions.libraries.evidence import with_evidence
from submissions.libraries.exports import spectrum_response
from submissions.libraries.identifiers import spectrum_with_key
from submissions.libraries.views.context import listing, one_spectrum
from submissions.workspace.frame import Frame
from submissions.workspace.pages import READ, WRITE, go_to, refusal_as_message, submission_page
from validators.library.spectra.peaks import MOST_PASTED_PEAKS


@submission_page()
def review(request: HttpRequest, version: Version) -> HttpResponse:
    frame = Frame(signed_in(request), library(version), request.path)
    context = {"version": version, "frame": frame, "can_edit": frame.who.can_edit}
    return render(request, "libraries/review.html", context | listing(request, version, public=False))


@submission_page(WRITE)
def confirm(request: HttpRequest, version: Version) -> HttpResponse:
    seen = request.POST.get("revision") == str(version.revision)
    with refusal_as_message(request):
        confirm_spectra(signed_in(request), library(version), revision=version.revision if seen else 0)
        return go_to("workspace:submit", version)
    return go_to("libraries:review", version)


@submission_page(READ + WRITE, reviewers=True)
def spectrum(request: HttpRequest, version: Version, key: str) -> HttpResponse:
    found = spectrum_with_key(version, key)
    pasted = found.peaks.strongest(MOST_PASTED_PEAKS).pairs()
    context = {
        "evident": with_evidence(version.spectra.filter(pk=found.pk)).first(),
        "previous": version.spectra.filter(place__lt=found.place).last(),
        "next": version.spectra.filter(place__gt=found.place).first(),
        "peak_text": "\n".join(f"{mz:.5f} {intensity:.6g}" for mz, intensity in pasted),
    }
    return render(request, "libraries/private.html", context | one_spectrum(request, found, public=False))


@submission_page(reviewers=True)
def download(request: HttpRequest, version: Version, key: str, name: str) -> HttpResponse:
    return spectrum_response(spectrum_with_key(version, key), name)
