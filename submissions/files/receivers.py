"""What happens to a version's files and tables when it is submitted, published or continued."""

from typing import Any, TypeVar

from django.db.models import Model
from django.dispatch import receiver

from submissions.core import signals
from submissions.core.models import Version
from submissions.core.rows import insert_all
from submissions.files.deposits import deposit_of, private_paths
from submissions.files.models import File, Member, PublicFile, StoredTable, Upload
from submissions.files.storage.blobs import save_blob

Row = TypeVar("Row", bound=Model)


@receiver(signals.submitted)
def take_snapshot(version: Version, **_: Any) -> None:
    details = ("title", "description", "authors", "licence", "metadata")
    snapshot = version.snapshots.create(
        revision=version.revision,
        details={name: getattr(version, name) for name in details},
        files={
            path: [sha256, size] for path, sha256, size in version.files.values_list("path", "blob", "size")
        },
    )
    for table in version.tables.all():
        snapshot.tables.create(
            path=table.path, sheet=table.sheet, role=table.role, content_id=table.content_id
        )


@receiver(signals.published)
def write_public_copy(version: Version, **_: Any) -> None:
    """Data files byte for byte, and the sheets written afresh."""
    deposit = deposit_of(version)
    sheets = {path: save_blob(data) for path, data in version.kind.public_sheets(version, deposit).items()}
    private = private_paths(version, deposit)
    listed = {
        path: (entry.facts.sha256, entry.facts.size, entry.facts.md5)
        for path, entry in deposit.files.items()
        if path not in private
    }
    for path, blob in sheets.items():
        listed[_free_path(path, blob.sha256, listed)] = (blob.sha256, blob.size, blob.md5)
    files = (
        PublicFile(
            version=version, path=path, folder=path.rpartition("/")[0], blob_id=sha256, size=size, md5=md5
        )
        for path, (sha256, size, md5) in listed.items()
    )
    insert_all(PublicFile, files)
    version.file_count, version.total_size = len(listed), sum(size for _, size, _ in listed.values())
    version.save(update_fields=["file_count", "total_size"])


def _free_path(path: str, sha256: str, listed: dict[str, tuple[str, int, str]]) -> str:
    """A sheet never takes the place of a data file that happens to have its name."""
    while path in listed and listed[path][0] != sha256:
        folder, slash, name = path.rpartition("/")
        path = f"{folder}{slash}_{name}"
    return path


@receiver(signals.continued)
def copy_content(version: Version, previous: Version, **_: Any) -> None:
    """Only rows are copied: both versions refer to the same blobs."""
    for upload in previous.uploads.filter(status=Upload.Status.READY):
        members, tables = upload.members.all(), upload.tables.all()
        copy = _copy(Upload.objects.get(pk=upload.pk), version=version)
        copy.save()
        if upload.is_archive:
            insert_all(Member, (_copy(member, upload=copy) for member in members.iterator()))
        insert_all(StoredTable, (_copy(table, version=version, upload=copy) for table in tables))
    insert_all(File, (_copy(file, version=version) for file in previous.files.iterator()))


def _copy(row: Row, **changes: Any) -> Row:
    row.pk, row._state.adding = None, True
    for name, value in changes.items():
        setattr(row, name, value)
    return row
