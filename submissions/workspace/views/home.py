"""A researcher's submissions, and starting a new one."""

from typing import Any

from django.contrib.auth.decorators import login_required
from django.core.paginator import Paginator
from django.db.models import Q, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_http_methods, require_safe

from submissions.core.access import own_groups, own_versions, public_versions, standing
from submissions.core.kinds import all_kinds
from submissions.core.models import Version
from submissions.core.people import User, signed_in
from submissions.core.services.drafts import create_submission
from submissions.core.text import storable
from submissions.workspace.forms import NewSubmissionForm
from submissions.workspace.frame import Frame
from submissions.workspace.guidance import NextStep, next_step
from submissions.workspace.pages import chosen_group, go_to, posted, refusal_on, show_form

PER_PAGE = 25
FEW = 8


@require_safe
@login_required
def home(request: HttpRequest) -> HttpResponse:
    user = signed_in(request)
    return render(
        request,
        "workspace/home.html",
        submission_list(request, own_versions(user)) | {"groups": own_groups(user)},
    )


def submission_list(request: HttpRequest, among: QuerySet[Version]) -> dict[str, Any]:
    """A page of submissions, each with its next step."""
    user = signed_in(request)
    versions = among.select_related("submission__owner", "submission__group").order_by("-updated_at", "-pk")
    query = storable(request.GET.get("q", "")).strip()
    found = versions.filter(Q(title__icontains=query) | Q(submission__accession__iexact=query))
    page = Paginator(found, PER_PAGE).get_page(request.GET.get("page"))
    earlier = public_versions().filter(is_newest_public=True, is_current=False)
    public = {
        one.submission_id: one for one in earlier.filter(submission__in=[v.submission_id for v in page])
    }
    return {
        "page": page,
        "rows": [(version, _next_step(user, version), public.get(version.submission_id)) for version in page],
        "query": query,
        "offers_search": bool(query) or page.paginator.count > FEW,
    }


def _next_step(user: User, version: Version) -> NextStep:
    """The next step. Only in a draft does it depend on the content, which costs queries."""
    if version.is_editable:
        return Frame(user, version, "").next_step
    is_owner = (
        standing(user, version).is_owner if version.submission.group_id else version.submission.owner == user
    )
    return next_step(version, is_owner=is_owner, checking=False)


@require_http_methods(["GET", "HEAD", "POST"])
@login_required
def new(request: HttpRequest) -> HttpResponse:
    form = NewSubmissionForm(posted(request), initial={"kind": request.GET.get("kind", "study")})
    user, group_id = signed_in(request), chosen_group(request.GET)
    if form.is_valid():
        with refusal_on(form):
            return go_to(
                "workspace:overview", create_submission(user, group_id=group_id, **form.cleaned_data)
            )
    return show_form(
        request, "workspace/new.html", form, kinds=all_kinds(), groups=own_groups(user), group_id=group_id
    )
