"""Streaming access to the configured storage. Django's own `open` fetches an S3 object whole."""

from collections.abc import Iterator
from datetime import datetime
from typing import BinaryIO, Protocol

from django.core.files.storage import FileSystemStorage, storages


class ObjectWriter(Protocol):
    def write(self, data: bytes) -> object: ...

    def commit(self, key: str) -> None:
        """Make all that was written appear under `key`, durably and at once, replacing what was there."""

    def abort(self) -> None: ...


class Objects(Protocol):
    """Every failure is an `OSError`, and an absent object a `FileNotFoundError`."""

    def create(self, size: int | None = None) -> ObjectWriter:
        """Start an object under a staging key. The size is a hint."""

    def open(self, key: str) -> BinaryIO:
        """A seekable stream."""

    def pieces(self, key: str, start: int, length: int) -> Iterator[bytes]:
        """A range of an object, in pieces of at most `PIECE` bytes. An absent one is refused at once."""

    def address(self, key: str, disposition: str) -> str | None:
        """A presigned address that works for a few minutes. None where visitors cannot reach the store."""

    def move(self, key: str, new_key: str) -> None:
        """The object counts as written now."""

    def delete(self, key: str) -> None:
        """Remove an object, if it is still there."""

    def list(self, prefix: str) -> Iterator[tuple[str, datetime]]:
        """The key and the time of writing of each object in a folder."""

    def discard_unfinished(self, before: datetime) -> None:
        """Remove what writers began before this time and never finished."""

    def room(self) -> int | None:
        """How many more bytes may be written. None where the store has no size of its own."""


def objects() -> Objects:
    storage = storages["default"]
    if isinstance(storage, FileSystemStorage):
        from submissions.files.storage.folder import FolderObjects

        return FolderObjects(storage)
    from submissions.files.storage.s3 import S3Objects

    return S3Objects(storage)


def put(key: str, data: bytes) -> None:
    writer = objects().create(len(data))
    try:
        writer.write(data)
        writer.commit(key)
    except BaseException:
        writer.abort()
        raise
