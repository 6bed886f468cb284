"""The job queue: records jobs in the database, and sends them to the workers."""

import logging
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any

from celery import current_app
from django.conf import settings
from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils import timezone

from submissions.core.models import Job, Version

log = logging.getLogger(__name__)

QUICK_QUEUE = "celery"
LONG_QUEUE = "unpack"
DERIVE_QUEUE = "derive"
QUEUES = (QUICK_QUEUE, LONG_QUEUE, DERIVE_QUEUE)
RUN_JOB = "submissions.core.tasks.run_job"
SENT_PER_SWEEP = 200
LONGEST_BETWEEN_SENDINGS = timedelta(minutes=10)


@dataclass(frozen=True)
class Task:
    name: str
    queue: str = QUICK_QUEUE
    holds_report: bool = True


CHECK = Task("check")
DERIVE = Task("derive", DERIVE_QUEUE, holds_report=False)
DERIVE_REQUIRED = Task("derive-required", DERIVE_QUEUE)


@dataclass(frozen=True)
class Handler:
    run: Callable[[Job], None]
    """Must do no harm when it runs twice."""
    give_up: Callable[[Job], None] | None = None
    """Tells the user, once the job has crashed too often or has waited too long."""
    holds_report: bool = True


handlers: dict[str, Handler] = {}


def handle(task: Task, run: Callable[[Job], None], give_up: Callable[[Job], None] | None = None) -> None:
    handlers[task.name] = Handler(run, give_up, task.holds_report)


@transaction.atomic
def enqueue(
    task: Task, version: Version | None = None, subject: str = "", payload: Mapping[str, Any] | None = None
) -> None:
    """Record a job in the caller's transaction. Queuing it again while it waits changes nothing."""
    defaults = {
        "queue": task.queue,
        "holds_report": task.holds_report,
        "payload": payload or {},
        "send_at": _next_sending(),
    }
    job, created = Job.objects.select_for_update().get_or_create(
        task=task.name, version=version, subject=subject, defaults=defaults
    )
    if created:
        transaction.on_commit(lambda: send([job]))
    elif job.failed or job.holds_report != task.holds_report:
        retry(job)
    if job.lease is not None and not job.again:
        Job.objects.filter(pk=job.pk).update(again=True)


def schedule(task: Task, when: datetime) -> None:
    """See that a job of the whole site is queued, at `when` unless it already is."""
    defaults = {"queue": task.queue, "not_before": when, "send_at": when}
    job, _ = Job.objects.get_or_create(task=task.name, version=None, subject="", defaults=defaults)
    if job.failed:
        # Upkeep must not end for good with one bad run. The error stays for the admins to see.
        Job.objects.filter(pk=job.pk, failed=True).update(failed=False, strikes=0, **defaults)


def retry(job: Job) -> None:
    """Give a failed or waiting job a fresh start."""
    Job.objects.filter(pk=job.pk).update(
        failed=False,
        is_refused=False,
        holds_report=handlers[job.task].holds_report if job.task in handlers else True,
        strikes=0,
        delays=0,
        error="",
        not_before=timezone.now(),
        send_at=_next_sending(),
    )
    transaction.on_commit(lambda: send([job]))


def send(jobs: Iterable[Job]) -> None:
    try:
        for job in jobs:
            # A check that hangs would renew its lease for ever. Unpacking may rightly take days.
            limit = None if job.queue == LONG_QUEUE else settings.METABOPORT_CHECK_SECONDS
            current_app.send_task(
                RUN_JOB, args=[job.pk], queue=job.queue, time_limit=limit, retry=False, ignore_result=True
            )
    except Exception as error:  # The work is on record, so no failure of any broker may fail the caller.
        log.warning("The broker took no message (%s). The sweeper will send it again.", error)


def due_jobs() -> QuerySet[Job]:
    """The jobs that a worker may take now."""
    now = timezone.now()
    return Job.objects.filter(
        Q(leased_until=None) | Q(leased_until__lte=now), failed=False, not_before__lte=now
    )


def send_overdue() -> None:
    """Queue again whatever a dead worker or a flushed broker lost, and whatever has waited enough."""
    now = timezone.now()
    overdue = due_jobs().filter(send_at__lte=now).only("queue", "not_before").order_by("id")
    for queue in QUEUES:
        jobs = list(overdue.filter(queue=queue)[:SENT_PER_SWEEP])
        for job in jobs:
            # Behind hours of unpacking, a steady pace would pile up copies of every waiting message.
            patience = min((now - job.not_before) / 4, LONGEST_BETWEEN_SENDINGS)
            overdue.filter(pk=job.pk).update(send_at=max(_next_sending(), now + patience))
        send(jobs)


def report_is_pending(version: Version) -> bool:
    """Whether the report is still to come."""
    return not version.is_checked or version.jobs.filter(failed=False, holds_report=True).exists()


def _next_sending() -> datetime:
    return timezone.now() + timedelta(seconds=settings.METABOPORT_LEASE_SECONDS)
