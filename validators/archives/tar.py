"""The members of a tar, in one pass from its start.

`tarfile` reads extended headers of any size into memory, and takes a damaged or missing header for
the end of the archive, which would lose files in silence.
"""

from collections.abc import Iterator
from functools import partial
from posixpath import normpath
from zlib import adler32

from validators.archives import rules
from validators.archives.member import ArchiveError, Member
from validators.archives.names import decode_name
from validators.archives.source import Cursor

BLOCK = 512
LONGEST_EXTENSION = 1 << 20

_FILES = (b"0", b"\0", b"7")
_FOLDERS = (b"5", b"D")
_VOLUME_LABEL = b"V"
_OLD_SPARSE = b"S"
_PAX = (b"x", b"X")
_LONG_NAME = b"L"
_LONG_LINK = b"K"
_EXTENSIONS = (*_PAX, _LONG_NAME, _LONG_LINK, b"g")
_END_MARK_BLOCKS = 2
_WITHOUT_DATA = {
    b"1": "a hard link",
    b"2": "a symbolic link",
    b"3": "a device",
    b"4": "a device",
    b"6": "a pipe",
}
_PAX_KEYS = (b"path", b"linkpath", b"size", b"GNU.sparse.name", b"GNU.sparse.major", b"GNU.sparse.size")


def is_header(block: bytes) -> bool:
    if len(block) < BLOCK or (declared := _number(block[148:156])) is None:
        return False
    # The low half of Adler-32 is one more than the sum of the bytes, for as few as 256 of them.
    unsigned = (adler32(block[:148]) & 0xFFFF) + (adler32(block[156:334]) & 0xFFFF)
    unsigned += (adler32(block[334:BLOCK]) & 0xFFFF) - 3 + 8 * ord(" ")
    if declared == unsigned:
        return True
    return declared == unsigned - 256 * sum(byte > 127 for byte in block[:148] + block[156:BLOCK])


def tar_members(chunks: Iterator[bytes]) -> Iterator[Member]:
    """A member's bytes can be read only until the next member is asked for."""
    cursor = Cursor(chunks)
    extended: dict[bytes, bytes] = {}
    for header in _headers(cursor):
        kind = header[156:157]
        if kind in _EXTENSIONS:
            extended |= _extension(cursor, kind, _size(header, {}))
            continue
        size = 0 if kind in _WITHOUT_DATA or kind == b"5" else _size(header, extended)
        if kind == _OLD_SPARSE and header[482]:
            while cursor.read(BLOCK)[504]:
                pass
        name = _name(header, extended)
        end = cursor.position + size + -size % BLOCK
        is_folder = kind in _FOLDERS or kind == _VOLUME_LABEL or (name.endswith("/") and not size)
        error = None if is_folder else _member_error(kind, extended)
        # tar stores a file that it is given twice once, and then as a link to itself.
        if not (kind == b"1" and normpath(_link(header, extended)) == normpath(name)):
            yield Member(name, size, partial(cursor.pieces, size), is_folder, error)
        cursor.skip_to(end)
        extended = {}


def _headers(cursor: Cursor) -> Iterator[bytes]:
    """Reads on past the end mark: a compressed stream has its checksum there, and tars can be joined."""
    empty = bytes(BLOCK)
    empty_blocks, has_other_bytes = 0, False
    while not (empty_blocks and cursor.at_end()):
        block = cursor.read_up_to(BLOCK) if empty_blocks else cursor.read(BLOCK)
        if block == empty[: len(block)]:
            empty_blocks += 1
        elif is_header(block) and not has_other_bytes:
            empty_blocks = 0
            yield block
        elif empty_blocks >= _END_MARK_BLOCKS and not is_header(block):
            # Padding or a signature, unless files follow: then the zeros were a hole in the archive.
            has_other_bytes = True
        else:
            raise ArchiveError(rules.DAMAGED, "The header of a file is damaged, so the rest cannot be read.")


def _link(header: bytes, extended: dict[bytes, bytes]) -> str:
    return decode_name(extended.get(b"linkpath") or header[157:257].partition(b"\0")[0])


def _number(field: bytes) -> int | None:
    if field[0] == 0x80:
        return int.from_bytes(field[1:], "big")
    digits = field.partition(b"\0")[0].strip() or b"0"
    return None if digits.strip(b"01234567") else int(digits, 8)


def _size(header: bytes, extended: dict[bytes, bytes]) -> int:
    if digits := extended.get(b"size"):
        size = int(digits) if digits.isdigit() and len(digits) < 30 else None
    else:
        size = _number(header[124:136])
    if size is None:
        raise ArchiveError(rules.DAMAGED, "The header of a file gives no valid size.")
    return size


def _name(header: bytes, extended: dict[bytes, bytes]) -> str:
    name = extended.get(b"GNU.sparse.name") or extended.get(b"path")
    if not name:
        name = header[:100].partition(b"\0")[0]
        if header[257:263] == b"ustar\0" and header[345]:
            name = header[345:500].partition(b"\0")[0] + b"/" + name
    return decode_name(name)


def _extension(cursor: Cursor, kind: bytes, size: int) -> dict[bytes, bytes]:
    if size > LONGEST_EXTENSION:
        raise ArchiveError(rules.UNSUPPORTED, f"An extended header has {size:,} bytes; the limit is 1 MiB.")
    data = cursor.read(size + -size % BLOCK)[:size]
    if kind in (_LONG_NAME, _LONG_LINK):
        return {b"path" if kind == _LONG_NAME else b"linkpath": data.partition(b"\0")[0]}
    return dict(_pax_records(data)) if kind in _PAX else {}


def _pax_records(data: bytes) -> Iterator[tuple[bytes, bytes]]:
    position = 0
    while position < len(data) and data[position]:
        digits = data[position : position + 10].partition(b" ")[0]
        if not digits.isdigit() or not len(digits) + 2 < int(digits) <= len(data) - position:
            raise ArchiveError(rules.DAMAGED, "An extended header is damaged, so the rest cannot be read.")
        key, _, value = data[position + len(digits) + 1 : position + int(digits) - 1].partition(b"=")
        position += int(digits)
        if key in _PAX_KEYS:
            yield key, value


def _member_error(kind: bytes, extended: dict[bytes, bytes]) -> ArchiveError | None:
    if kind in _WITHOUT_DATA:
        return ArchiveError(rules.NOT_A_FILE, f"It is {_WITHOUT_DATA[kind]}.")
    if kind == _OLD_SPARSE or any(key.startswith(b"GNU.sparse.") for key in extended):
        return ArchiveError(
            rules.UNSUPPORTED, "It is stored as a sparse file, with its runs of zeros left out."
        )
    if kind not in _FILES:
        return ArchiveError(rules.UNSUPPORTED, "It is not stored as an ordinary, whole file.")
    return None
