"""What all readers share: the tally of scans, and lenient reading of numbers and text."""

import codecs
from collections import Counter
from collections.abc import Collection, Sequence
from math import inf, isfinite, nan
from typing import NamedTuple

from validators.datafiles.facts import Damage, Facts, Fields
from validators.datafiles.index import PAGE_SCANS, POLARITIES, IndexWriter, Row

MOST_INDEXED_SCANS = 5_000_000
LONGEST_ID = 300
MOST_ALTERNATIVES = 50
# Far enough below infinity for a change of unit.
LARGEST_REAL = 1e300


class Encoding(NamedTuple):
    """How an array of numbers is stored."""

    dtype: str
    """As NumPy names it, such as `<f8`."""
    zlib: bool = False
    numpress: str | None = None
    supported: bool = True
    zstd: bool = False
    transform: str | None = None
    """What was done before compressing: `shuffle`, `delta` or `linear`."""
    has_own_length: bool = False


class StoredArray(NamedTuple):
    base64: bytes | None
    """None if it was too long to hold."""
    encoding: Encoding


StoredPeaks = tuple[list[float], list[float]] | list[StoredArray]
"""Plain m/z and intensities; or their two arrays; or one array of pairs; or no array."""


class Reader:
    """Takes a file block by block, and raises `Damage` where it cannot go on.

    Given `wanted` positions, it checks no arrays and puts the peaks of those spectra into `kept`.
    """

    def __init__(self, facts: Facts, wanted: Collection[int] | None = None) -> None:
        self.facts = facts
        self.wanted = wanted
        self.kept: list[tuple[int, StoredPeaks]] = []
        self.fields: dict[int, Fields] | None = None
        self._rows: list[Row] = []
        self._index = IndexWriter()
        self._levels: Counter[int] = Counter()
        self._polarities: set[int] = set()
        self._times = [inf, -inf]
        self._masses = [inf, -inf]

    def feed(self, block: bytes) -> None:
        raise NotImplementedError

    def close(self) -> None:
        """The file has ended."""

    def summarise(self) -> bytes | None:
        """Complete the facts with whatever was read, and return the index."""
        self._flush()
        self.facts.ms_levels = {str(level): count for level, count in sorted(self._levels.items())}
        self.facts.polarities = [name for sign, name in POLARITIES.items() if sign in self._polarities]
        self.facts.time_range = self._times if self._times[0] <= self._times[1] else None
        self.facts.mz_range = self._masses if self._masses[0] <= self._masses[1] else None
        return self._index.finish()

    def _add_scan(self, row: Row) -> None:
        self.facts.spectra += 1
        if self.wanted is None:
            self._rows.append(row)
            if len(self._rows) == PAGE_SCANS:
                self._flush()

    def _add_masses(self, low: float, high: float) -> None:
        if 0 <= low <= high < inf and high:
            if low < self._masses[0]:
                self._masses[0] = low
            if high > self._masses[1]:
                self._masses[1] = high

    def _note_damage(self, sentence: str) -> None:
        """Note damage that leaves the rest of the file readable. The first is reported."""
        self.facts.damage = self.facts.damage or sentence

    def _flush(self) -> None:
        rows, self._rows = self._rows, []
        if not rows:
            return
        self._levels.update(row[2] for row in rows)
        self._polarities.update(row[3] for row in rows)
        if times := [row[4] for row in rows if isfinite(row[4])]:
            self._times = [min(self._times[0], *times), max(self._times[1], *times)]
        if self.facts.spectra - len(rows) < MOST_INDEXED_SCANS:
            self._index.add_page(rows)


def real(text: bytes | None) -> float:
    """The number, or NaN. Converters run in some locales write decimal commas."""
    if not text:
        return nan
    try:
        value = float(text.replace(b",", b"."))
    except ValueError:
        return nan
    return value if abs(value) < LARGEST_REAL else nan


def reals(texts: Sequence[bytes | None]) -> list[float]:
    """`real` for each text, but faster where all are plain numbers."""
    try:
        values = list(map(float, texts))  # type: ignore[arg-type]
        if max(0.0, *map(abs, values)) < LARGEST_REAL:
            return values
    except (TypeError, ValueError):
        pass
    return list(map(real, texts))


def whole(text: bytes | None, largest: int, default: int = 0) -> int:
    value = real(text)
    return int(value) if abs(value) <= largest else default


class ToUtf8:
    """Recodes a stream, and removes its byte order mark."""

    def __init__(self, encoding: str) -> None:
        self._encoding = encoding
        self._decoder: codecs.IncrementalDecoder | None = None
        self._started = False

    def __call__(self, block: bytes) -> bytes:
        if self._encoding != "utf-8":
            try:
                if not self._decoder:
                    # Refuses the codecs that are not text encodings, such as `zlib`.
                    "".encode(self._encoding)
                    self._decoder = codecs.getincrementaldecoder(self._encoding)("replace")
                block = self._decoder.decode(block).encode("utf-8", "replace")
            except (LookupError, ValueError):
                raise Damage(f"It cannot be read in the text encoding it names, {self._encoding}.") from None
        if not self._started:
            block = block.removeprefix(codecs.BOM_UTF8).lstrip()
            self._started = bool(block)
        return block
