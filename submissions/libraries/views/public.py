from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from submissions.libraries.identifiers import public_spectrum


@require_safe
def spectrum(request: HttpRequest, reference: str) -> HttpResponse:
    found = public_spectrum(reference)
    return render(request, "libraries/spectrum.html", {"spectrum": found, "version": found.version})
