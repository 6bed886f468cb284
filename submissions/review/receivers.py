from collections.abc import Mapping
from typing import Any

from django.dispatch import receiver

from submissions.core.models import Version
from submissions.files import signals
from submissions.files.models import StoredTable
from submissions.review.following import follow
from submissions.review.models import Thread


@receiver(signals.table_changed)
def follow_cells(table: StoredTable, **_: Any) -> None:
    if threads := list(table.version.threads.filter(table_key=table.key)):
        follow(threads, table, table.edits - 1)
        Thread.objects.bulk_update(threads, ["file", "sheet", "row", "column_number", "row_digest"], 200)


@receiver(signals.files_moved)
def follow_files(version: Version, moves: Mapping[str, str], **_: Any) -> None:
    for thread in version.threads.exclude(file=""):
        if thread.file in moves:
            thread.file = moves[thread.file]
            thread.save(update_fields=["file"])
