"""Beginning and continuing uploads."""

import uuid
from collections.abc import Iterator, Mapping, Sequence

from django.utils import timezone

from submissions.core.jobs.queue import LONG_QUEUE, QUICK_QUEUE, Task, enqueue
from submissions.core.models import Version
from submissions.core.people import User
from submissions.core.refusals import Conflict, Invalid, NotFound, Refusal, TooLarge
from submissions.core.rows import insert_all
from submissions.core.services.changes import editing, record_edit, require_editable, revise
from submissions.files.models import Blob, Upload
from submissions.files.names import clean_name
from submissions.files.storage.objects import objects
from submissions.files.uploads.quota import require_allowance, reserve_space
from validators.archives.names import is_archive
from validators.limits import MIB

UNPACK = Task("unpack", LONG_QUEUE)
# A fixed sheet is a metadata edit, so it must not wait behind hours of unpacking.
READ_SHEET = Task(UNPACK.name, QUICK_QUEUE)
SHEET_SUFFIXES = (".txt", ".tsv", ".csv", ".xlsx", ".xls", ".ods", ".conf", ".md5")
LARGEST_QUICK_SHEET = 16 * MIB
CHUNKS = "chunks"
# A long request is stored in steps, so that a killed web process costs the client little.
LARGEST_CHUNK = 128 * MIB
LARGEST_BATCH = 32 * MIB
MOST_FILES_IN_BATCH = 900


def find_upload(version: Version, key: uuid.UUID) -> Upload:
    upload = version.uploads.filter(key=key).first()
    if upload is None:
        raise NotFound("There is no such upload. It may have been replaced or removed.")
    upload.version = version
    return upload


def begin_upload(user: User, version: Version, *, name: str, size: int) -> Upload:
    with editing(user, version):
        name = clean_name(name)
        require_allowance(version, {name: size})
        upload = version.uploads.create(name=name, size=size, user=user)
        if not size:
            _complete(user, version, upload)
        return upload


def begin_batch(user: User, version: Version, files: Sequence[tuple[str, int]]) -> Upload:
    """One upload for the bytes of many small files, each given by name and size."""
    with editing(user, version):
        sizes = {clean_name(name): size for name, size in files}
        size = sum(sizes.values())
        if len(sizes) < len(files):
            raise Invalid("A name is in the batch twice.")
        if archive := next(filter(is_archive, sizes), None):
            raise Invalid(f"{archive} is an archive, which needs an upload of its own.")
        if size > LARGEST_BATCH:
            raise TooLarge(f"One batch may hold at most {LARGEST_BATCH // MIB} MiB.")
        require_allowance(version, sizes)
        name = f"{next(iter(sizes))} and {len(sizes) - 1:,} more"
        upload = version.uploads.create(
            name=name, size=size, user=user, batch=list(sizes.items()), member_count=len(sizes) - 1
        )
        if not size:
            _complete(user, version, upload)
        return upload


def attach_blobs(user: User, version: Version, files: Mapping[str, Blob]) -> None:
    """Add stored bytes as loose files, by path. The caller answers for the user's right to read them."""
    if not files:
        return
    with editing(user, version):
        named = {clean_name(path): blob for path, blob in files.items()}
        reserve_space(version, (), sum(blob.size for blob in named.values()), len(named))
        record_edit(version, user, "attach", f"added {len(named):,} files")
        revise(version)
        ready = {"version": version, "user": user, "status": Upload.Status.READY, "order": version.revision}
        insert_all(
            Upload,
            (Upload(name=name, size=b.size, offset=b.size, blob=b, **ready) for name, b in named.items()),
        )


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
    count = len(upload.batch or [upload])
    record_edit(version, user, "upload", f"uploaded {upload.name}", many="uploaded {} files", count=count)
    revise(version, check=False)
    upload.status, upload.order, upload.updated_at = Upload.Status.UNPACKING, version.revision, timezone.now()
    upload.save()
    is_sheet = upload.name.lower().endswith(SHEET_SUFFIXES) and upload.size <= LARGEST_QUICK_SHEET
    enqueue(READ_SHEET if is_sheet else UNPACK, version, str(upload.key))
