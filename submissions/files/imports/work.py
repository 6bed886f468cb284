"""The job of an import, and what a kind calls in it."""

import time
from contextlib import suppress
from typing import Any

from django.db.models import QuerySet

from submissions.core.access import standing
from submissions.core.jobs.runner import Postponed
from submissions.core.models import Job
from submissions.core.refusals import NotFound
from submissions.core.services.changes import locked
from submissions.core.text import storable
from submissions.files.models import Import

Status = Import.Status
_SECONDS_BETWEEN_UPDATES = 0.5


def run_import(job: Job) -> None:
    version = job.version
    assert version is not None
    state = Import.objects.filter(version=version).exclude(status=Status.READY).first()
    if state is None:
        return
    # Whoever asked for it may have handed the submission over since.
    if not standing(state.user, version).can_edit:
        _unchanged(state).update(status=Status.READY)
        return
    if not version.is_checked:
        raise Postponed("The files are still being checked.")
    state.version = version
    version.kind.run_import(state)


def give_up(job: Job) -> None:
    assert job.version is not None
    error = (
        "Reading the files failed each time that it was tried. This is our fault, and an admin can see why."
    )
    Import.objects.filter(version=job.version).update(
        status=Status.READY, revision=job.version.revision, error=error
    )


def propose(state: Import, proposal: dict[str, Any], error: str, files: str = "") -> None:
    """End the job without having imported."""
    done = {"proposal": storable(proposal), "error": storable(error), "revision": state.version.revision}
    with suppress(NotFound), locked(state.version):
        _unchanged(state).update(status=Status.READY, files=files, **done)


def _unchanged(state: Import) -> QuerySet[Import]:
    return Import.objects.filter(pk=state.pk, request=state.request)


class Progress:
    def __init__(self, state: Import) -> None:
        self._state, self._due, self._percent = state, 0.0, 0

    def __call__(self, percent: int) -> None:
        if percent > self._percent and time.monotonic() >= self._due:
            self._percent, self._due = percent, time.monotonic() + _SECONDS_BETWEEN_UPDATES
            _unchanged(self._state).update(progress=percent)
