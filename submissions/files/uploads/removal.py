"""Removing uploads, files and folders."""

from collections import defaultdict
from collections.abc import Iterable
from itertools import chain
from uuid import UUID

from django.db import transaction
from django.db.models import QuerySet

from submissions.core.models import Version
from submissions.core.people import User
from submissions.core.refusals import NotFound
from submissions.core.rows import batches, delete_rows
from submissions.core.services.changes import editing, record_edit, revise
from submissions.core.text import storable
from submissions.files.models import Chunk, File, Member, Upload
from submissions.files.tables.revisions import remove_table
from submissions.files.tree import files_under
from submissions.files.uploads.receiving import UNPACK, find_upload


def cancel_upload(user: User, upload: Upload) -> None:
    """Remove an upload, finished or not, with its members and its findings."""
    version = upload.version
    with editing(user, version):
        upload = find_upload(version, upload.key)
        discard(version, version.uploads.filter(pk=upload.pk))
        if upload.status != Upload.Status.RECEIVING:
            _remove_unpacked(user, version, [upload.key])
            _removed(user, version, upload.name)


def remove_path(user: User, version: Version, path: str) -> None:
    """Remove a file, a folder or an uploaded archive. What a file had replaced does not come back."""
    path = storable(path)
    with editing(user, version):
        keys = list(version.uploads.filter(name=path).values_list("key", flat=True))
        files = version.files.filter(path=path)
        if not keys and not files.exists() and path.strip("/"):
            files = files_under(version.files.all(), path.strip("/"))
        if not keys and not files.exists():
            raise NotFound("The submission has no such file.")
        take_out(version, chain.from_iterable(files.order_by().values_list("origins", flat=True)))
        _remove_files(user, version, files)
        discard(version, version.uploads.filter(key__in=keys))
        _remove_unpacked(user, version, keys)
        _removed(user, version, path)


def _remove_unpacked(user: User, version: Version, keys: list[UUID]) -> None:
    """A file that another upload holds too keeps its table, and comes back with the next check."""
    files = version.files.filter(upload_key__in=keys)
    _remove_files(user, version, files.filter(origins__1__isnull=True))
    files.delete()


def _remove_files(user: User, version: Version, files: QuerySet[File]) -> None:
    paths = files.order_by().values("path")
    for table in version.tables.filter(path__in=paths):
        remove_table(table, user)
    version.renames.filter(new_path__in=paths).delete()
    files.delete()


def take_out(version: Version, origins: Iterable[tuple[str, str]]) -> None:
    """Each origin is the key of an upload and that of a member, which is '' for the upload itself."""
    members: dict[str, set[str]] = defaultdict(set)
    for key, member in origins:
        members[key].add(member)
    for keys in batches(key for key, unwanted in members.items() if "" in unwanted):
        discard(version, version.uploads.filter(key__in=keys))
    for keys in batches(key for key, unwanted in members.items() if "" not in unwanted):
        for upload in version.uploads.filter(key__in=keys):
            upload.removed = sorted({*upload.removed, *members[str(upload.key)]})
            upload.save(update_fields=["removed"])


def discard(version: Version, uploads: QuerySet[Upload]) -> None:
    """Forget uploads and the work queued for them. Their bytes go after the grace period."""
    with transaction.atomic():
        found = list(uploads.order_by().values_list("pk", "status"))
        for batch in batches(found):
            rows = Upload.objects.filter(pk__in=[pk for pk, _ in batch])
            if any(status != Upload.Status.READY for _, status in batch):
                subjects = map(str, rows.values_list("key", flat=True))
                version.jobs.filter(task=UNPACK.name, subject__in=list(subjects)).delete()
            Chunk.objects.filter(upload__in=rows).delete()
            Member.objects.filter(upload__in=rows).delete()
            delete_rows(rows)


def _removed(user: User, version: Version, path: str) -> None:
    record_edit(version, user, "remove", f"removed {path}", many="removed {} files or folders")
    revise(version)
