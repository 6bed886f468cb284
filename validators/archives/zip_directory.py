"""The central directory of a zip, read entry by entry.

`zipfile` loads a directory of any size at once, gives up on the whole archive for one bad name, and
hides the bytes of names, whose encoding has to be guessed.
"""

import struct
import zlib
from collections.abc import Iterator
from typing import NamedTuple

from validators.archives import rules
from validators.archives.member import ArchiveError
from validators.archives.names import decode_name
from validators.archives.source import Cursor, Source

_END = struct.Struct("<4sHHHHIIH")
_END64 = struct.Struct("<4sQHHIIQQQQ")
_LOCATOR_SIZE = 20
_ENTRY = struct.Struct("<4sBBHHHIIIIHHHHHII")
_FIELD = struct.Struct("<HH")
_ZIP64_FIELD = 0x0001
_UNICODE_PATH_FIELD = 0x7075
_SEE_ZIP64 = 0xFFFFFFFF
_UNIX_SYSTEMS = (3, 19)


class ZipEntry(NamedTuple):
    offset: int
    packed_size: int
    size: int
    name: str
    flags: int
    method: int
    crc: int
    mode: int
    """The Unix file mode, or 0."""


class Directory(NamedTuple):
    start: int
    end: int
    shift: int
    """The length of whatever stands before the archive, by which all its offsets are off."""


def find_directory(source: Source) -> Directory:
    tail_start = max(0, source.size - _END.size - 0xFFFF)
    tail = source.read_at(tail_start, source.size)
    found = tail.rfind(b"PK\x05\x06", 0, max(0, len(tail) - _END.size + 4))
    if found < 0:
        if source.read_at(0, 4) == b"PK\x07\x08":
            raise ArchiveError(rules.UNSUPPORTED, "This is one part of a split archive.")
        raise ArchiveError(
            rules.TRUNCATED, "The archive ends early: the list of files at its end is missing."
        )
    _, disk, _, _, _, size, offset, _ = _END.unpack_from(tail, found)
    end = tail_start + found
    record = source.read_at(end - _LOCATOR_SIZE - _END64.size, _END64.size + 4)
    if record.startswith(b"PK\x06\x06") and record.endswith(b"PK\x06\x07"):
        _, _, _, _, disk, _, _, _, size, offset = _END64.unpack_from(record)
        end -= _LOCATOR_SIZE + _END64.size
    if disk:
        raise ArchiveError(rules.UNSUPPORTED, "This is one part of a split archive.")
    start = end - size
    if start < offset or (size and source.read_at(start, 4) != b"PK\x01\x02"):
        raise ArchiveError(rules.DAMAGED, "The list of files is not where the archive says it is.")
    # A zip cut just after a zip that it holds uncompressed ends in the inner one's directory.
    if start > offset and source.read_at(0, 4) == b"PK\x03\x04":
        if (start - offset) % (1 << 32) == 0:
            message = "The archive is over 4 GiB, but was packed without the zip64 extension."
            raise ArchiveError(rules.UNSUPPORTED, message)
        raise ArchiveError(rules.TRUNCATED, "The archive is incomplete: its list of files does not cover it.")
    return Directory(start, end, start - offset)


def entries(source: Source, directory: Directory) -> Iterator[ZipEntry]:
    cursor = Cursor(source.chunks(directory.start, directory.end))
    try:
        while not cursor.at_end():
            yield _entry(cursor, directory.shift)
    except (ArchiveError, struct.error) as fault:
        raise ArchiveError(rules.DAMAGED, "The list of files is damaged.") from fault


def _entry(cursor: Cursor, shift: int) -> ZipEntry:
    magic, _, system, _, flags, method, _, crc, packed_size, size, *rest = _ENTRY.unpack(
        cursor.read(_ENTRY.size)
    )
    name_length, fields_length, comment_length, _, _, attributes, offset = rest
    if magic != b"PK\x01\x02":
        raise struct.error("not a directory entry")
    raw_name = cursor.read(name_length)
    fields = dict(_fields(cursor.read(fields_length))) if fields_length else {}
    cursor.read(comment_length)
    if _ZIP64_FIELD in fields:
        wide = Cursor(iter([fields[_ZIP64_FIELD]]))
        size, packed_size, offset = (
            int.from_bytes(wide.read(8), "little") if value == _SEE_ZIP64 else value
            for value in (size, packed_size, offset)
        )
    # The field is stale if a program that does not know it has since renamed the file.
    unicode_path = fields.get(_UNICODE_PATH_FIELD, b"")
    if unicode_path[5:] and unicode_path[1:5] == zlib.crc32(raw_name).to_bytes(4, "little"):
        raw_name = unicode_path[5:]
    mode = attributes >> 16 if system in _UNIX_SYSTEMS else 0
    return ZipEntry(
        offset + shift, packed_size, size, decode_name(raw_name, "cp437"), flags, method, crc, mode
    )


def _fields(data: bytes) -> Iterator[tuple[int, bytes]]:
    position = 0
    while position + _FIELD.size <= len(data):
        tag, length = _FIELD.unpack_from(data, position)
        position += _FIELD.size + length
        yield tag, data[position - length : position]
