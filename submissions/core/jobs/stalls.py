"""Finding a queue that has work to do and does none."""

from datetime import timedelta

from django.conf import settings
from django.utils import timezone

from submissions.core.jobs.activity import last_activity
from submissions.core.jobs.queue import QUEUES, QUICK_QUEUE
from submissions.core.jobs.runner import claimable_jobs
from submissions.core.models import Job


def stalled_queues() -> list[str]:
    return [queue for queue in QUEUES if is_stalled(queue)]


def is_stalled(queue: str) -> bool:
    now = timezone.now()
    since = now - timedelta(seconds=settings.METABOPORT_STALL_SECONDS)
    active = last_activity(queue)
    # A lease that ended lately belongs to a worker that died lately, whose job is about to be sent again.
    if (active and active > since) or Job.objects.filter(queue=queue, leased_until__gt=since).exists():
        return False
    # The quick queue always has work, since it runs the sweeps.
    between_sweeps = timedelta(seconds=settings.METABOPORT_SWEEP_SECONDS)
    if queue == QUICK_QUEUE and active and active < since - between_sweeps:
        return True
    return claimable_jobs().filter(queue=queue, not_before__lt=since).exists()
