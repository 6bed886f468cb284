"""What the Import pages of all kinds do alike."""

from collections.abc import Callable, Mapping
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django_htmx.http import HttpResponseClientRedirect

from submissions.core.models import Version
from submissions.core.people import signed_in
from submissions.core.refusals import Conflict, TooLarge
from submissions.files.imports import services
from submissions.files.models import Import


def choose_from_form(request: HttpRequest, version: Version, choices: Mapping[str, str]) -> HttpResponse:
    is_confirmed = request.POST.get("action") == "import"
    try:
        services.choose(signed_in(request), version, choices, confirm=is_confirmed)
    except (Conflict, TooLarge) as refusal:
        messages.error(request, str(refusal))
    return redirect(request.path + "?after=import" * is_confirmed)


def show_import(
    request: HttpRequest, version: Version, template: str, context_of: Callable[[Import], dict[str, Any]]
) -> HttpResponse:
    was_asked = request.GET.get("after") == "import"
    # After an import the page shows its outcome, and does not read the files again.
    done = Import.objects.filter(version=version, status=Import.Status.READY, proposal={}, error="")
    state = done.exclude(imported_at=None).first() if was_asked else None
    state = state or services.current_import(signed_in(request), version)
    is_busy = state.status != Import.Status.READY
    if request.headers.get("HX-Trigger") == "import-progress" and not is_busy:
        return HttpResponseClientRedirect(request.get_full_path())
    context = {
        "version": version,
        "state": state,
        "is_busy": is_busy,
        "proposal": state.proposal,
        "was_refused": was_asked,
    }
    return render(request, template, context | context_of(state))
