"""The only two Celery tasks. All other work is a job."""

from celery import shared_task
from django.dispatch import Signal

from submissions.core import mail
from submissions.core.jobs import queue, runner
from submissions.core.jobs.activity import note_activity
from submissions.core.services import holds

sweeping = Signal()
"""Sent at each sweep. A receiver should only record jobs."""

queue.handle(mail.SEND, mail.deliver)
queue.handle(holds.RELEASE, holds.release_on_hold_date)


@shared_task(name=queue.RUN_JOB, ignore_result=True)
def run_job(job_id: int) -> None:
    runner.run(job_id)


@shared_task(name="submissions.core.tasks.sweep", ignore_result=True)
def sweep() -> None:
    note_activity(queue.QUICK_QUEUE)
    queue.send_overdue()
    holds.attend_to_hold_dates()
    sweeping.send(sender=None)
