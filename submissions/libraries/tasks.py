"""Tells the job runner what does the work of this app."""

from contextlib import suppress
from typing import Any

from django.dispatch import receiver

from submissions.core.jobs.queue import LONG_QUEUE, Task, enqueue, handle
from submissions.core.models import Job
from submissions.core.refusals import NotFound
from submissions.core.services.changes import locked
from submissions.core.tasks import sweeping
from submissions.libraries.receivers import compare_again
from submissions.libraries.search import files
from submissions.libraries.search.index import partly_indexed, prepare_peak_index, public_libraries

INDEX = Task("index-library", LONG_QUEUE, holds_report=False)


def _index(job: Job) -> None:
    assert job.version is not None
    switch = prepare_peak_index(job.version)
    with suppress(NotFound), locked(job.version):
        if public_libraries().filter(pk=job.version.pk).exists():
            switch()
            compare_again(job.version)


handle(INDEX, _index)
handle(files.SEARCH, files.run_search, files.give_up)


@receiver(sweeping)
def queue_maintenance(**_: Any) -> None:
    for version in partly_indexed(public_libraries()).exclude(jobs__task=INDEX.name)[:20]:
        enqueue(INDEX, version)
    files.remove_old_searches()
