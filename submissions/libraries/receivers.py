from typing import Any

from django.dispatch import receiver

from submissions.core import signals
from submissions.core.models import Version
from submissions.libraries.search.index import index_version, unindex_record
from validators.library.kind import KIND


@receiver(signals.published)
def index_published(version: Version, **_: Any) -> None:
    if version.submission.kind == KIND.name:
        index_version(version)


@receiver(signals.withdrawn)
def unindex_withdrawn(version: Version, **_: Any) -> None:
    unindex_record(version)
