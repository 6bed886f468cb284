"""What happens to a version's files and tables when it is submitted or continued."""

from typing import Any, TypeVar

from django.db.models import Model
from django.dispatch import receiver

from submissions.core import signals
from submissions.core.models import Version
from submissions.core.rows import insert_all
from submissions.files.models import File, Member, Rename, TableRevision, Upload
from submissions.files.snapshots import details_of, sums_and_sizes
from submissions.files.storage.blobs import save_blob
from submissions.files.tables import rows_of
from validators.tables.write import dump_rows

Row = TypeVar("Row", bound=Model)


@receiver(signals.submitted)
def take_snapshot(version: Version, **_: Any) -> None:
    snapshot = version.snapshots.create(
        revision=version.revision,
        details=details_of(version),
        files=sums_and_sizes(version),
    )
    for table in version.tables.all():
        is_whole = table.content_id == table.sha256
        content = table.content if is_whole else save_blob(dump_rows(rows_of(table)))
        snapshot.tables.create(path=table.path, sheet=table.sheet, role=table.role, content=content)


@receiver(signals.continued)
def copy_content(version: Version, previous: Version, **_: Any) -> None:
    """Copy a version's rows into the next. Both versions refer to the same blobs."""
    for upload in previous.uploads.filter(status=Upload.Status.READY):
        members = upload.members.all()
        copy = _copy(Upload.objects.get(pk=upload.pk), version=version)
        copy.save()
        if upload.is_archive:
            insert_all(Member, (_copy(member, upload=copy) for member in members.iterator()))
    for table in previous.tables.all():
        history = list(table.revisions.all())
        _copy(table, version=version).save()
        insert_all(TableRevision, (_copy(one, table=table, is_pending=False) for one in history))
    insert_all(File, (_copy(file, version=version) for file in previous.files.iterator()))
    insert_all(Rename, (_copy(rename, version=version) for rename in previous.renames.iterator()))


def _copy(row: Row, **changes: Any) -> Row:
    row.pk, row._state.adding = None, True
    for name, value in changes.items():
        setattr(row, name, value)
    return row
