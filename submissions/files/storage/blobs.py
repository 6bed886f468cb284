"""Bytes kept under their SHA-256. A user's file name is never a storage path."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from typing import BinaryIO, NamedTuple, TypeVar

from django.conf import settings

from submissions.core.rows import batches
from submissions.core.text import storable
from submissions.files.models import Blob
from submissions.files.storage.objects import Objects, objects, put
from validators.datafiles.facts import INSPECTOR_VERSION, Facts, Scan, has_stale_facts, has_stale_sheets
from validators.datafiles.index import load_scans
from validators.datafiles.stream.digests import Digests
from validators.intake.model import NoRoom
from validators.limits import MIB

BLOBS = "blobs"
INDEXES = "indexes"
ARRAYS = "arrays"
TRASH = "trash"
ROOM_CHECKED_EVERY = 32 * MIB

Fetched = TypeVar("Fetched")


def blob_key(sha256: str, folder: str = BLOBS) -> str:
    return f"{folder}/{sha256[:2]}/{sha256}"


def _found(key: str, fetch: Callable[[str], Fetched]) -> Fetched:
    # The clean-up may have set aside an object just as an upload brought it again. It will put it back.
    for place in (key, f"{TRASH}/{key}"):
        with suppress(FileNotFoundError):
            return fetch(place)
    return fetch(key)


def _open(key: str) -> BinaryIO:
    return _found(key, objects().open)


def open_blob(sha256: str) -> BinaryIO:
    """A seekable stream."""
    return _open(blob_key(sha256))


def read_blob(sha256: str) -> bytes:
    with open_blob(sha256) as stream:
        return stream.read()


def pieces_of(stream: BinaryIO, start: int = 0, length: int | None = None) -> Iterator[bytes]:
    """A part of a stream, in large pieces. The stream is closed afterwards."""
    with stream:
        stream.seek(start)
        while piece := stream.read(MIB if length is None else min(MIB, length)):
            length = None if length is None else length - len(piece)
            yield piece


def blob_pieces(sha256: str, start: int, length: int) -> Iterator[bytes]:
    """A part of a blob, in small pieces and without buffers, for a download."""
    return _found(blob_key(sha256), lambda key: objects().pieces(key, start, length))


def blob_address(sha256: str, disposition: str) -> str | None:
    """Where a browser can fetch a blob without the portal, if anywhere."""
    return objects().address(blob_key(sha256), disposition)


def save_blob(data: bytes) -> Blob:
    """Keep bytes that the portal wrote itself. Refer to the blob by a foreign key, or it is cleaned up."""
    return save_pieces([data], len(data))


def save_pieces(pieces: Iterable[bytes], size: int | None = None) -> Blob:
    writer = objects().create(size)

    def written() -> Iterator[bytes]:
        for piece in pieces:
            writer.write(piece)
            yield piece

    try:
        sums = sums_of(written())
        writer.commit(blob_key(sums.sha256))
    except BaseException:
        writer.abort()
        raise
    facts = Facts("text", sums.size, sums.md5, sums.sha256).to_json()
    blob = Blob(sha256=sums.sha256, md5=sums.md5, size=sums.size, facts=facts, inspector_version=0)
    _upsert([blob], ["unused_since"])
    return blob


class Sums(NamedTuple):
    size: int
    md5: str
    sha256: str


def sums_of(pieces: Iterable[bytes]) -> Sums:
    size, digests = 0, Digests()
    for piece in pieces:
        size += len(piece)
        digests.feed(piece)
    return Sums(size, *digests.finish())


def record_blobs(all_facts: Iterable[Facts]) -> None:
    """Write the rows of blobs that were inspected, or renew their facts where those are stale."""
    for batch in _in_order(all_facts):
        _upsert([_row(facts, INSPECTOR_VERSION) for facts in batch], ["unused_since"])
        # Facts that are current stay as they are, so nobody's upload changes what another's report says.
        older = Blob.objects.filter(
            pk__in=[facts.sha256 for facts in batch], inspector_version__lt=INSPECTOR_VERSION
        )
        known = older.values_list("pk", "facts__format", "inspector_version")
        stale = {sha256 for sha256, format, version in known if is_stale(format, version)}
        renewed = [_row(facts, INSPECTOR_VERSION) for facts in batch if facts.sha256 in stale]
        _upsert(renewed, ["facts", "inspector_version"])


def record_uninspected(all_facts: Iterable[Facts]) -> None:
    """Write the rows of blobs that their name kept from being inspected. Known facts are left alone."""
    for batch in _in_order(all_facts):
        rows = [_row(facts, 0, archive_format=facts.format) for facts in batch]
        _upsert(rows, ["archive_format", "unused_since"])


def is_stale(format: str, inspector_version: int) -> bool:
    return has_stale_facts(format, inspector_version) or has_stale_sheets(format, inspector_version)


def _in_order(all_facts: Iterable[Facts]) -> Iterator[list[Facts]]:
    """Sorted batches, so that two workers with the same blobs cannot each wait for the other."""
    distinct = {facts.sha256: facts for facts in all_facts}
    return batches(distinct[sha256] for sha256 in sorted(distinct))


def _row(facts: Facts, inspector_version: int, archive_format: str = "") -> Blob:
    return Blob(
        facts.sha256, facts.md5, facts.size, storable(facts.to_json()), inspector_version, archive_format
    )


def _upsert(rows: list[Blob], fields: list[str]) -> None:
    Blob.objects.bulk_create(rows, update_conflicts=True, unique_fields=["sha256"], update_fields=fields)


def scans_of(sha256: str) -> Sequence[Scan]:
    """The spectrum index of a blob, which is empty unless it holds spectra."""
    index = BlobStore().load_index(sha256)
    return load_scans(index) if index else ()


def require_room(store: Objects, size: int) -> None:
    room = store.room()
    if room is not None and room < size:
        kept_free = f"{settings.METABOPORT_MIN_FREE_DISK:.0%}"
        raise NoRoom(f"The server has no room for this: it keeps the last {kept_free} of its disk free.")


class BlobStore:
    """The engine's `Store`. It never touches the database, so the engine may call it from any thread."""

    def __init__(self) -> None:
        self._objects = objects()

    def create(self, name: str, size: int | None) -> "BlobWriter":
        return BlobWriter(self._objects, size)

    def open(self, sha256: str) -> BinaryIO:
        return open_blob(sha256)

    def save_index(self, sha256: str, index: bytes) -> None:
        put(blob_key(sha256, INDEXES), index)

    def load_index(self, sha256: str) -> bytes | None:
        with suppress(FileNotFoundError), _open(blob_key(sha256, INDEXES)) as stream:
            return stream.read()
        return None


class BlobWriter:
    """Always writes, even bytes that are there already: the time taken must not tell who holds what."""

    def __init__(self, store: Objects, size: int | None) -> None:
        require_room(store, 0)
        self._store = store
        self._writer = store.create(size)
        self._unchecked = 0

    def write(self, data: bytes) -> None:
        self._unchecked += len(data)
        if self._unchecked >= ROOM_CHECKED_EVERY:
            self._unchecked = 0
            require_room(self._store, ROOM_CHECKED_EVERY)
        self._writer.write(data)

    def commit(self, sha256: str) -> None:
        self._writer.commit(blob_key(sha256))

    def abort(self) -> None:
        self._writer.abort()
