"""The admins' page of background jobs."""

from django.contrib import messages
from django.core.paginator import Paginator
from django.db.models import Q, QuerySet
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone
from django.views.decorators.http import require_POST

from portal.accounts.access import SignedInRequest, admin_required
from portal.operations import services
from portal.operations.health import service_states
from submissions.core.jobs import queue
from submissions.core.jobs.stalls import stalled_queues
from submissions.core.mail import dismiss_mail
from submissions.core.models import Job
from submissions.core.refusals import Refusal


def jobs_by_state() -> dict[str, QuerySet[Job]]:
    now, live = timezone.now(), Job.objects.filter(failed=False)
    return {
        "failed": Job.objects.filter(Q(failed=True) | Q(is_refused=True)),
        "running": live.filter(leased_until__gt=now),
        "waiting": queue.due_jobs(),
        "scheduled": live.filter(not_before__gt=now, is_refused=False).exclude(leased_until__gt=now),
    }


@admin_required
def list_jobs(request: SignedInRequest) -> HttpResponse:
    jobs = jobs_by_state()
    counts = {state: found.count() for state, found in jobs.items()}
    state = request.GET.get("state", "")
    if state not in jobs:
        state = next((state for state, count in counts.items() if count), "failed")
    shown = jobs[state].select_related("version__submission").order_by("not_before", "pk")
    context = {
        "state": state,
        "counts": counts,
        "page": Paginator(shown, 50).get_page(request.GET.get("page")),
        "services": service_states(),
        "seems_stalled": stalled_queues(),
    }
    return render(request, "operations/jobs.html", context)


@require_POST
@admin_required
def retry_job(request: SignedInRequest, job_id: int) -> HttpResponse:
    try:
        services.retry_job(request.user, job_id)
        messages.success(request, "The job is queued again.")
    except Refusal as refusal:
        messages.info(request, str(refusal))
    return redirect(reverse("operations:jobs", query=request.GET))


@require_POST
@admin_required
def dismiss_job(request: SignedInRequest, job_id: int) -> HttpResponse:
    try:
        dismiss_mail(job_id)
        messages.success(request, "The mail is dismissed, and will not be sent.")
    except Refusal as refusal:
        messages.info(request, str(refusal))
    return redirect(reverse("operations:jobs", query=request.GET))
