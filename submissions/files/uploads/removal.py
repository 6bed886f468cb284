"""Removing uploads, files and folders."""

from collections import defaultdict
from collections.abc import Iterable

from django.db import transaction

from submissions.core.models import Version
from submissions.core.people import User
from submissions.core.refusals import NotFound
from submissions.core.rows import batches
from submissions.core.services.changes import editing, record_edit, revise
from submissions.core.text import storable
from submissions.files.models import File, Upload
from submissions.files.tables.revisions import remove_table
from submissions.files.tree import files_under
from submissions.files.uploads.receiving import UNPACK, find_upload


def cancel_upload(user: User, upload: Upload) -> None:
    """Remove an upload, finished or not, with its members and its findings."""
    version = upload.version
    with editing(user, version):
        upload = find_upload(version, upload.key)
        discard(version, [upload])
        if upload.status != Upload.Status.RECEIVING:
            _remove_files(user, version, list(version.files.filter(upload_key=upload.key)), keep_others=True)
            _removed(user, version, upload.name)


def remove_path(user: User, version: Version, path: str) -> None:
    """Remove a file, a folder or an uploaded archive. What a file had replaced does not come back."""
    path = storable(path)
    with editing(user, version):
        uploads = list(version.uploads.filter(name=path))
        files = list(version.files.filter(path=path))
        if not uploads and not files and path.strip("/"):
            files = list(files_under(version.files.all(), path.strip("/")))
        if not uploads and not files:
            raise NotFound("The submission has no such file.")
        take_out(version, [origin for file in files for origin in file.origins])
        _remove_files(user, version, files)
        discard(version, uploads)
        unpacked = version.files.filter(upload_key__in=[upload.key for upload in uploads])
        _remove_files(user, version, list(unpacked), keep_others=True)
        _removed(user, version, path)


def _remove_files(user: User, version: Version, files: list[File], *, keep_others: bool = False) -> None:
    """Remove files. With `keep_others`, one that another upload holds comes back with the next check."""
    paths = {file.path for file in files if not (keep_others and len(file.origins) > 1)}
    for table in version.tables.all():
        if table.path in paths:
            remove_table(table, user)
    for batch in batches(files):
        version.files.filter(pk__in=[file.pk for file in batch]).delete()
        version.renames.filter(new_path__in=[file.path for file in batch if file.path in paths]).delete()


def take_out(version: Version, origins: Iterable[tuple[str, str]]) -> None:
    """Each origin is the key of an upload and that of a member, which is '' for the upload itself."""
    members: dict[str, set[str]] = defaultdict(set)
    for key, member in origins:
        members[key].add(member)
    for upload in version.uploads.all():
        unwanted = members.get(str(upload.key), set())
        if "" in unwanted:
            discard(version, [upload])
        elif unwanted:
            upload.removed = sorted({*upload.removed, *unwanted})
            upload.save(update_fields=["removed"])


def discard(version: Version, uploads: Iterable[Upload]) -> None:
    """Forget uploads and the work queued for them. Their bytes go after the grace period."""
    with transaction.atomic():
        for upload in uploads:
            version.jobs.filter(task=UNPACK.name, subject=str(upload.key)).delete()
            Upload.objects.filter(pk=upload.pk).delete()


def _removed(user: User, version: Version, path: str) -> None:
    record_edit(version, user, "remove", f"removed {path}", many="removed {} files or folders")
    revise(version)
