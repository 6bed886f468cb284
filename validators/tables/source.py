"""The text of a table as `dump_rows` writes it, with the offset of each row."""

import io
from array import array
from bisect import bisect_left
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import pairwise
from typing import Any, Self

from validators.limits import MIB

READ_AT_ONCE = 2 * MIB


class Offsets:
    """Collects where each row starts, and the length of the widest."""

    def __init__(self) -> None:
        self.starts = array("q", [0])
        self.width = 0

    def add(self, line: bytes) -> None:
        self.starts.append(self.starts[-1] + len(line))
        # Every other part lies between quotes.
        bare = b"".join(line.split(b'"')[::2]) if b'"' in line else line
        self.width = max(self.width, bare.count(b"\t") + (line != b"\n"))

    @classmethod
    def of(cls, text_lines: Iterable[bytes]) -> Self:
        """From the lines of the text, of which a quoted cell may span several."""
        offsets, pending, is_quoted = cls(), [], False
        for line in text_lines:
            pending.append(line)
            is_quoted ^= b'"' in line and line.count(b'"') % 2 == 1
            if not is_quoted:
                offsets.add(b"".join(pending))
                pending.clear()
        return offsets


class Source:
    """`read` takes an offset and a length. `starts` ends with the size of the text."""

    def __init__(self, read: Callable[[int, int], bytes], starts: Sequence[int], width: int) -> None:
        self._read, self.starts, self.width = read, starts, width
        self._computed: dict[str, Any] = {}

    @staticmethod
    def in_memory(data: bytes) -> "Source":
        offsets = Offsets.of(io.BytesIO(data))
        return Source(lambda start, length: data[start : start + length], offsets.starts, offsets.width)

    def __len__(self) -> int:
        return len(self.starts) - 1

    def blocks(self, start: int, stop: int) -> Iterator[tuple[range, bytes]]:
        """Runs of whole rows, each with its text."""
        starts = self.starts
        while start < stop:
            end = bisect_left(starts, starts[start] + READ_AT_ONCE, start + 1, stop)
            yield range(start, end), self._read(starts[start], starts[end] - starts[start])
            start = end

    def lines(self, start: int, stop: int) -> Iterator[bytes]:
        for rows, data in self.blocks(start, stop):
            base = self.starts[rows.start]
            for begin, end in pairwise(self.starts[rows.start : rows.stop + 1]):
                yield data[begin - base : end - base]

    def cached(self, name: str, compute: Callable[[], Any]) -> Any:
        """An array that follows from the text alone. A source in storage keeps it there."""
        if name not in self._computed:
            self._computed[name] = compute()
        return self._computed[name]
