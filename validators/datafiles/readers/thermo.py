"""Thermo RAW, as far as it says where its own parts lie. That tells a cut file from an unknown layout."""

import struct
from contextlib import suppress

from validators.datafiles.facts import Damage, Facts
from validators.datafiles.readers.base import Reader

KNOWN_VERSIONS = range(57, 67)
_VERSION_AT, _SEQUENCE_TEXTS_AT, _AUTOSAMPLER_BYTES = 36, 1420, 24
_HEAD_BYTES, _RUN_HEADER_BYTES = 1 << 16, 7488
# Within the run header: its own address, then those of the index, the data, two logs, the events and the
# scans' parameters. From version 64 on they have 64 bits.
_NARROW = ("<I", 7396, (28, 32, 36, 40, 7368, 7372))
_WIDE = ("<Q", 7472, (7408, 7416, 7424, 7432, 7448, 7456))


class ThermoReader(Reader):
    def __init__(self, facts: Facts) -> None:
        super().__init__(facts)
        self._head = b""
        self._seen = 0
        self._version = 0
        self._start: int | None = None
        self._run_header = b""

    def feed(self, block: bytes) -> None:
        data, offset = block, self._seen
        self._seen += len(block)
        if self._start is None and offset < _HEAD_BYTES:
            data, offset = self._head + block, 0
            self._head = data[:_HEAD_BYTES]
            with suppress(struct.error):
                self._start = self._find_run_header()
        if self._start and (at := self._start + len(self._run_header) - offset) >= 0:
            self._run_header += data[at : at + _RUN_HEADER_BYTES - len(self._run_header)]

    def close(self) -> None:
        if self._start and self._seen < (reach := self._reach(self._start)):
            raise Damage(f"It is cut short: it has {self._seen:,} bytes, but its parts reach to {reach:,}.")

    def _find_run_header(self) -> int:
        """Its address, or 0 if a date is not where this layout has one."""
        head = self._head
        (self._version,) = struct.unpack_from("<I", head, _VERSION_AT)
        if self._version not in KNOWN_VERSIONS:
            return 0
        at = self._after_texts(_SEQUENCE_TEXTS_AT, 16) + 4
        at = self._after_texts(self._after_texts(at, 15 * (self._version >= 60)) + _AUTOSAMPLER_BYTES, 1)
        year, month, weekday, day, hour = struct.unpack_from("<5H", head, at + 4)
        if not (1980 <= year < 2200 and 1 <= month <= 12 and weekday < 7 and 1 <= day <= 31 and hour < 24):
            return 0
        code, place = ("<Q", 824) if self._version >= 64 else ("<I", 44)
        return int(struct.unpack_from(code, head, at + place)[0])

    def _after_texts(self, at: int, count: int) -> int:
        for _ in range(count):
            at += 4 + 2 * struct.unpack_from("<I", self._head, at)[0]
        return at

    def _reach(self, start: int) -> int:
        code, own, places = _WIDE if self._version >= 64 else _NARROW
        if len(self._run_header) < own + struct.calcsize(code):
            return start + own + struct.calcsize(code)
        own_address, *parts = (struct.unpack_from(code, self._run_header, at)[0] for at in (own, *places))
        return max(parts) if own_address == start else 0
