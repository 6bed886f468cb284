"""The members of a zip. They can be read in any order, and by several threads at once."""

import stat
import struct
from collections.abc import Callable, Iterator
from functools import partial
from itertools import chain

from isal.isal_zlib import crc32

from validators.archives import compression, rules
from validators.archives.member import ArchiveError, Member
from validators.archives.source import Cursor, Source
from validators.archives.zip_directory import ZipEntry, entries, find_directory

_LOCAL_HEADER = struct.Struct("<4s22xHH")
_LONGEST_HEADER = _LOCAL_HEADER.size + 2 * 0xFFFF
_STORED = 0
_LZMA = 14
_XZ = 95
_METHODS: dict[int, Callable[[], compression.Decompressor]] = {
    8: compression.deflate,
    9: compression.Deflate64,
    12: compression.bzip2,
    _LZMA: compression.lzma_alone,
    _XZ: compression.xz,
}
_OTHER_METHODS = {1: "Shrink", 6: "Implode", 93: "Zstandard", 96: "JPEG", 97: "WavPack", 98: "PPMd"}


class ZipArchive:
    def __init__(self, source: Source) -> None:
        self._source = source
        self._directory = find_directory(source)

    def survey(self) -> Iterator[tuple[str, int]]:
        """The name and declared size of each entry, with none of them kept in memory."""
        for entry in entries(self._source, self._directory):
            yield entry.name, entry.size

    def needs_much_memory(self) -> bool:
        """Whether some member has an LZMA dictionary, of which several at once would be too large."""
        return any(
            entry.method in (_LZMA, _XZ) or entry.name.lower().endswith((".tar.xz", ".txz"))
            for entry in entries(self._source, self._directory)
        )

    def members(self) -> list[Member]:
        """The members in the order of their bytes. Each is confined to the bytes before the next."""
        found = sorted(entries(self._source, self._directory))
        starts = [*(entry.offset for entry in found), self._directory.start]
        members = []
        for entry, end in zip(found, starts[1:], strict=True):
            if entry.offset + _LOCAL_HEADER.size + entry.packed_size > end:
                if end >= self._directory.start:
                    raise ArchiveError(
                        rules.DAMAGED, "The list of files points outside the archive.", entry.name
                    )
                raise ArchiveError(rules.OVERLAP, "Its bytes are also those of another file.", entry.name)
            is_folder = entry.name.endswith(("/", "\\")) or stat.S_ISDIR(entry.mode)
            chunks = partial(self._chunks, entry, end)
            members.append(
                Member(entry.name, entry.size, chunks, is_folder and not entry.size, _refusal(entry))
            )
        return members

    def _chunks(self, entry: ZipEntry, end: int) -> Iterator[bytes]:
        size = crc = 0
        try:
            for chunk in self._unverified(entry, end):
                size += len(chunk)
                if size > entry.size:
                    raise ArchiveError(rules.DAMAGED, "It holds more bytes than the archive declares.")
                crc = crc32(chunk, crc)
                yield chunk
        except ArchiveError as error:
            if error.rule is not rules.TRUNCATED:
                raise
            raise ArchiveError(rules.DAMAGED, "Its bytes run into those of the next file.") from error
        if (size, crc) != (entry.size, entry.crc):
            raise ArchiveError(rules.DAMAGED, "Its bytes do not match the checksum (CRC) in the archive.")

    def _unverified(self, entry: ZipEntry, end: int) -> Iterator[bytes]:
        end = min(end, entry.offset + _LONGEST_HEADER + entry.packed_size)
        cursor = Cursor(self._source.chunks(entry.offset, end))
        magic, name_length, fields_length = _LOCAL_HEADER.unpack(cursor.read(_LOCAL_HEADER.size))
        if magic != b"PK\x03\x04":
            raise ArchiveError(rules.DAMAGED, "It is not where the list of files says it is.")
        cursor.read(name_length + fields_length)
        packed = cursor.pieces(entry.packed_size)
        if entry.method == _STORED or not entry.packed_size:
            return packed
        if entry.method == _LZMA:
            # Zip wraps the five bytes of settings in a header of its own. Restate them as an .lzma file.
            settings = cursor.read(9)[4:]
            has_end_mark = entry.flags & 2
            length = b"\xff" * 8 if has_end_mark else entry.size.to_bytes(8, "little")
            packed = chain([settings + length], cursor.pieces(entry.packed_size - 9))
        return compression.expand(packed, _METHODS[entry.method]())


def _refusal(entry: ZipEntry) -> ArchiveError | None:
    if entry.flags & 1:
        return ArchiveError(rules.ENCRYPTED, "It is encrypted.")
    if stat.S_ISLNK(entry.mode):
        return ArchiveError(rules.NOT_A_FILE, "It is a symbolic link.")
    # A pipe is not among these: `zip` gives that mode to the bytes that it read from one.
    if stat.S_ISCHR(entry.mode) or stat.S_ISBLK(entry.mode) or stat.S_ISSOCK(entry.mode):
        return ArchiveError(rules.NOT_A_FILE, "It is a device.")
    if entry.method != _STORED and entry.method not in _METHODS:
        method = _OTHER_METHODS.get(entry.method, f"method {entry.method}")
        return ArchiveError(rules.UNSUPPORTED, f"It is compressed with {method}.")
    return None
