import hashlib
import json
from typing import Any

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render

from submissions.core.models import Version
from submissions.core.people import signed_in
from submissions.core.refusals import Conflict, Invalid, NotFound, Refusal
from submissions.core.services import drafts
from submissions.peak_tables.metadata import LABELS, Replicates, blockers
from submissions.workspace.pages import READ, WRITE, submission_page
from validators.study.vocabularies import ORGANISMS


@submission_page()
def replicates(request: HttpRequest, version: Version) -> HttpResponse:
    context = {"version": version, "state": _state(version), "labels": LABELS, "organisms": ORGANISMS}
    return render(request, "peak_tables/replicates.html", context)


@submission_page(READ + WRITE)
def grid(request: HttpRequest, version: Version) -> HttpResponse:
    """What the grid loads as files arrive, and where it saves without leaving the page."""
    state = _state(version)
    if request.method != "POST":
        return JsonResponse(state)
    try:
        sent = _sent(request)
        if sent.pop("seen", None) != state["seen"]:
            raise Conflict(
                "Somebody else has changed the metadata meanwhile. Copy what you need, then reload."
            )
        drafts.set_metadata(signed_in(request), version, sent, replacing=version.metadata)
    except Refusal as refusal:
        return JsonResponse({"detail": str(refusal)}, status=refusal.status)
    return JsonResponse(_state(version))


def _sent(request: HttpRequest) -> dict[str, Any]:
    try:
        return dict(json.loads(request.body))
    except (ValueError, TypeError, RecursionError):
        raise Invalid("The request is not a JSON object.") from None


def _state(version: Version) -> dict[str, Any]:
    if version.submission.kind != "peak-tables":
        raise NotFound
    rows = Replicates(version)
    return {
        "seen": hashlib.sha256(json.dumps(version.metadata, sort_keys=True).encode()).hexdigest(),
        "columns": rows.columns,
        "replicates": rows.to_json(),
        "blockers": blockers(version),
    }
