"""Seekable streams over bytes that are not one local file."""

import io
from bisect import bisect_right
from collections import OrderedDict
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import accumulate
from typing import Any, BinaryIO

PIECES_KEPT_OPEN = 4
# What one transfer holds in memory. Hundreds may be under way.
PIECE = 64 * 1024


class RandomAccess(io.RawIOBase):
    def __init__(self, size: int) -> None:
        self.size = size
        self._position = 0

    def read_at(self, position: int, buffer: memoryview) -> int:
        """Fill the start of the buffer from a position before the end, and return how much was read."""
        raise NotImplementedError

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        position = offset + (0, self._position, self.size)[whence]
        if position < 0:
            raise ValueError("A stream has no place before its start.")
        self._position = position
        return position

    def readinto(self, buffer: Any) -> int:
        if self._position >= self.size or not len(buffer):
            return 0
        count = self.read_at(self._position, memoryview(buffer))
        if not count:
            raise OSError("A stored object is shorter than it was when it was written.")
        self._position += count
        return count


class Joined(RandomAccess):
    """Several objects, each given by key and size, read as one."""

    def __init__(self, pieces: Sequence[tuple[str, int]], open_piece: Callable[[str], BinaryIO]) -> None:
        self._starts = [0, *accumulate(size for _, size in pieces)]
        super().__init__(self._starts[-1])
        self._keys = [key for key, _ in pieces]
        self._open_piece = open_piece
        self._open: OrderedDict[int, BinaryIO] = OrderedDict()

    def read_at(self, position: int, buffer: memoryview) -> int:
        number = bisect_right(self._starts, position) - 1
        if number not in self._open:
            self._open[number] = self._open_piece(self._keys[number])
            if len(self._open) > PIECES_KEPT_OPEN:
                self._open.popitem(last=False)[1].close()
        self._open.move_to_end(number)
        piece: Any = self._open[number]
        piece.seek(position - self._starts[number])
        return int(piece.readinto(buffer[: self._starts[number + 1] - position]))

    def close(self) -> None:
        while self._open:
            self._open.popitem()[1].close()
        super().close()


def part_of(pieces: Iterable[bytes], start: int, length: int) -> Iterator[bytes]:
    """A range of what the pieces hold, in pieces of at most `PIECE` bytes."""
    for piece in pieces:
        stop = min(len(piece), start + length)
        for offset in range(start, stop, PIECE):
            yield piece[offset : min(offset + PIECE, stop)]
        length -= max(0, stop - start)
        start = max(0, start - len(piece))
        if not length:
            return
