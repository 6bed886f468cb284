from collections.abc import Mapping
from typing import Any

from django.dispatch import receiver

from submissions.core.models import Version
from submissions.files import signals
from submissions.peak_tables.metadata import follow_renames
from validators.peak_tables.kind import KIND


@receiver(signals.files_moved)
def keep_replicates(version: Version, moves: Mapping[str, str], **_: Any) -> None:
    if version.submission.kind == KIND.name:
        follow_renames(version, moves)
