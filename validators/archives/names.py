"""Turns the names in archives into paths that are safe in a database, in JSON and on a disk."""

import re
import unicodedata
from collections.abc import Collection
from functools import lru_cache

from validators.archives import rules
from validators.archives.member import ArchiveError
from validators.encoding import detect_encoding

LONGEST_PATH = 1024
ARCHIVE_SUFFIXES = (".zip", ".tar", ".tar.gz", ".tgz", ".tar.bz2", ".tbz2", ".tar.xz", ".txz")

_JUNK = re.compile(
    r"(?:^|/)(?:__MACOSX(?:/|$)|(?:\._[^/]*|~\$[^/]*|\.DS_Store|Thumbs\.db|desktop\.ini|Icon\r)$)", re.I
)
_INCIDENTAL = re.compile(r"(?:^|/)(?:\.|(?:README(?:\.(?:md|txt|rst|pdf|docx?|html))?|SOURCES\.md)$)", re.I)
_UNPRINTABLE = re.compile(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff]")
_ABSOLUTE = re.compile(r"/|[A-Za-z]:/")


def is_archive(path: str) -> bool:
    """Workbooks and gzipped data files are containers too, but they are files to their users."""
    return path.lower().endswith(ARCHIVE_SUFFIXES) and not is_incidental(path)


def is_junk(path: str) -> bool:
    """What an operating system or an open spreadsheet leaves in a folder. It is ignored."""
    return _JUNK.search(path) is not None


def is_incidental(path: str) -> bool:
    """Hidden files and notes. They are kept, but never make an error."""
    return _INCIDENTAL.search(path) is not None


def decode_name(raw: bytes, western: str = "cp1252") -> str:
    """Read a name whose encoding nobody recorded. Each folder reads alike in every path that has it."""
    # Detection takes a third of a millisecond, and an archive may have a million names.
    return "/".join(
        part.decode() if part.isascii() else _decode_part(part, western) for part in raw.split(b"/")
    )


@lru_cache(1024)
def _decode_part(raw: bytes, western: str) -> str:
    return raw.decode(detect_encoding(raw, ("utf-8", western, "cp932"), western), "replace")


def printable(name: str) -> str:
    """A name of any content, fit to be quoted in a finding."""
    shown = _UNPRINTABLE.sub(lambda match: ascii(match[0])[1:-1], name[:300])
    return shown if len(name) <= 300 else shown + "…"


def clean_path(name: str, room: int = LONGEST_PATH) -> str:
    """The relative path, in NFC and with `/`, of at most `room` bytes. Else it raises `ArchiveError`."""
    path = unicodedata.normalize("NFC", name.replace("\\", "/"))
    parts = [part for part in path.split("/") if part not in ("", ".")]
    if _ABSOLUTE.match(path):
        raise ArchiveError(rules.UNSAFE_PATH, "The path is absolute.")
    if ".." in parts:
        raise ArchiveError(rules.UNSAFE_PATH, "The path climbs out of its folder with '..'.")
    path = "/".join(parts)
    if not path:
        raise ArchiveError(rules.BAD_NAME, "The name is empty.")
    if _UNPRINTABLE.search(path):
        raise ArchiveError(rules.BAD_NAME, "The name holds a control character.")
    if len(path.encode()) > room:
        raise ArchiveError(
            rules.BAD_NAME, f"With the folders around it, the path is over {LONGEST_PATH} bytes."
        )
    return path


def folder_of(path: str) -> str:
    """A path's folder with its closing slash, or empty at the top."""
    return path[: path.rfind("/") + 1]


def folders_among(paths: Collection[str]) -> list[str]:
    """The paths that are also the folder of another."""
    folders: set[str] = set()
    for path in paths:
        while (path := path.rpartition("/")[0]) and path not in folders:
            folders.add(path)
    return [path for path in paths if path in folders]
