"""A researcher's submissions, and starting a new one."""

from django.contrib.auth.decorators import login_required
from django.core.paginator import Paginator
from django.db.models import Exists, OuterRef
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_http_methods, require_safe

from submissions.core.access import own_versions
from submissions.core.kinds import all_kinds
from submissions.core.models import Job
from submissions.core.people import signed_in
from submissions.core.services.drafts import create_submission
from submissions.workspace.forms import NewSubmissionForm
from submissions.workspace.guidance import next_step
from submissions.workspace.pages import go_to, posted, refusal_on, show_form

PER_PAGE = 25


@require_safe
@login_required
def home(request: HttpRequest) -> HttpResponse:
    user = signed_in(request)
    jobs = Job.objects.filter(version=OuterRef("pk"), failed=False, holds_report=True)
    versions = own_versions(user).annotate(has_jobs=Exists(jobs)).select_related("submission__owner")
    page = Paginator(versions.order_by("-updated_at", "-pk"), PER_PAGE).get_page(request.GET.get("page"))
    rows = [
        (
            v,
            next_step(
                v, is_owner=v.submission.owner == user, checking=vars(v)["has_jobs"] or not v.is_checked
            ),
        )
        for v in page
    ]
    return render(request, "workspace/home.html", {"page": page, "rows": rows})


@require_http_methods(["GET", "HEAD", "POST"])
@login_required
def new(request: HttpRequest) -> HttpResponse:
    form = NewSubmissionForm(posted(request), initial={"kind": request.GET.get("kind", "study")})
    if form.is_valid():
        with refusal_on(form):
            return go_to("workspace:overview", create_submission(signed_in(request), **form.cleaned_data))
    return show_form(request, "workspace/new.html", form, kinds=all_kinds())
