"""What happens to the figures and the explanations when a version is continued or changed."""

from collections.abc import Mapping
from typing import Any

from django.db.models import Value
from django.dispatch import receiver

from submissions.core.jobs.queue import DERIVE, enqueue
from submissions.core.models import Version
from submissions.core.rows import copy_rows
from submissions.core.signals import continued, metadata_changed
from submissions.files.models import DerivedData
from submissions.files.signals import files_moved
from submissions.quality.building import QUALITY
from submissions.quality.cache import parts_of
from submissions.quality.models import Explanation


@receiver(continued)
def copy_to_new_version(version: Version, previous: Version, **_: Any) -> None:
    copy_rows(previous.explanations.all(), Explanation, version=Value(version.pk))
    copy_rows(parts_of(previous), DerivedData, version=Value(version.pk))


@receiver(metadata_changed)
def judge_again(version: Version, **_: Any) -> None:
    if version.kind.has_levels:
        DerivedData.objects.filter(version=version, name=QUALITY.name).update(is_current=False)
        enqueue(DERIVE, version, QUALITY.name)


@receiver(files_moved)
def follow_renames(version: Version, moves: Mapping[str, str], **_: Any) -> None:
    for explanation in version.explanations.all():
        if explanation.file in moves:
            explanation.file = moves[explanation.file]
            explanation.save(update_fields=["file"])
