from typing import Any

from django.dispatch import receiver

from submissions.catalog.search.indexing import unlist_record
from submissions.core import signals
from submissions.core.models import Version


@receiver(signals.withdrawn)
def unlist_withdrawn(version: Version, **_: Any) -> None:
    unlist_record(version)
