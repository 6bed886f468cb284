"""Changes that admins make to the job queue."""

import logging

from django.db import transaction

from portal.accounts.models import User
from submissions.core.jobs import queue
from submissions.core.models import Job
from submissions.core.refusals import Conflict, NotFound

log = logging.getLogger(__name__)


@transaction.atomic
def retry_job(admin: User, job_id: int) -> None:
    job = Job.objects.filter(pk=job_id).first()
    if job is None:
        raise NotFound("There is no such job. It may be done.")
    if job.is_running:
        raise Conflict("That job is running.")
    queue.retry(job)
    log.info("A job is retried.", extra={"job": str(job), "by": admin.pk})
