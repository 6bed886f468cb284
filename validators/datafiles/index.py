"""The spectrum index of a file: its stored form, and finding a scan in it.

The stored form is a run of pages. Each holds up to `PAGE_SCANS` scans, column by column, compressed.
Writing and reading therefore need memory for a few pages, however many scans there are.
"""

import re
import struct
import zlib
from collections.abc import Iterator, Sequence
from functools import cached_property, lru_cache
from typing import overload

import orjson

from validators.datafiles.facts import Alternatives, Scan, ScanWithAlternatives

PAGE_SCANS = 512
POLARITIES = {1: "positive", -1: "negative"}

Row = tuple[bytes, int, int, int, float, float, int, int, float, int]
"""The fields of `Scan` after its position. Unknown is -1 for the number, NaN for a float, else 0."""

_COLUMN_TYPES = "qBbddhqdQ"
_PAGE_HEADER = struct.Struct("<II")
_BEFORE_ALTERNATIVES = b"\1"
_MGF_ID = re.compile(r"index=\d+")
_WHOLE_NUMBER = re.compile(r"(\d{1,18})(?:[.,]0*)?")


class IndexWriter:
    def __init__(self) -> None:
        self._stored = bytearray()

    def add_page(self, rows: Sequence[Row]) -> None:
        ids, *columns = zip(*rows, strict=True)
        packed = [
            struct.pack(f"<{len(rows)}{code}", *column)
            for code, column in zip(_COLUMN_TYPES, columns, strict=True)
        ]
        page = zlib.compress(b"".join(packed) + b"\0".join(ids), 1)
        self._stored += _PAGE_HEADER.pack(len(rows), len(page)) + page

    def finish(self) -> bytes | None:
        return bytes(self._stored) or None


class _StoredScans(Sequence[Scan]):
    def __init__(self, index: bytes) -> None:
        self._pages: list[tuple[int, memoryview]] = []
        view, at = memoryview(index), 0
        while at < len(view):
            count, size = _PAGE_HEADER.unpack_from(view, at)
            at += _PAGE_HEADER.size + size
            self._pages.append((count, view[at - size : at]))
        self._length = sum(count for count, _ in self._pages)
        self._cached_rows = lru_cache(maxsize=64)(self._rows)

    def __len__(self) -> int:
        return self._length

    @overload
    def __getitem__(self, at: int) -> Scan: ...
    @overload
    def __getitem__(self, at: slice) -> list[Scan]: ...
    def __getitem__(self, at: int | slice) -> Scan | list[Scan]:
        if isinstance(at, slice):
            return [self[i] for i in range(self._length)[at]]
        at = range(self._length)[at]
        return _scan(at + 1, self._cached_rows(at // PAGE_SCANS)[at % PAGE_SCANS])

    def __iter__(self) -> Iterator[Scan]:
        for page in range(len(self._pages)):
            for position, row in enumerate(self._rows(page), page * PAGE_SCANS + 1):
                yield _scan(position, row)

    def _rows(self, page: int) -> list[Row]:
        count, packed = self._pages[page]
        data, at, columns = zlib.decompress(packed), 0, []
        for code in _COLUMN_TYPES:
            columns.append(struct.unpack_from(f"<{count}{code}", data, at))
            at += count * struct.calcsize(f"<{code}")
        return list(zip(data[at:].split(b"\0"), *columns, strict=True))


def _scan(position: int, row: Row) -> Scan:
    native_id, number, level, polarity, seconds, precursor, charge, peaks, intensity, digest = row
    native_id, _, alternatives = native_id.partition(_BEFORE_ALTERNATIVES)
    scan = (ScanWithAlternatives if alternatives else Scan)(
        position,
        native_id.decode("utf-8", "replace"),
        number if number >= 0 else None,
        level,
        POLARITIES.get(polarity),
        seconds if seconds == seconds else None,
        precursor if precursor > 0 else None,
        charge or None,
        peaks,
        intensity if intensity == intensity else None,
        f"{digest:016x}" if digest and peaks else None,
    )
    if isinstance(scan, ScanWithAlternatives):
        scan.written = alternatives
    return scan


def with_alternatives(native_id: bytes, alternatives: Alternatives) -> bytes:
    """The first field of a `Row`. Few scans have alternatives, so they have no column of their own."""
    return (
        native_id + _BEFORE_ALTERNATIVES + orjson.dumps(list(alternatives))
        if any(alternatives)
        else native_id
    )


def load_scans(index: bytes) -> Sequence[Scan]:
    """The scans of `Inspection.index`, in the file's order. They are unpacked as they are asked for."""
    return _StoredScans(index)


class ScanLookup:
    """Answers "which spectrum is scan N?".

    N is the file's own scan number if every spectrum has one and none repeats, and else the position.
    In MGF it is `SCANS` if any spectrum has that, so there a number can have several answers.
    """

    def __init__(self, scans: Sequence[Scan]) -> None:
        self._scans = scans
        self._first: dict[int, int] = {}
        self._repeats: dict[int, list[int]] = {}
        is_mgf = True
        for at, scan in enumerate(scans):
            if scan.number is None:
                continue
            # Only MGF gives a number that is not part of the id.
            is_mgf = is_mgf and bool(_MGF_ID.fullmatch(scan.native_id))
            if self._first.setdefault(scan.number, at) != at:
                self._repeats.setdefault(scan.number, []).append(at)
        self.by_position = not self._first if is_mgf else len(self._first) < len(scans)

    def find(self, cell_text: str) -> list[Scan]:
        """The scans that a number, or a whole native id, can mean."""
        text = " ".join(cell_text.split())
        if not (whole := _WHOLE_NUMBER.fullmatch(text)):
            return [self._scans[at] for at in self._by_id.get(text.casefold(), ())]
        number = int(whole[1])
        if self.by_position:
            return [self._scans[number - 1]] if 1 <= number <= len(self._scans) else []
        if number not in self._first:
            return [self._scans[at] for first, last, at in self._merged if first <= number <= last]
        return [self._scans[at] for at in (self._first[number], *self._repeats.get(number, ()))]

    def number_of(self, scan: Scan) -> int | None:
        """What to write in a sheet to get this scan. None for an MGF spectrum that alone lacks `SCANS`."""
        return scan.position if self.by_position else scan.number

    @cached_property
    def _merged(self) -> list[tuple[int, int, int]]:
        runs = ((run, at) for at, scan in enumerate(self._scans) for run in scan.alternatives.numbers)
        return [(first, last, at) for (first, last), at in runs]

    @cached_property
    def _by_id(self) -> dict[str, list[int]]:
        by_id: dict[str, list[int]] = {}
        for at, scan in enumerate(self._scans):
            if scan.native_id:
                by_id.setdefault(" ".join(scan.native_id.split()).casefold(), []).append(at)
        return by_id


def chromatogram(scans: Sequence[Scan], points: int = 600) -> list[tuple[float, float]]:
    """The total ion chromatogram of the lowest MS level, as pairs of seconds and intensity.

    A long run is thinned to the highest scan of each stretch, so that no peak is lost.
    """
    by_level: dict[int, list[tuple[float, float]]] = {}
    for scan in scans:
        if scan.seconds is not None and scan.total_intensity is not None:
            by_level.setdefault(scan.ms_level, []).append((scan.seconds, scan.total_intensity))
    trace = sorted(by_level[min(by_level)]) if by_level else []
    if len(trace) <= points:
        return trace
    stretches = (trace[i * len(trace) // points : (i + 1) * len(trace) // points] for i in range(points))
    return [max(stretch, key=lambda point: point[1]) for stretch in stretches]
