"""Turns the names in archives into paths that are safe in a database, in JSON and on a disk."""

import re
import unicodedata
from collections.abc import Collection

from validators.archives import rules
from validators.archives.member import Refusal

LONGEST_PATH = 1024
ARCHIVE_SUFFIXES = (".zip", ".tar", ".tar.gz", ".tgz", ".tar.bz2", ".tbz2", ".tar.xz", ".txz")

_JUNK = re.compile(
    r"(?:^|/)(?:__MACOSX(?:/|$)|(?:\._[^/]*|~\$[^/]*|\.DS_Store|Thumbs\.db|desktop\.ini|Icon\r)$)", re.I
)
_INCIDENTAL = re.compile(r"(?:^|/)(?:\.|(?:README(?:\.(?:md|txt|rst|pdf|docx?|html))?|SOURCES\.md)$)", re.I)
_UNPRINTABLE = re.compile(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff]")
_ABSOLUTE = re.compile(r"/|[A-Za-z]:/")
_JAPANESE = r"[\u3001-\u30ff\u4e00-\u9fff]"
_JAPANESE_WORD = re.compile(rf"{_JAPANESE}{{2}}|(?<![A-Za-z]){_JAPANESE}(?![A-Za-z])")
_WESTERN = re.compile(r"[\x00-\x7f°µ±²À-ÿ]*")


def is_archive(path: str) -> bool:
    """Workbooks and gzipped data files are containers too, but they are files to their users."""
    return path.lower().endswith(ARCHIVE_SUFFIXES) and not is_incidental(path)


def is_junk(path: str) -> bool:
    """What an operating system or an open spreadsheet leaves in a folder. It is dropped in silence."""
    return _JUNK.search(path) is not None


def is_incidental(path: str) -> bool:
    """Hidden files and notes. They are kept, but never make an error."""
    return _INCIDENTAL.search(path) is not None


def decode_name(raw: bytes, western: str = "cp1252") -> str:
    """Read a name whose encoding nobody recorded. Each folder reads alike in every path that has it."""
    try:
        return raw.decode()
    except UnicodeDecodeError:
        return "/".join(_decode_part(part, western) for part in raw.split(b"/"))


def _decode_part(raw: bytes, western: str) -> str:
    try:
        return raw.decode()
    except UnicodeDecodeError:
        as_western = raw.decode(western, "replace")
    try:
        as_japanese = raw.decode("cp932")
    except UnicodeDecodeError:
        return as_western
    # An accented letter and its neighbour often make one valid kanji, but it stands amid Latin letters.
    if _JAPANESE_WORD.search(as_japanese) or not _WESTERN.fullmatch(as_western):
        return as_japanese
    return as_western


def printable(name: str) -> str:
    """A name of any content, fit to be quoted in a finding."""
    shown = _UNPRINTABLE.sub(lambda match: ascii(match[0])[1:-1], name[:300])
    return shown if len(name) <= 300 else shown + "…"


def clean_path(name: str, room: int = LONGEST_PATH) -> str:
    """The relative path, in NFC and with `/`, of at most `room` bytes. Raises a Refusal if there is none."""
    path = unicodedata.normalize("NFC", name.replace("\\", "/"))
    parts = [part for part in path.split("/") if part not in ("", ".")]
    if _ABSOLUTE.match(path):
        raise Refusal(rules.UNSAFE_PATH, "The path is absolute.")
    if ".." in parts:
        raise Refusal(rules.UNSAFE_PATH, "The path climbs out of its folder with '..'.")
    path = "/".join(parts)
    if not path:
        raise Refusal(rules.BAD_NAME, "The name is empty.")
    if _UNPRINTABLE.search(path):
        raise Refusal(rules.BAD_NAME, "The name holds a control character.")
    if len(path.encode()) > room:
        raise Refusal(rules.BAD_NAME, f"With the folders around it, the path is over {LONGEST_PATH} bytes.")
    return path


def folder_of(path: str) -> str:
    """With its closing slash, or empty at the top."""
    return path[: path.rfind("/") + 1]


def folders_among(paths: Collection[str]) -> list[str]:
    """Those of the paths that are also the folder of another."""
    folders: set[str] = set()
    for path in paths:
        while (path := path.rpartition("/")[0]) and path not in folders:
            folders.add(path)
    return [path for path in paths if path in folders]
