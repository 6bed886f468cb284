"""Reading one seekable stream from several threads, and reading exact amounts from chunks."""

import copy
import os
import threading
from collections.abc import Iterator
from typing import BinaryIO, Self

from validators.archives import rules
from validators.archives.member import ArchiveError

CHUNK = 1 << 20


class Source:
    def __init__(self, stream: BinaryIO) -> None:
        self.stream = stream
        self._lock = threading.Lock()
        stream.seek(0, os.SEEK_END)
        self.size = stream.tell()
        self.furthest = 0
        """How far this reader has come."""

    def again(self) -> Self:
        """A second reader of the same stream."""
        other = copy.copy(self)
        other.furthest = 0
        return other

    def read_at(self, offset: int, length: int) -> bytes:
        """Fewer bytes than `length` only at the end. Offsets come from archives, so any is allowed."""
        length = min(length, self.size - offset)
        if offset < 0 or length <= 0:
            return b""
        parts = []
        self.furthest = max(self.furthest, offset + length)
        with self._lock:
            self.stream.seek(offset)
            while length:
                part = self.stream.read(length)
                if not part:
                    raise OSError("The file became shorter while it was being read.")
                parts.append(part)
                length -= len(part)
        return b"".join(parts)

    def chunks(self, start: int = 0, end: int | None = None) -> Iterator[bytes]:
        end = self.size if end is None else min(end, self.size)
        for offset in range(start, end, CHUNK):
            yield self.read_at(offset, min(CHUNK, end - offset))


class Cursor:
    """Moves forward through chunks, and refuses the archive if they run out."""

    def __init__(self, chunks: Iterator[bytes]) -> None:
        self._chunks = chunks
        self._chunk = b""
        self._used = 0
        self.position = 0

    def at_end(self) -> bool:
        while self._used == len(self._chunk):
            chunk = next(self._chunks, None)
            if chunk is None:
                return True
            self._chunk, self._used = chunk, 0
        return False

    def pieces(self, length: int) -> Iterator[bytes]:
        while length > 0:
            if self.at_end():
                raise ArchiveError(rules.TRUNCATED, "The archive ends early.")
            piece = self._chunk[self._used : self._used + length]
            self._used += len(piece)
            self.position += len(piece)
            length -= len(piece)
            yield piece

    def read(self, length: int) -> bytes:
        if self._used + length > len(self._chunk):
            return b"".join(self.pieces(length))
        self._used += length
        self.position += length
        return self._chunk[self._used - length : self._used]

    def read_up_to(self, length: int) -> bytes:
        data = b""
        while len(data) < length and not self.at_end():
            data += self.read(min(length - len(data), len(self._chunk) - self._used))
        return data

    def skip_to(self, position: int) -> None:
        for _ in self.pieces(position - self.position):
            pass
