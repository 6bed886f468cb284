"""The review page of one submission, and what it loads."""

from functools import lru_cache

from django import forms
from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse

from submissions.core.access import deciders
from submissions.core.models import State, Version, Waiver
from submissions.core.people import signed_in
from submissions.core.services import workflow
from submissions.core.services.reports import latest_report
from submissions.files.storage.blobs import scans_of
from submissions.files.tree import subfolders
from submissions.review.changes import changes_since, earlier_submissions
from submissions.review.comments import reads_notes, visible_threads
from submissions.review.overlay import Points, overlay
from submissions.review.queue import require_staff
from submissions.workspace.findings import report_items
from submissions.workspace.forms import paragraphs
from submissions.workspace.frame import Frame
from submissions.workspace.pages import (
    READ,
    WRITE,
    go_back,
    go_to,
    posted,
    refusal_as_message,
    refusal_on,
    show_form,
    submission_page,
)
from validators.datafiles.index import chromatogram

RUNS_PER_PLOT = 48
POINTS_PER_RUN = 400
LISTED = 12
DECISIONS = {"accept": "Accepted.", "request-changes": "Sent back to the authors.", "reject": "Rejected."}


class DecisionForm(forms.Form):
    decision = forms.ChoiceField(choices=DECISIONS)
    comment = paragraphs(
        "Message to the authors", rows=4, required=False, help_text="Needed unless you accept."
    )
    # What is typed outlasts the swap of the form at the end of a check.
    comment.widget.attrs["hx-preserve"] = True
    revision = forms.IntegerField()

    def clean_comment(self) -> str:
        comment: str = self.cleaned_data["comment"]
        if not comment and self.cleaned_data.get("decision") != "accept":
            raise forms.ValidationError("Tell the authors why.")
        return comment


@submission_page(READ + WRITE)
def submission(request: HttpRequest, version: Version) -> HttpResponse:
    user, form = signed_in(request), DecisionForm(posted(request), use_required_attribute=False)
    require_staff(user)
    if form.is_valid():
        with refusal_on(form):
            decision = form.cleaned_data.pop("decision")
            workflow.act(user, version, decision, options=request.POST.dict(), **form.cleaned_data)
            is_due = version.state == State.ACCEPTED and version.hold_has_passed
            messages.success(request, DECISIONS[decision] + " It becomes public now." * is_due)
            return go_to("review:submission", version)
        version.refresh_from_db()
    frame, report = Frame(user, version, request.path), latest_report(version)
    threads = visible_threads(user, version)
    context = {
        "version": version,
        "frame": frame,
        "report": report,
        "items": report_items(version, report) if report else [],
        "actions": workflow.available_actions(user, version),
        "blockers": workflow.blockers(version),
        "deciders": deciders(version).order_by("name"),
        "waivers": version.waivers.select_related("requested_by", "decided_by"),
        "asks_exception": version.waivers.filter(status=Waiver.Status.REQUESTED, is_needed=True).exists(),
        "has_changes": earlier_submissions(version).exists(),
        "threads": threads,
        "open_threads": sum(thread.resolved_at is None for thread in threads),
        "cover_note": version.submission.events.filter(
            action="submit", version_number=version.number
        ).first(),
        "reads_notes": reads_notes(frame.who),
        "tables": version.tables.all()[:LISTED],
        "folders": subfolders(version.files.all())[:LISTED],
        "files": version.files.filter(folder="").defer("origins")[:LISTED],
        "events": version.submission.events.select_related("actor")[:LISTED],
    }
    return show_form(request, "review/submission.html", form, **context)


@submission_page(WRITE)
def assign(request: HttpRequest, version: Version) -> HttpResponse:
    user, chosen = signed_in(request), request.POST.get("assignee", "")
    require_staff(user)
    assignee = next((person for person in deciders(version) if str(person.pk) == chosen), None)
    if chosen and assignee is None:
        messages.error(request, "That person may not decide on this submission. A library needs an admin.")
    else:
        with refusal_as_message(request):
            # Claim sends none, since it is offered only for what nobody has.
            seen = request.POST.get("seen", "")
            workflow.assign(
                user, version, assignee, seen=[int(seen) if seen.isdecimal() and len(seen) < 19 else None]
            )
    return go_back(request, "review:submission", version)


@submission_page()
def changes(request: HttpRequest, version: Version) -> HttpResponse:
    earlier = list(earlier_submissions(version))
    since = next(
        (s for s in earlier if str(s.pk) == request.GET.get("since")), earlier[0] if earlier else None
    )
    context = {"version": version, "earlier": earlier, "changes": since and changes_since(version, since)}
    return render(request, "review/changes.html", context)


@submission_page()
def chromatograms(request: HttpRequest, version: Version) -> HttpResponse:
    runs = version.files.filter(blob__facts__spectra__gt=1).exclude(blob__facts__format__in=["mgf", "imzML"])
    page = Paginator(runs.values_list("path", "blob"), RUNS_PER_PLOT).get_page(request.GET.get("page"))
    plot = overlay({path: _chromatogram(sha256) for path, sha256 in page})
    context = {"plot": plot, "page": page, "run_url": reverse("workspace:file", args=[version.submission_id])}
    return render(request, "review/parts/chromatograms.html", context)


@lru_cache(maxsize=10 * RUNS_PER_PLOT)
def _chromatogram(sha256: str) -> Points:
    return chromatogram(scans_of(sha256), POINTS_PER_RUN)
