"""What happens to a version's files and tables when it is submitted or continued."""

from typing import Any

from django.db.models import OuterRef, Subquery, Value
from django.dispatch import receiver

from submissions.core import signals
from submissions.core.models import Version
from submissions.core.rows import copy_rows
from submissions.files.models import File, Import, Member, Rename, TableRevision, Upload
from submissions.files.snapshots import details_of, sums_and_sizes
from submissions.files.tables.reading import state_at


@receiver(signals.submitted)
def take_snapshot(version: Version, **_: Any) -> None:
    snapshot = version.snapshots.create(
        revision=version.revision,
        details=details_of(version),
        files=sums_and_sizes(version),
    )
    for table in version.tables.all():
        content, edits = state_at(table, table.edits)
        snapshot.tables.create(
            path=table.path, sheet=table.sheet, role=table.role, content_id=content, edits=edits
        )


@receiver(signals.continued)
def copy_content(version: Version, previous: Version, **_: Any) -> None:
    """Copy a version's rows into the next. Both versions refer to the same blobs."""
    here = Value(version.pk)
    copy_rows(previous.uploads.filter(status=Upload.Status.READY), Upload, version=here)
    its_copy = version.uploads.filter(key=OuterRef("upload__key")).values("pk")
    members = Member.objects.filter(upload__version=previous, upload__status=Upload.Status.READY)
    copy_rows(members, Member, upload=Subquery(its_copy))
    for table in previous.tables.all():
        history = TableRevision.objects.filter(table=table.pk)
        table.pk, table._state.adding, table.version = None, True, version
        table.save()
        copy_rows(history, TableRevision, table=Value(table.pk), is_pending=Value(False))
    copy_rows(previous.files.all(), File, version=here)
    copy_rows(previous.renames.all(), Rename, version=here)


@receiver(signals.continued)
def copy_import(version: Version, previous: Version, **_: Any) -> None:
    for earlier in Import.objects.filter(version=previous):
        kept = {name: getattr(earlier, name) for name in ("choices", "mappings", "sources", "imported_at")}
        Import.objects.create(version=version, status=Import.Status.READY, **kept)
