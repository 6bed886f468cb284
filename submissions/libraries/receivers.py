from typing import Any

from django.dispatch import receiver

from submissions.core import signals
from submissions.core.models import State, Version
from submissions.libraries.evidence import queue_evidence
from submissions.libraries.search.index import unindex_record
from validators.library.kind import KIND


@receiver(signals.withdrawn)
def unindex_withdrawn(version: Version, **_: Any) -> None:
    unindex_record(version)


@receiver(signals.submitted)
def compare_on_submission(version: Version, **_: Any) -> None:
    if version.submission.kind == KIND.name:
        queue_evidence(version)


@receiver(signals.published)
def compare_again(version: Version, **_: Any) -> None:
    """The admin's evidence on libraries in review has to count the new one in."""
    if version.submission.kind == KIND.name:
        for waiting in Version.objects.filter(submission__kind=KIND.name, state=State.SUBMITTED):
            queue_evidence(waiting)
