"""Reads a large text table into a temporary file, so that it is never in memory whole."""

import io
import tempfile
import weakref
from collections.abc import Iterator
from functools import partial
from itertools import chain
from typing import IO

from validators.encoding import LEGACY, UNICODE, detect_encoding
from validators.limits import MIB, Limits
from validators.tables.delimited import find_delimiter, has_row_names, rows_or_lines
from validators.tables.guard import unguard
from validators.tables.lines import Lines
from validators.tables.sizes import RowCounter, require_text
from validators.tables.source import Offsets, Source
from validators.tables.table import LargeTable
from validators.tables.tsv import dump_row

_HEAD = 64 * 1024


def read_large(stream: IO[bytes], file: str, limits: Limits) -> LargeTable:
    """The same table as `read_tables` gives."""
    sample = _sample(stream)
    codec = detect_encoding(sample, (*UNICODE, *LEGACY), "cp1252")
    stream.seek(0)
    text = io.TextIOWrapper(stream, codec, "replace")
    try:
        head = text.read(MIB).lstrip("\ufeff").replace("\0", "")
        text.seek(0)
        delimiter, pieces = find_delimiter(head), _pieces(text)
        if has_row_names(head, delimiter):
            pieces = chain([delimiter + next(pieces)], pieces)
        source = _spooled(_lines(pieces, delimiter, limits))
    finally:
        text.detach()
    encoding = "" if sample.isascii() else LEGACY.get(codec, "")
    return LargeTable(file, None, Lines(source), legacy_encoding=encoding)


def _sample(stream: IO[bytes]) -> bytes:
    """The bytes that tell the encoding. Digits tell nothing, and are most of a large table."""
    stream.seek(0)
    head = stream.read(_HEAD)
    if b"\0" in head:
        return head
    pieces = iter(lambda: stream.read(MIB) + stream.readline(MIB), b"")
    rest = (piece.translate(None, b"0123456789.\t") for piece in pieces if not piece.isascii())
    return b"".join([head, stream.readline(MIB), *rest])


def _pieces(text: io.TextIOWrapper) -> Iterator[str]:
    """Whole lines, without the mark at the start, the padding at the end and stray NULs."""
    nuls = length = 0
    following = (text.read(MIB) + text.readline()).lstrip("\ufeff")
    while piece := following:
        following = text.read(MIB) + text.readline()
        piece = piece if following else piece.rstrip("\0\x1a")
        length += len(piece)
        if "\0" in piece:
            nuls += piece.count("\0")
            piece = piece.replace("\0", "")
        yield piece
    require_text(nuls, length)


def _lines(pieces: Iterator[str], delimiter: str, limits: Limits) -> Iterator[bytes]:
    counter = RowCounter(limits)
    for row in rows_or_lines(pieces, delimiter):
        if isinstance(row, str):
            line = row.rstrip(delimiter)
            needs_care = "'" in line and f"{delimiter}'" in delimiter + line
            needs_care |= 4 * len(line) > limits.cell_bytes or (delimiter != "\t" and "\t" in line)
            if not needs_care and (delimiters := line.count(delimiter)):
                counter.count(delimiters + 1)
                yield line.replace(delimiter, "\t").encode() + b"\n"
                continue
            row = row.split(delimiter)
        yield dump_row(counter.keep(list(map(unguard, row)) if "\t'" in "\t" + "\t".join(row) else row))


def _spooled(lines: Iterator[bytes]) -> Source:
    spool, offsets = tempfile.TemporaryFile(buffering=MIB), Offsets()  # noqa: SIM115  # Closed with its source.
    source = Source(partial(_read_at, spool), offsets.starts, 0)
    weakref.finalize(source, spool.close)
    for line in lines:
        spool.write(line)
        offsets.add(line)
    starts, source.width = offsets.starts, offsets.width
    while len(starts) > 1 and starts[-1] - starts[-2] == 1:
        starts.pop()
    return source


def _read_at(spool: IO[bytes], start: int, length: int) -> bytes:
    spool.seek(start)
    return spool.read(length)
