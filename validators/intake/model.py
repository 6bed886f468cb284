"""What reading an upload yields, and where its bytes go."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import BinaryIO, NamedTuple, Protocol

from validators.datafiles.facts import Facts
from validators.limits import Limits


class Problem(NamedTuple):
    """Why an archive, or one of its members, was not read. It becomes a finding at each check."""

    rule: str
    message: str
    member: str | None = None


@dataclass(slots=True)
class Node:
    """A file that was read: an upload, or a member of an archive, whose path is relative to that archive."""

    path: str
    facts: Facts
    members: "list[Node] | None" = None
    """None unless the file is an archive."""
    problems: list[Problem] = field(default_factory=list)

    def descendants(self) -> "Iterator[Node]":
        for member in self.members or ():
            yield member
            yield from member.descendants()


def limits_left(limits: Limits, upload: Node) -> Limits:
    """The limits for the next upload of a submission that holds this one."""
    held = [upload] if upload.members is None and upload.facts.sha256 else list(upload.descendants())
    size = sum(node.facts.size for node in held)
    return replace(
        limits, members=limits.members - len(held), submission_bytes=limits.submission_bytes - size
    )


@dataclass(slots=True)
class Upload:
    key: str
    """Names the upload in an `Origin`."""
    root: Node
    removed: frozenset[str] = frozenset()
    """Keys of the members that the user took out."""
    renamed: Mapping[str, str] = field(default_factory=dict)
    """The path that the user gave a member, by its key."""


class BlobWriter(Protocol):
    def write(self, data: bytes) -> object: ...

    def commit(self, sha256: str) -> None:
        """Keep what was written, under its digest."""

    def abort(self) -> None: ...


class Store(Protocol):
    """Keeps bytes by their SHA-256. Its methods may be called from several threads."""

    def create(self, name: str, size: int | None) -> BlobWriter:
        """Start a blob. The name and the declared size are hints only."""

    def open(self, sha256: str) -> BinaryIO:
        """A seekable stream of a committed blob."""

    def save_index(self, sha256: str, index: bytes) -> None: ...

    def load_index(self, sha256: str) -> bytes | None: ...


class NoRoom(Exception):
    """Raised by a store that will take no more bytes. The message says why, for the user."""


Progress = Callable[[int, int, str], None]
"""Takes the bytes of the upload read so far, its size, and the name of the member at hand."""
