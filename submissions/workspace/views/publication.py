"""Submitting, and what the owner can do from then on."""

from datetime import date
from typing import Any

from django.contrib import messages
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from submissions.core.access import visible_groups
from submissions.core.models import State, Version
from submissions.core.people import signed_in
from submissions.core.refusals import NotFound
from submissions.core.services import drafts, holds, workflow
from submissions.core.services.reports import latest_report
from submissions.files.models import Upload
from submissions.workspace.forms import HoldForm, SubmitForm, WithdrawForm
from submissions.workspace.frame import Frame
from submissions.workspace.pages import (
    READ,
    WRITE,
    go_to,
    posted,
    refusal_as_message,
    refusal_on,
    show_form,
    submission_page,
)
from validators.datafiles.rules import EMAIL_ADDRESS, LOCAL_PATH

DONE = {
    "release": "It is public now.",
    "reopen": "It is a draft again. Submit it anew when you have made your changes.",
    "withdraw": "The record is withdrawn.",
}


@submission_page(READ + WRITE)
def submit(request: HttpRequest, version: Version) -> HttpResponse:
    form = SubmitForm(posted(request), version)
    if form.is_valid():
        with refusal_on(form):
            _submit(request, version, form.cleaned_data)
            messages.success(request, "Submitted for review.")
            return go_to("workspace:overview", version)
        version.refresh_from_db()
    frame = Frame(signed_in(request), version, request.path)
    report = latest_report(version)
    context = {
        "version": version,
        "frame": frame,
        "blockers": workflow.blockers(version),
        "local_paths": [f for f in report.findings if f.rule == LOCAL_PATH.id] if report else [],
        "local_path_rule": LOCAL_PATH,
        "addresses": [f for f in report.findings if f.rule == EMAIL_ADDRESS.id] if report else [],
        "address_rule": EMAIL_ADDRESS,
        "distant_date": _distant_release_date(version),
        "unfinished": version.uploads.filter(status=Upload.Status.RECEIVING),
    }
    return show_form(request, "workspace/submit.html", form, **context)


def _distant_release_date(version: Version) -> date | None:
    """The sheet's release date, where that is too far ahead to be the hold date."""
    said = version.sheet_details.get("hold_until")
    day = date.fromisoformat(said) if said else None
    return day if day and day > holds.latest_hold_date() and not version.hold_until else None


@transaction.atomic
def _submit(request: HttpRequest, version: Version, chosen: dict[str, Any]) -> None:
    user = signed_in(request)
    drafts.update_details(user, version, licence=chosen["licence"], based_on=chosen["revision"])
    if "hold_until" in chosen:
        holds.set_hold_date(user, version, chosen["hold_until"])
    options = request.POST.dict()
    workflow.act(user, version, "submit", comment=chosen["comment"], options=options)


@submission_page()
def manage(request: HttpRequest, version: Version) -> HttpResponse:
    versions = list(version.submission.versions.order_by("-number"))
    is_over = version.state in (State.PUBLIC, State.WITHDRAWN, State.REJECTED)
    context = {
        "version": version,
        "versions": versions,
        "actions": workflow.available_actions(signed_in(request), version),
        "hold_form": None if is_over or version.kind.public_on_acceptance else HoldForm(None, version),
        "withdraw_form": WithdrawForm(),
        "groups": visible_groups(signed_in(request)),
        "can_continue": is_over and any(earlier.is_newest_public for earlier in versions),
    }
    return render(request, "workspace/manage.html", context)


@submission_page(WRITE)
def act(request: HttpRequest, version: Version, name: str) -> HttpResponse:
    if name not in DONE:
        raise NotFound
    with refusal_as_message(request):
        workflow.act(signed_in(request), version, name, comment=request.POST.get("comment", ""))
        messages.success(request, DONE[name])
    return go_to("workspace:overview", version)


@submission_page(WRITE)
def hold(request: HttpRequest, version: Version) -> HttpResponse:
    form = HoldForm(request.POST, version)
    if not form.is_valid():
        messages.error(request, "Give the hold date as year-month-day.")
        return go_to("workspace:manage", version)
    with refusal_as_message(request):
        holds.set_hold_date(signed_in(request), version, form.cleaned_data["hold_until"])
        messages.success(
            request, "The hold date is saved." if version.hold_until else "It has no hold date now."
        )
    return go_to("workspace:manage", version)


@submission_page(WRITE)
def new_version(request: HttpRequest, version: Version) -> HttpResponse:
    with refusal_as_message(request):
        draft = drafts.start_new_version(signed_in(request), version)
        messages.success(request, f"This is the private draft of version {draft.number}.")
    return go_to("workspace:overview", version)


@submission_page(WRITE)
def delete(request: HttpRequest, version: Version) -> HttpResponse:
    with refusal_as_message(request):
        drafts.delete_draft(signed_in(request), version)
        messages.success(request, "The draft is deleted.")
        return redirect("workspace:home")
    return go_to("workspace:manage", version)
