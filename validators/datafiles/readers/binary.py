"""The parts of vendors' folders that state a length: their own, or that of the part beside them."""

import struct

from validators.datafiles.facts import Damage, Facts
from validators.datafiles.readers.base import Reader

_HEAD_BYTES = 512
_SQLITE = b"SQLite format 3\0"
_CHEMSTATION = (b"\x012\0\0\x11MSD Spectral File", b"\x012\0\0\x11GC / MS Data File")
_WATERS_ENTRY = struct.Struct("<II4xf6x")
_WATERS_POINT_BYTES = (2, 4, 6, 8, 12)
_WATERS_COUNT_BITS = (1 << 22) - 1


class BinaryReader(Reader):
    def __init__(self, facts: Facts) -> None:
        super().__init__(facts)
        self._head = self._tail = b""

    def feed(self, block: bytes) -> None:
        self._head += block[: _HEAD_BYTES - len(self._head)]
        self._tail = (self._tail + block[-2 * _WATERS_ENTRY.size :])[-2 * _WATERS_ENTRY.size :]

    def close(self) -> None:
        size = self.facts.size
        if size < (declared := _declared_bytes(self._head) if len(self._head) == _HEAD_BYTES else 0):
            raise Damage(f"It is cut short: it has {size:,} of the {declared:,} bytes that it declares.")
        if size > _WATERS_ENTRY.size and not size % _WATERS_ENTRY.size and self._head.startswith(bytes(4)):
            self._note_waters_index()

    def _note_waters_index(self) -> None:
        """The file has no signature, but one entry's scan must end where the next begins."""
        (start, count, time), (next_start, next_count, next_time) = _WATERS_ENTRY.iter_unpack(self._tail)
        for width in _WATERS_POINT_BYTES:
            if 0 < width * (count & _WATERS_COUNT_BITS) == next_start - start and 0 < time <= next_time < 1e4:
                self.facts.details["indexed_bytes"] = next_start + width * (next_count & _WATERS_COUNT_BITS)


def _declared_bytes(head: bytes) -> int:
    if head.startswith(_CHEMSTATION):
        # The list of scans follows them. Its place is counted in words, from 1.
        return 2 * int.from_bytes(head[0x104:0x108], "big") - 2
    # Bruker's analysis.tdf. The number of pages holds only while two counters agree.
    if head.startswith(_SQLITE) and head[24:28] == head[92:96]:
        page = int.from_bytes(head[16:18], "big")
        return (1 << 16 if page == 1 else page) * int.from_bytes(head[28:32], "big")
    return 0
