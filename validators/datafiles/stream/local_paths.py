"""Finds local paths that hold a user name."""

import re
from collections import Counter
from urllib.parse import unquote

from validators.datafiles.facts import printable

MOST_PATHS = 20
MOST_PER_HOME = 3

# Bytes looked at on either side of a clue. Both are even, which keeps UTF-16 in step.
_BEFORE = 160
_AFTER = 520
# For one clue in one block, so that a file made of clues takes no longer than any other.
_MOST_HITS = 500
_CLUES = ("sers", "SERS", "/home", "ocume", "OCUME")
_NARROW_CLUES = tuple(clue.encode() for clue in _CLUES)
# Without its last NUL, a clue is found in either byte order.
_WIDE_CLUES = tuple(clue.encode("utf-16-le")[:-1] for clue in _CLUES)

_HOME = re.compile(
    r"(?P<slash>[\\/])(?P<parent>(?i:users|documents and settings|docume~\d)|home)"
    r"[\\/]{1,2}(?P<name>\w[\w.~@$'-]*+(?:(?: [\w.'-]++){1,3}(?=[\\/\"]|$))?)"
    r"(?P<rest>[\\/][^\x00-\x1f\"<>|*?\ufffd]*)?"
)
_WINDOWS_ROOT = re.compile(r"(?:file:/*)?[A-Za-z](?::|%3[Aa])[\\/]?$|\\\\[\w.$-]+(?:\\[\w.$-]+)?$")
_POSIX_ROOT = re.compile(
    r"(?:file:/*(?:localhost)?|(?<![\w+/.\\~}-]))"
    r"(?:/(?:(?:mnt|cygdrive|Volumes|net|nfs|gpfs|lustre)(?:/[\w.-]+)?|export|usr|var|data|cluster|[a-z]))?$"
)
_URL = re.compile(r"(?:\b(?:https?|s?ftps?|s3)://|\bwww\.)[^\s\"'<>\x00-\x1f]*$", re.I)
_BASE64 = re.compile(r"(?=.*[^/]{24})[A-Za-z0-9+/]{40,}={0,2}")
_NOBODY = frozenset(
    {"public", "default", "default user", "defaul~1", "shared", "all users", "alluse~1", "guest"}
)


def home_of(path: str) -> str:
    """The start of a found path, up to the name of its owner."""
    match = _HOME.search(path)
    return path[: match.end("name")] if match else path


class HomeFolderSearch:
    def __init__(self) -> None:
        self.paths: list[str] = []
        self._per_home: Counter[str] = Counter()
        self._tail = b""
        self._searched = 0

    def feed(self, block: bytes) -> None:
        data = self._tail + block
        end = max(self._searched, len(data) - _AFTER)
        self._search(data, end)
        kept_from = max(0, end - _BEFORE)
        self._tail, self._searched = data[kept_from:], end - kept_from

    def finish(self) -> list[str]:
        self._search(self._tail, len(self._tail))
        return self.paths

    def _search(self, data: bytes, end: int) -> None:
        if len(self.paths) >= MOST_PATHS:
            return
        hits = []
        for clue in _NARROW_CLUES + _WIDE_CLUES if b"\0" in data else _NARROW_CLUES:
            at = data.find(clue, self._searched)
            for _ in range(_MOST_HITS):
                if not 0 <= at < end:
                    break
                hits.append((at, b"\0" in clue))
                at = data.find(clue, at + len(clue))
        for at, wide in sorted(hits):
            start = at - _BEFORE if at >= _BEFORE else at % 2 * wide
            before, after = data[start:at], data[at : at + _AFTER]
            if not wide:
                self._consider(_from_bytes(before), _from_bytes(after))
            elif not self._consider(_from_utf16(before, "le"), _from_utf16(after, "le")):
                self._consider(_from_utf16(b"\0" + before[:-1], "be"), _from_utf16(b"\0" + after, "be"))

    def _consider(self, before: str, after: str) -> bool:
        """Record the path around a clue. False if the text does not look like a home folder at all."""
        # A clue begins at most two characters after the slash.
        before, after = unquote(before), unquote(after)
        text = before + after
        match = _HOME.search(text, max(0, len(before) - 2))
        if not match or match.start() > len(before):
            return False
        if len(self.paths) < MOST_PATHS:
            self._record(text, match)
        return True

    def _record(self, text: str, match: re.Match[str]) -> None:
        owner = match["name"].rstrip(".'").casefold()
        if owner in _NOBODY or len(owner) > 64 or self._per_home[owner] >= MOST_PER_HOME:
            return
        lead = text[: match.start()]
        root = _WINDOWS_ROOT.search(lead)
        if not root and match["parent"] != "users" and not _BASE64.fullmatch(match[0]):
            root = _POSIX_ROOT.search(lead)
        if not root or _URL.search(lead):
            return
        path = printable(text[root.start() : match.end()]).rstrip(" ]',;")
        if path not in self.paths:
            self._per_home[owner] += 1
            self.paths.append(path)


def _from_utf16(data: bytes, order: str) -> str:
    return (data + bytes(len(data) % 2)).decode(f"utf-16-{order}", "replace")


def _from_bytes(data: bytes) -> str:
    text = data.decode("utf-8", "surrogateescape")
    # Bytes that are not UTF-8 are most likely the letters of a Western Windows code page.
    return re.sub("[\udc80-\udcff]", lambda m: chr(ord(m[0]) - 0xDC00) if m[0] >= "\udcc0" else "\0", text)
