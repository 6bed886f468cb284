"""What the rules see of a submission: its file tree, the facts of each file, and its tables."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, BinaryIO, NamedTuple

from validators.datafiles.facts import Facts, Scan
from validators.tables.table import Table

if TYPE_CHECKING:
    from validators.chemistry.claims import PublicCompounds


class Origin(NamedTuple):
    """The upload that a file came from, and its key there. The upload itself has the key ''."""

    upload: str
    member: str


@dataclass(slots=True)
class Entry:
    """One file of the tree. An archive that the sheets name is one entry, with `members`."""

    path: str
    facts: Facts
    origins: list[Origin] = field(default_factory=list)
    """Every place that holds this path, the one whose bytes count first."""
    members: "list[Entry] | None" = None
    """Their paths are relative to the archive."""

    @property
    def name(self) -> str:
        return self.path.rpartition("/")[2]


@dataclass(slots=True)
class Deposit:
    files: dict[str, Entry]
    """By path, with `/` between folders. The files that hold the tables are among them."""
    tables: list[Table]
    """The sheets that this kind of submission recognises, each with its role."""
    scans: Callable[[Entry], Sequence[Scan]]
    """The spectrum index of a file. It is large, so it is loaded only when asked for."""
    metadata_only: bool = False
    """Skip every rule that needs a file which is not there."""
    incomplete: bool = False
    """An archive could not be read to its end. That is already reported, and explains absent files."""
    unreadable: dict[str, str] = field(default_factory=dict)
    """The role of each file that looks like a sheet but could not be read, which is already reported."""
    open_file: Callable[[str], BinaryIO] | None = None
    """Opens the file with a SHA-256. Only a library's rules use it, for the scans that its rows name."""
    public_compounds: "PublicCompounds | None" = None
    """Set by a portal, which knows what its public records take each database id for."""

    licence: str | None = None
    """The submission's, as an SPDX identifier. Only a portal knows it."""

    def tables_with(self, role: str) -> list[Table]:
        return [table for table in self.tables if table.role == role]
