"""Running one job under a lease, and recording how it ended."""

import logging
import os
import threading
import time
import uuid
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from datetime import datetime, timedelta

from django.conf import settings
from django.db import InterfaceError, OperationalError, connection, transaction
from django.db.models import Exists, F, Q, QuerySet
from django.utils import timezone

from submissions.core.jobs.activity import note_activity
from submissions.core.jobs.queue import LONG_QUEUE, due_jobs, handlers, send
from submissions.core.models import Job

log = logging.getLogger(__name__)

STRIKES = 3
OUTAGE_WAIT = 30
# About ten minutes. What fails for longer may be no outage, such as an object that the store has lost.
SILENT_DELAYS = 24
LONGEST_WAIT = 3600
SECONDS_TO_RECORD = 600
WORKER_VARIABLE = "METABOPORT_WORKER_ID"
DATABASE_AWAY = (OperationalError, InterfaceError)
# No fault of the job: the database, the store or the mail server is away, or the disk is full.
OUTAGES = (*DATABASE_AWAY, OSError)


class Postponed(Exception):
    """The job cannot be done yet and has told the user so. The report does not wait for it."""


class Refused(Exception):
    """Another server refuses the job until an admin acts. It is listed as failed, and still tried again."""


class Undeliverable(Exception):
    """No further try could succeed. The job is listed as failed."""


@contextmanager
def database_outage_as_os_error() -> Iterator[None]:
    """Raise a database outage as `OSError`, since the engine would report it as its own bug."""
    try:
        yield
    except DATABASE_AWAY as outage:
        raise ConnectionError(str(outage)) from outage


def run(job_id: int) -> None:
    job = _claim(job_id)
    if job is None:
        return
    note_activity(job.queue)
    if job.strikes > STRIKES:
        _record(lambda: _give_up(job, job.error or "The worker died each time that it ran this job."))
        return
    context = {"job": str(job), "submission": str(job.version.submission_id) if job.version else None}
    try:
        with _lease_renewed(job):
            handlers[job.task].run(job)
    except Postponed as reason:
        message = str(reason)
        _record(lambda: _delay(job, message, LONGEST_WAIT, holds_report=False))
    except Refused as refusal:
        message = _described(refusal)
        log.warning("A job is refused: %s", message, extra=context)
        _record(lambda: _delay(job, message, LONGEST_WAIT, holds_report=False, is_refused=True))
    except Undeliverable as refusal:
        message = _described(refusal)
        log.warning("A job has failed: %s", message, extra=context)
        _record(lambda: _give_up(job, message))
    except Exception as error:
        message = _described(error)
        # A helper process that dies is a crash, though Python counts that among the system's errors.
        if isinstance(error, OUTAGES) and not isinstance(error, ChildProcessError):
            log.warning("A job must wait: %s", message, extra=context)
            _record(lambda: _sit_out(job, message))
            return
        log.exception("A job crashed.", extra=context)
        _record(lambda: _give_up(job, message) if job.strikes >= STRIKES else _release(job, error=message))
    else:
        log.info("A job is done.", extra=context)
        _record(lambda: _finish(job))


def run_all() -> None:
    """Do all work that is due in this process, for when no worker is running."""
    while due := list(claimable_jobs()):
        for job in sorted(due, key=lambda job: (job.queue != LONG_QUEUE, job.pk)):
            run(job.pk)


def requeue_interrupted(worker: str) -> None:
    """Put back the jobs of a worker that was stopped on purpose. That was no crash, so it is not counted."""
    Job.objects.filter(worker=worker, lease__isnull=False, strikes__gt=0).update(
        lease=None, leased_until=None, started_at=None, strikes=F("strikes") - 1, send_at=timezone.now()
    )


def _held(job: Job) -> QuerySet[Job]:
    """The job's row, unless it is gone or another worker has taken it over."""
    return Job.objects.filter(pk=job.pk, lease=job.lease)


def claimable_jobs() -> QuerySet[Job]:
    """Last tries take turns, or a job that kills its machine would take its neighbour down each time."""
    last_tries = Job.objects.filter(strikes=STRIKES, leased_until__gt=timezone.now())
    return due_jobs().exclude(Q(strikes=STRIKES - 1) & Exists(last_tries))


def _claim(job_id: int) -> Job | None:
    lease, end = uuid.uuid4(), _lease_end()
    claimable_jobs().filter(pk=job_id).update(
        lease=lease,
        leased_until=end,
        send_at=end,
        worker=os.environ.get(WORKER_VARIABLE, ""),
        started_at=timezone.now(),
        again=False,
        # The strike is counted beforehand, since a worker that is killed cannot count it afterwards.
        strikes=F("strikes") + 1,
    )
    return Job.objects.select_related("version__submission").filter(pk=job_id, lease=lease).first()


@contextmanager
def _lease_renewed(job: Job) -> Iterator[None]:
    done = threading.Event()

    def renew() -> None:
        while not done.wait(settings.METABOPORT_LEASE_SECONDS / 3):
            with suppress(*DATABASE_AWAY):
                _held(job).update(leased_until=_lease_end())
            connection.close()

    renewer = threading.Thread(target=renew, daemon=True)
    renewer.start()
    try:
        yield
    finally:
        done.set()
        renewer.join()


def _record(outcome: Callable[[], None]) -> None:
    """Wait for the database, so that an outage does not look like a dead worker."""
    deadline = time.monotonic() + SECONDS_TO_RECORD
    while True:
        try:
            with transaction.atomic():
                outcome()
            return
        except DATABASE_AWAY:
            if time.monotonic() > deadline:
                raise
            connection.close()
            time.sleep(1)


def _finish(job: Job) -> None:
    row = _held(job).select_for_update().first()
    if row is None:
        return
    if row.again:
        _release(job, strikes=0, delays=0, error="")
    else:
        row.delete()


def _release(job: Job, **changes: object) -> None:
    _held(job).update(lease=None, leased_until=None, started_at=None, **changes)
    if "not_before" not in changes:
        transaction.on_commit(lambda: send([job]))


def _delay(job: Job, message: str, longest: int, *, holds_report: bool, is_refused: bool = False) -> None:
    when = timezone.now() + timedelta(seconds=min(2 ** min(job.delays, 20), longest))
    _release(
        job,
        not_before=when,
        send_at=when,
        strikes=job.strikes - 1,
        delays=job.delays + 1,
        error=message,
        holds_report=holds_report,
        is_refused=is_refused,
    )


def _sit_out(job: Job, message: str) -> None:
    """Keep trying for as long as it takes, but do not leave the user waiting for a report in silence."""
    beyond = job.delays - SILENT_DELAYS
    if beyond >= 0:
        _tell_user(job)
    longest = min(OUTAGE_WAIT * max(1, beyond), LONGEST_WAIT)
    _delay(job, message, longest, holds_report=job.holds_report and beyond < 0)


def _tell_user(job: Job) -> None:
    """Call it before touching the job's row: it locks the version, which everyone locks before a job."""
    handler = handlers.get(job.task)
    if handler and handler.give_up and _held(job).exists():
        try:
            with transaction.atomic():
                handler.give_up(job)
        except DATABASE_AWAY:
            raise
        except Exception:
            log.exception("The failure of a job could not be reported.", extra={"job": str(job)})


def _give_up(job: Job, message: str) -> None:
    _tell_user(job)
    if _held(job).filter(again=True).exists():
        _release(job, strikes=0)
    else:
        _held(job).update(lease=None, leased_until=None, started_at=None, failed=True, error=message)


def _lease_end() -> datetime:
    return timezone.now() + timedelta(seconds=settings.METABOPORT_LEASE_SECONDS)


def _described(error: Exception) -> str:
    return f"{type(error).__name__}: {error}".encode(errors="replace").decode().replace("\0", "")[:2000]
