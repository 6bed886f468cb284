"""Handing a submission over, putting it into a group, and starting another from it."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from submissions.core.access import standing
from submissions.core.models import Version
from submissions.core.people import signed_in
from submissions.core.services import drafts, ownership
from submissions.workspace.pages import WRITE, chosen_group, go_to, refusal_as_message, submission_page


def _back(request: HttpRequest, version: Version) -> HttpResponse:
    if standing(signed_in(request), version).is_insider:
        return go_to("workspace:manage", version)
    return redirect("workspace:home")


@submission_page(WRITE)
def hand_over(request: HttpRequest, version: Version) -> HttpResponse:
    with refusal_as_message(request):
        ownership.hand_over(signed_in(request), version, request.POST.get("email", ""))
        messages.success(request, f"{version.submission.owner} owns it now.")
    return _back(request, version)


@submission_page(WRITE)
def set_group(request: HttpRequest, version: Version) -> HttpResponse:
    with refusal_as_message(request):
        ownership.set_group(signed_in(request), version, chosen_group(request.POST))
        messages.success(request, f"It belongs to {version.submission.group or 'no group'} now.")
    return _back(request, version)


@submission_page(WRITE)
def start_from(request: HttpRequest, version: Version) -> HttpResponse:
    with refusal_as_message(request):
        version = drafts.start_from(signed_in(request), version)
        messages.success(
            request, "This new draft has the people and the methods of the other, and none of its data."
        )
    return go_to("workspace:overview", version)
