"""Objects in a local folder. Writing is our own, since Django's `save` is neither atomic nor durable."""

import os
import shutil
import uuid
from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from typing import BinaryIO, cast

from django.conf import settings
from django.core.files.storage import FileSystemStorage

from submissions.files.storage.streams import PIECE

STAGING = "staging"
WRITTEN_OUT_EVERY = 4 << 20


class FolderObjects:
    def __init__(self, storage: FileSystemStorage) -> None:
        self._storage, self._root = storage, Path(storage.location)

    def create(self, size: int | None = None) -> "FolderWriter":
        return FolderWriter(self._root)

    def open(self, key: str) -> BinaryIO:
        return cast(BinaryIO, self._storage.open(key).file)

    def pieces(self, key: str, start: int, length: int) -> Iterator[bytes]:
        return _pieces(self.open(key), start, length)

    def address(self, key: str, disposition: str) -> None:
        return None

    def move(self, key: str, new_key: str) -> None:
        _rename(self._root / key, self._root / new_key)
        (self._root / new_key).touch()

    def delete(self, key: str) -> None:
        self._storage.delete(key)

    def list(self, prefix: str) -> Iterator[tuple[str, datetime]]:
        with suppress(FileNotFoundError):
            folders, names = self._storage.listdir(prefix)
            for key in (f"{prefix}/{name}" for name in names):
                with suppress(FileNotFoundError):
                    yield key, self._storage.get_modified_time(key)
            for folder in folders:
                yield from self.list(f"{prefix}/{folder}")

    def discard_unfinished(self, before: datetime) -> None:
        for key, written in self.list(STAGING):
            if written < before:
                self.delete(key)

    def room(self) -> int:
        self._root.mkdir(parents=True, exist_ok=True)
        disk = shutil.disk_usage(self._root)
        return int(disk.free - disk.total * settings.METABOPORT_MIN_FREE_DISK)


class FolderWriter:
    def __init__(self, root: Path) -> None:
        self._root = root
        self._path = root / STAGING / uuid.uuid4().hex
        self._path.parent.mkdir(parents=True, exist_ok=True)
        self._file = self._path.open("wb")
        self._waiting = 0

    def write(self, data: bytes) -> None:
        self._file.write(data)
        self._waiting += len(data)
        if self._waiting >= WRITTEN_OUT_EVERY and hasattr(os, "posix_fadvise"):
            # Linux then starts to write these bytes out, so that `commit` has little left to wait for.
            start = self._file.tell() - self._waiting
            os.posix_fadvise(self._file.fileno(), start, self._waiting, os.POSIX_FADV_DONTNEED)
            self._waiting = 0

    def commit(self, key: str) -> None:
        self._file.flush()
        os.fsync(self._file.fileno())
        self._file.close()
        _rename(self._path, self._root / key)

    def abort(self) -> None:
        # On a full disk, closing fails again as it flushes.
        with suppress(OSError):
            self._file.close()
        self._path.unlink(missing_ok=True)


def _pieces(stream: BinaryIO, start: int, length: int) -> Iterator[bytes]:
    with stream:
        stream.seek(start)
        while length:
            piece = stream.read(min(PIECE, length))
            if not piece:
                raise OSError("A stored object is shorter than it was when it was written.")
            length -= len(piece)
            yield piece


def _rename(source: Path, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    source.replace(target)
    # A new name survives a power cut only once its folder is flushed.
    folder = os.open(target.parent, os.O_RDONLY)
    try:
        os.fsync(folder)
    finally:
        os.close(folder)
