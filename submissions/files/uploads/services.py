"""Beginning, continuing and removing uploads."""

import uuid
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping

from django.conf import settings
from django.db import transaction
from django.db.models import F, Q, Sum
from django.template.defaultfilters import filesizeformat
from django.utils import timezone

from submissions.core.jobs.queue import LONG_QUEUE, QUICK_QUEUE, Task, enqueue
from submissions.core.models import Version
from submissions.core.people import User
from submissions.core.refusals import Conflict, NotFound, OutOfSpace, Refusal, TooLarge
from submissions.core.rows import batches, insert_all
from submissions.core.services.changes import editing, record_edit, require_editable, revise
from submissions.core.text import storable
from submissions.files.models import Blob, File, Upload
from submissions.files.names import clean_name
from submissions.files.storage.blobs import require_room
from submissions.files.storage.objects import objects
from submissions.files.tables.revisions import remove_table
from submissions.files.tree import files_under
from validators.intake.model import NoRoom
from validators.limits import MIB

UNPACK = Task("unpack", LONG_QUEUE)
# A mended sheet is a metadata edit, so it must not wait behind hours of unpacking.
READ_SHEET = Task(UNPACK.name, QUICK_QUEUE)
SHEET_SUFFIXES = (".txt", ".tsv", ".csv", ".xlsx", ".xls", ".ods", ".conf", ".md5")
LARGEST_QUICK_SHEET = 16 * MIB
CHUNKS = "chunks"
# A long request is stored in steps, so that a killed web process costs the client little.
LARGEST_CHUNK = 128 * MIB


def find_upload(version: Version, key: uuid.UUID) -> Upload:
    upload = version.uploads.filter(key=key).first()
    if upload is None:
        raise NotFound("There is no such upload. It may have been replaced or removed.")
    upload.version = version
    return upload


def begin_upload(user: User, version: Version, *, name: str, size: int) -> Upload:
    with editing(user, version):
        name = clean_name(name)
        _require_allowance(version, name, size)
        upload = version.uploads.create(name=name, size=size, user=user)
        if not size:
            _complete(user, version, upload)
        return upload


def attach_blobs(user: User, version: Version, files: Mapping[str, Blob]) -> None:
    """Add stored bytes as loose files, by path. The caller answers for the user's right to read them."""
    if not files:
        return
    with editing(user, version):
        named = {clean_name(path): blob for path, blob in files.items()}
        _require_space_in_submission(version, "", sum(blob.size for blob in named.values()), len(named))
        record_edit(version, user, "attach", f"added {len(named):,} files")
        revise(version)
        ready = {"version": version, "user": user, "status": Upload.Status.READY, "order": version.revision}
        insert_all(
            Upload,
            (Upload(name=name, size=b.size, offset=b.size, blob=b, **ready) for name, b in named.items()),
        )


def _require_allowance(version: Version, name: str, size: int) -> None:
    largest = settings.METABOPORT_LIMITS.upload_bytes
    if size > largest:
        raise TooLarge(f"One upload may hold at most {filesizeformat(largest)}. Split the file.")
    _require_space_in_submission(version, name, size)
    try:
        require_room(objects(), size)
    except NoRoom as error:
        raise OutOfSpace(str(error)) from None


def _require_space_in_submission(version: Version, replaced: str, size: int, count: int = 1) -> None:
    limits, quota = settings.METABOPORT_LIMITS, settings.METABOPORT_QUOTA_BYTES
    if size + bytes_held(version, except_name=replaced) > limits.submission_bytes:
        raise TooLarge(f"One submission may hold at most {filesizeformat(limits.submission_bytes)}.")
    if count + files_held(version, except_name=replaced) > limits.members:
        raise TooLarge(f"One submission may hold at most {limits.members:,} files.")
    left = quota_left(version, except_name=replaced)
    if quota and left is not None and size > left:
        raise TooLarge(
            f"This would pass the owner's quota of {filesizeformat(quota)}, of which "
            f"{filesizeformat(left)} is left. Remove files or drafts, or ask an admin for more."
        )


def bytes_held(version: Version, *, except_name: str) -> int:
    """What the version holds once unpacked, beside an upload that is about to be replaced."""
    others = version.uploads.exclude(name=except_name)
    total = others.aggregate(loose=Sum("size", filter=Q(is_archive=False)), unpacked=Sum("unpacked_size"))
    return int((total["loose"] or 0) + (total["unpacked"] or 0))


def files_held(version: Version, *, except_name: str) -> int:
    others = version.uploads.exclude(name=except_name)
    return int(others.aggregate(count=Sum(F("member_count") + 1))["count"] or 0)


def quota_left(version: Version, *, except_name: str) -> int | None:
    quota = settings.METABOPORT_QUOTA_BYTES
    if quota is None:
        return None
    owned = Upload.objects.filter(version__submission__owner=version.submission.owner_id)
    # Versions of one record share their uploads, which count once.
    distinct = owned.exclude(version=version, name=except_name).values_list("key", "size", "unpacked_size")
    return max(0, int(quota) - sum(max(size, unpacked) for _, size, unpacked in distinct.distinct()))


def receive(user: User, upload: Upload, offset: int, body: Iterator[bytes], *, whole: bool = False) -> None:
    """Store a request's body at `offset`. With `whole`, nothing is kept unless the body ends well."""
    require_editable(user, upload.version)
    if offset != upload.offset:
        raise Conflict(f"The upload stands at offset {upload.offset}, not {offset}.")
    while _receive_chunk(user, upload, body, None if whole else LARGEST_CHUNK):
        pass


def _receive_chunk(user: User, upload: Upload, body: Iterator[bytes], enough: int | None) -> bool:
    """Whether the body may hold more."""
    store, key, size = objects(), f"{CHUNKS}/{uuid.uuid4().hex}", 0
    writer = store.create(enough or upload.size)
    try:
        for piece in body:
            size += len(piece)
            if upload.offset + size > upload.size:
                raise TooLarge(f"The body goes past the {upload.size} bytes that the upload declared.")
            writer.write(piece)
            if enough and size >= enough:
                break
        if not size:
            writer.abort()
            return False
        writer.commit(key)
    except BaseException:
        writer.abort()
        raise
    try:
        _acknowledge(user, upload, key, size)
    except Refusal:
        store.delete(key)
        raise
    return enough is not None and size >= enough


def _acknowledge(user: User, upload: Upload, key: str, size: int) -> None:
    version, start = upload.version, upload.offset
    with editing(user, version):
        row = Upload.objects.filter(pk=upload.pk)
        if not row.filter(offset=start).update(offset=start + size, updated_at=timezone.now()):
            raise Conflict("Another request has written to this upload.") if row.exists() else NotFound()
        upload.chunks.create(offset=start, size=size, object_key=key)
        upload.offset += size
        if upload.offset == upload.size:
            _complete(user, version, upload)


def _complete(user: User, version: Version, upload: Upload) -> None:
    record_edit(version, user, "upload", f"uploaded {upload.name}", many="uploaded {} files")
    revise(version, check=False)
    upload.status, upload.order, upload.updated_at = Upload.Status.UNPACKING, version.revision, timezone.now()
    upload.save()
    is_sheet = upload.name.lower().endswith(SHEET_SUFFIXES) and upload.size <= LARGEST_QUICK_SHEET
    enqueue(READ_SHEET if is_sheet else UNPACK, version, str(upload.key))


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
    """With `keep_others`, a file that another upload also holds comes back with the next check."""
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
    """Forget uploads and the work owed for them. Their bytes go after the grace period."""
    with transaction.atomic():
        for upload in uploads:
            version.jobs.filter(task=UNPACK.name, subject=str(upload.key)).delete()
            Upload.objects.filter(pk=upload.pk).delete()


def _removed(user: User, version: Version, path: str) -> None:
    record_edit(version, user, "remove", f"removed {path}", many="removed {} files or folders")
    revise(version)
