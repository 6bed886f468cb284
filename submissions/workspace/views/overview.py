"""The pages that only show a submission."""

from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django_htmx.http import trigger_client_event

from submissions.core.models import State, Version
from submissions.core.people import signed_in
from submissions.files.models import StoredTable
from submissions.workspace.frame import Frame
from submissions.workspace.pages import submission_page

EVENTS_PER_PAGE = 20


@submission_page()
def overview(request: HttpRequest, version: Version) -> HttpResponse:
    events = version.submission.events.select_related("actor")
    is_turned_down = version.state in (State.CHANGES_REQUESTED, State.REJECTED)
    context = {
        "version": version,
        "page": Paginator(events, EVENTS_PER_PAGE).get_page(request.GET.get("page")),
        "decision": is_turned_down and events.filter(action__in=["request-changes", "reject"]).first(),
    }
    return render(request, "workspace/overview.html", context)


@submission_page()
def status(request: HttpRequest, version: Version) -> HttpResponse:
    """The frame's live parts, if they have changed since the page at `path` last `seen` them."""
    frame = Frame(signed_in(request), version, request.GET.get("path", ""))
    if frame.stamp == request.GET.get("seen"):
        return HttpResponse(status=204)
    response = render(request, "workspace/parts/status_update.html", {"version": version, "frame": frame})
    return trigger_client_event(response, "status-changed")


@submission_page(reviewers=True)
def preview(request: HttpRequest, version: Version) -> HttpResponse:
    context = {"version": version, "exports": version.kind.exports(version)}
    return render(request, "workspace/preview.html", context)


@submission_page()
def tables(request: HttpRequest, version: Version) -> HttpResponse:
    page = Paginator(version.tables.all(), 100).get_page(request.GET.get("page"))
    removed = StoredTable.with_removed.filter(version=version, is_removed=True).defer("date_cells")
    return render(request, "workspace/tables.html", {"version": version, "page": page, "removed": removed})
