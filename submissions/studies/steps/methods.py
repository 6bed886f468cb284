"""Taking a group's methods into a study, and giving it a study's."""

from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.template.defaultfilters import pluralize

from submissions.core.access import own_groups
from submissions.core.models import Version
from submissions.core.people import signed_in
from submissions.groups.models import Method
from submissions.studies import methods
from submissions.studies.access import study_page
from submissions.studies.steps.progress import SAMPLES, step_url
from submissions.workspace.pages import WRITE, numbers_in, refusal_as_message


def offer(request: HttpRequest, kind: str) -> dict[str, Any]:
    user = signed_in(request)
    return {
        "methods": methods.offered_methods(user, kind),
        "groups": own_groups(user) if kind == Method.Kind.PROTOCOL else (),
    }


@study_page(WRITE)
def use(request: HttpRequest, version: Version) -> HttpResponse:
    with refusal_as_message(request):
        methods.use_methods(signed_in(request), version, numbers_in(request.POST, "method"))
        messages.success(request, "Copied into this study. A later change in the group does not alter it.")
    return redirect(step_url(version, SAMPLES if request.POST.get("step") == SAMPLES else "protocols"))


@study_page(WRITE)
def save(request: HttpRequest, version: Version) -> HttpResponse:
    with refusal_as_message(request):
        group_id = [*numbers_in(request.POST, "group"), 0][0]
        count = methods.save_to_group(signed_in(request), version, group_id, request.POST.get("name", ""))
        messages.success(request, f"The group has {count} new method{pluralize(count)}.")
    return redirect(step_url(version, "protocols"))
