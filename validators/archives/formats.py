"""Tells by its content how an archive is packed."""

from collections.abc import Callable, Iterator

from validators.archives import compression, rules
from validators.archives.member import ArchiveError, Member
from validators.archives.source import Cursor, Source
from validators.archives.tar import BLOCK, is_header, tar_members
from validators.archives.zip import ZipArchive
from validators.archives.zip_directory import find_directory

ZIP = "zip"
TAR = "tar"

_COMPRESSIONS: dict[str, tuple[bytes, Callable[[], compression.Decompressor]]] = {
    "gzip": (b"\x1f\x8b", compression.gzip),
    "bzip2": (b"BZh", compression.bzip2),
    "xz": (b"\xfd7zXZ\0", compression.xz),
}
_FOREIGN = {b"Rar!": "RAR", b"7z\xbc\xaf": "7-Zip", b"\x28\xb5\x2f\xfd": "Zstandard"}


def format_by_head(head: bytes) -> str | None:
    """`zip`, `tar`, `gzip`, `bzip2` or `xz`, if the first block of a file shows it."""
    if is_header(head[:BLOCK]):
        return TAR
    if head.startswith((b"PK\x03\x04", b"PK\x05\x06", b"PK\x07\x08", b"PK00PK")):
        return ZIP
    return next((name for name, (magic, _) in _COMPRESSIONS.items() if head.startswith(magic)), None)


def archive_format(source: Source) -> str:
    """Raises an ArchiveError that says what the file is instead, if it is no archive."""
    head = source.read_at(0, BLOCK)
    found = format_by_head(head)
    if found in _COMPRESSIONS:
        block = Cursor(tar_bytes(source, found)).read_up_to(BLOCK)
        if not is_header(block) and block != bytes(BLOCK):
            raise ArchiveError(
                rules.NOT_AN_ARCHIVE, f"It is one file compressed with {found}, not a tar archive."
            )
    if found:
        return found
    if head[:4] in _FOREIGN:
        raise ArchiveError(
            rules.UNSUPPORTED, f"It is packed with {_FOREIGN[head[:4]]}, whatever its name says."
        )
    try:
        find_directory(source)  # A self-extracting zip starts with a program.
    except ArchiveError:
        raise ArchiveError(rules.NOT_AN_ARCHIVE, _what_else(head)) from None
    return ZIP


def _what_else(head: bytes) -> str:
    if not head:
        return "The file is empty."
    if not head.strip(b"\0"):
        return "It starts with nothing but zeros, as an empty archive or an unfinished copy does."
    if b"<html" in head.lower() or b"<!doctype html" in head.lower():
        return "It is a web page, probably saved by a download that failed."
    return "It is neither a zip nor a tar archive."


def tar_bytes(source: Source, packing: str) -> Iterator[bytes]:
    if packing == TAR:
        return source.chunks()
    return compression.expand_streams(source.read_at, *_COMPRESSIONS[packing])


def all_members(source: Source) -> Iterator[Member]:
    """Every member, with no limit. Use it only on an archive that was read within the limits before."""
    packing = archive_format(source)
    if packing == ZIP:
        return iter(ZipArchive(source).members())
    return tar_members(tar_bytes(source, packing))
