"""What the zip and the tar reader have in common."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from validators.rules import Rule


class ArchiveError(Exception):
    """The archive is at fault. Failures of the disk or the network are never turned into this."""

    def __init__(self, rule: Rule, message: str, member: str | None = None) -> None:
        super().__init__(message)
        self.rule = rule
        self.message = message
        self.member = member


class Member(NamedTuple):
    """One entry of an archive, which may be a folder, a link or anything else."""

    name: str
    """Decoded, but not yet judged."""
    size: int
    chunks: Callable[[], Iterator[bytes]]
    """Yields exactly `size` bytes, or raises an ArchiveError."""
    is_folder: bool = False
    error: ArchiveError | None = None
    """Why its bytes will not be read."""
