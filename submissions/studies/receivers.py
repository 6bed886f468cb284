"""A new version goes on from what the last one imported."""

from typing import Any

from django.db.models import Value
from django.dispatch import receiver

from submissions.core import signals
from submissions.core.models import Version
from submissions.core.rows import copy_rows
from submissions.studies.models import ImportedSheet


@receiver(signals.continued)
def copy_import(version: Version, previous: Version, **_: Any) -> None:
    copy_rows(ImportedSheet.objects.filter(version=previous), ImportedSheet, version=Value(version.pk))
