from typing import Any

from django.dispatch import receiver

from submissions.core import signals
from submissions.core.models import Version
from submissions.libraries.search.index import unindex_record


@receiver(signals.withdrawn)
def unindex_withdrawn(version: Version, **_: Any) -> None:
    unindex_record(version)
