"""Tells the job runner what does the work of this app."""

from submissions.core.jobs.queue import handle
from submissions.core.models import Job
from submissions.studies.importing.services import IMPORT


# The readers are loaded only by a process that imports.
def _run(job: Job) -> None:
    from submissions.studies.importing.work import run_import

    run_import(job)


def _give_up(job: Job) -> None:
    from submissions.studies.importing.work import give_up

    give_up(job)


handle(IMPORT, _run, _give_up)
