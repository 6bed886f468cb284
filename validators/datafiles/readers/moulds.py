"""Reads an element in one step where it differs from an earlier one only in plain values.

A converter writes thousands of spectra in a handful of shapes. A mould is a pattern made from one of them:
its markup letter for letter, with a slot for each value that may change and for each payload. Whatever fits
is well-formed, since no slot takes a character that XML gives a meaning. It holds no path that the earlier
one lacked, since no slot takes a slash. So it needs neither the parser nor the search for paths.
"""

import re
from collections import Counter
from collections.abc import Callable
from pyexpat import ExpatError, ParserCreate
from typing import Generic, NamedTuple, TypeVar

from validators.datafiles.readers.markup import PAYLOAD_MARK

Reading = TypeVar("Reading")

# Making a mould takes as long as reading some dozens of elements without one.
SEEN_BEFORE_MOULDED = 8
MOST_MOULDS = 16
LONGEST_SHAPE = 1 << 15
# With this many more misses than fits, a file's elements are too unlike for moulds to pay.
PATIENCE = 500

# Printable ASCII, but for " % & ' / < > and the backslash.
_PLAIN = rb"(?:[ !#$(-.0-;=?-\[\]-~]++|&quot;)*+"
# The values of `value`, `id`, `index`, `spectrumRef` and the lengths.
_VALUE = re.compile(rb'="(?<=(?:alue|.\sid|ndex|mRef|ngth)=")' + _PLAIN + b'"')
_VALUE_MARK = b"\1"
_MARK = re.compile(b"([\0\1])")
_SLOTS = {_VALUE_MARK: b"(%b)" % _PLAIN, PAYLOAD_MARK: b"([^<]*+)"}
_LINE_BREAK = re.compile(rb"\r\n?|\n")


class Mould(NamedTuple, Generic[Reading]):
    pattern: re.Pattern[bytes]
    names: list[bytes]
    """What stood for each slot when `reading` was made."""
    reading: Reading
    lines: int
    """The line breaks outside its payloads."""


class Moulds(Generic[Reading]):
    """`read` takes markup and payloads in which names stand for the slots. It gives None for no mould."""

    def __init__(self, read: Callable[[bytes, list[bytes]], Reading | None]) -> None:
        self._read = read
        self._moulds: list[Mould[Reading]] = []
        self._seen: Counter[int] = Counter()
        self._patience = PATIENCE

    @property
    def pay(self) -> bool:
        return self._patience > 0

    def fit(self, data: bytes, at: int) -> tuple[Mould[Reading], re.Match[bytes]] | None:
        for mould in self._moulds:
            if match := mould.pattern.match(data, at):
                self._patience += 1
                return mould, match
        return None

    def learn(self, segments: list[bytes]) -> None:
        """Note an element that no mould fitted, given as its markup between the payloads."""
        self._patience -= 1
        if len(self._moulds) == MOST_MOULDS or sum(map(len, segments)) > LONGEST_SHAPE:
            return
        if any(mark in segment for segment in segments for mark in _SLOTS):
            return
        shape = _VALUE.sub(b'="\1"', PAYLOAD_MARK.join(segments))
        if len(self._seen) > PATIENCE:
            self._seen.clear()
        self._seen[hash(shape)] += 1
        if self._seen[hash(shape)] == SEEN_BEFORE_MOULDED and _is_one_element(shape):
            self._add(shape)

    def _add(self, shape: bytes) -> None:
        pattern, markup, names, payloads = [], [], [], []
        for number, piece in enumerate(_MARK.split(shape)):
            if piece in _SLOTS:
                names.append(b"%b%d" % (_VALUE_MARK, number))
            if piece == PAYLOAD_MARK:
                payloads.append(names[-1])
            markup.append(names[-1] if piece == _VALUE_MARK else piece)
            pattern.append(_SLOTS.get(piece) or re.escape(piece))
        if (reading := self._read(b"".join(markup), payloads)) is not None:
            lines = len(_LINE_BREAK.findall(shape))
            self._moulds.append(Mould(re.compile(b"".join(pattern)), names, reading, lines))


def _is_one_element(shape: bytes) -> bool:
    """This also refuses a slot that lies between two values, where it only looked like one."""
    try:
        ParserCreate("utf-8").Parse(_MARK.sub(b"0", shape), True)
    except ExpatError:
        return False
    return True
