from typing import Any

from django.db.models.signals import pre_delete
from django.dispatch import receiver

from submissions.catalog.records import dois
from submissions.catalog.search.indexing import set_group_facet, unlist_record
from submissions.core import signals
from submissions.core.models import Submission, Version


@receiver(signals.withdrawn)
def unlist_withdrawn(version: Version, **_: Any) -> None:
    unlist_record(version)
    dois.queue_update(version.submission)


@receiver([signals.accepted, signals.published])
def give_doi(version: Version, **_: Any) -> None:
    dois.give_doi(version)


@receiver([signals.published, signals.record_changed])
def list_under_group(version: Version, **_: Any) -> None:
    set_group_facet(version.submission)


@receiver(signals.record_changed)
def update_doi(version: Version, **_: Any) -> None:
    dois.queue_update(version.submission)


@receiver(pre_delete, sender=Submission)
def free_reserved_doi(instance: Submission, **_: Any) -> None:
    """An accepted submission can be reopened, and then deleted."""
    dois.queue_update(instance)
