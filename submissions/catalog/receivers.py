from typing import Any

from django.dispatch import receiver

from submissions.catalog.search.indexing import list_version, unlist_record
from submissions.core import signals
from submissions.core.models import Version


@receiver(signals.published)
def list_published(version: Version, **_: Any) -> None:
    list_version(version)


@receiver(signals.withdrawn)
def unlist_withdrawn(version: Version, **_: Any) -> None:
    unlist_record(version)
