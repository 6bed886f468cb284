"""Reads a file as tables, whichever program saved it and in whichever form."""

import os
from collections.abc import Collection, Iterable, Iterator
from itertools import islice
from typing import IO

from validators.encoding import LEGACY, UNICODE, detect_encoding
from validators.limits import DEFAULT_LIMITS, MIB, Limits
from validators.tables import rules
from validators.tables.delimited import find_delimiter, has_row_names, split_rows, with_newlines
from validators.tables.guard import unguard
from validators.tables.headed import HEAD_ROWS
from validators.tables.large import read_large
from validators.tables.rules import TableError
from validators.tables.sizes import LEAST_ROW_CELLS, RowCounter, require_text, too_many_cells
from validators.tables.table import Table, sharing_repeats

__all__ = ["HEAD_BYTES", "TableError", "read_heads", "read_tables"]

HEAD_BYTES = 256 * 1024
_WORKBOOK_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
LARGE_FROM = 16 * MIB
# A file may average this many bytes a cell.
_BYTES_PER_CELL = 10


def read_tables(
    stream: IO[bytes], file: str, *, limits: Limits = DEFAULT_LIMITS, sheets: Collection[str] | None = None
) -> list[Table]:
    """The one table of a text file, or the sheets of a workbook: all, or those named in `sheets`.

    Cells are as written, but empty cells at the end of a row and empty rows at the end are removed.
    Raises `TableError`.
    """
    _check_file_size(stream, limits)
    if _is_workbook(stream):
        from validators.tables.workbooks.read import read_workbook

        tables = read_workbook(stream.read(), file, limits, sheets=sheets)
        for table in tables:
            table.rows = _kept(table.rows, limits)
        return tables
    _check_text_size(stream, limits)
    if _size(stream) >= LARGE_FROM:
        return [read_large(stream, file, limits)]
    text, encoding = decode_text(stream.read())
    return [Table(file, None, _kept(_text_rows(text), limits), legacy_encoding=encoding)]


def read_heads(stream: IO[bytes], file: str) -> list[Table]:
    """The top rows of each sheet, to tell what it is. A file that cannot be read has none."""
    try:
        if _is_workbook(stream):
            from validators.tables.workbooks.read import read_workbook

            _check_file_size(stream, DEFAULT_LIMITS)
            tables = read_workbook(stream.read(), file, DEFAULT_LIMITS, most_rows=HEAD_ROWS)
        else:
            rows = _text_rows(_head_text(stream))
            tables = [Table(file, None, list(islice(rows, HEAD_ROWS)))]
        for table in tables:
            table.rows = _kept(table.rows, DEFAULT_LIMITS)
    except TableError:
        return []
    return tables


def codec_of(data: bytes, *, cut: int = 0) -> str:
    return detect_encoding(data, (*UNICODE, *LEGACY), "cp1252", cut=cut)


def decode_text(data: bytes, *, cut: int = 0) -> tuple[str, str]:
    """The text, and the name of its encoding if that is not Unicode."""
    codec = codec_of(data, cut=cut)
    text = data.decode(codec, "replace").lstrip("\ufeff")
    return text, "" if text.isascii() else LEGACY.get(codec, "")


def _head_text(stream: IO[bytes]) -> str:
    data = stream.read(HEAD_BYTES)
    return decode_text(data, cut=4 if len(data) == HEAD_BYTES else 0)[0]


def _is_workbook(stream: IO[bytes]) -> bool:
    stream.seek(0)
    signature = stream.read(4)
    stream.seek(0)
    return signature in _WORKBOOK_SIGNATURES


def _size(stream: IO[bytes]) -> int:
    stream.seek(0, os.SEEK_END)
    size = stream.tell()
    stream.seek(0)
    return size


def _check_file_size(stream: IO[bytes], limits: Limits) -> None:
    size, largest = _size(stream), max(limits.table_cells * _BYTES_PER_CELL, 4 * limits.cell_bytes)
    if size > largest:
        raise TableError(
            rules.TOO_LARGE, f"The file has {size:,} bytes, and the limit for a table is {largest:,}."
        )


def _check_text_size(stream: IO[bytes], limits: Limits) -> None:
    """Count the cells of a large file piece by piece, so that it is refused before it is in memory."""
    if _size(stream) <= max(limits.table_cells // LEAST_ROW_CELLS, MIB):
        return
    delimiter = find_delimiter(with_newlines(_head_text(stream))).encode()
    stream.seek(0)
    cells = lines = unbroken = 0
    while piece := stream.read(MIB):
        ends, delimiters = piece.count(b"\n") or piece.count(b"\r"), piece.count(delimiter)
        cells, lines = cells + delimiters, lines + ends
        unbroken = 0 if ends or delimiters else unbroken + len(piece)
        # No encoding takes more than four times the bytes of UTF-8. Padding with zeros is no cell.
        if unbroken > 4 * limits.cell_bytes and piece.strip(b"\0"):
            message = f"A cell is over the limit of {limits.cell_bytes:,} bytes."
            raise TableError(rules.CELL_TOO_LARGE, message, lines + 1)
        if max(cells + lines, lines * LEAST_ROW_CELLS) > limits.table_cells:
            raise too_many_cells(limits)
    stream.seek(0)


def _text_rows(text: str) -> Iterator[list[str]]:
    text = with_newlines(text).rstrip("\0\x1a")
    if "\0" in text:
        require_text(text.count("\0"), len(text))
        text = text.replace("\0", "")
    if text.startswith("```"):
        # Copied from a chat or a README with its fence, whose lines keep their numbers.
        text = "\n" + text.partition("\n")[2].rstrip().removesuffix("```")
    delimiter = find_delimiter(text)
    rows = split_rows(delimiter + text if has_row_names(text, delimiter) else text, delimiter)
    if "'" not in text:
        return rows
    return (list(map(unguard, row)) if "\t'" in "\t" + "\t".join(row) else row for row in rows)


def _kept(rows: Iterable[list[str]], limits: Limits) -> list[list[str]]:
    """The rows without their empty ends, within the limits."""
    kept = list(map(RowCounter(limits).keep, sharing_repeats(rows)))
    while kept and not kept[-1]:
        kept.pop()
    return kept
