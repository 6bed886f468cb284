"""What each page tells authors of their tables: edits that were set aside, and sheets that are doubled."""

from dataclasses import dataclass
from functools import cached_property

from submissions.core.models import Version
from submissions.files.models import StoredTable, TableRevision
from submissions.files.tables.history import pending_revisions
from submissions.workspace.wording import title_of

NAMED = 3


@dataclass(frozen=True)
class SheetFile:
    """A file that holds a sheet of which the submission has another."""

    path: str
    in_use: list[str]
    unused: list[str]
    is_newer: bool
    is_edited: bool
    is_typed: bool


class TableNotices:
    def __init__(self, version: Version) -> None:
        self._version = version

    @cached_property
    def set_aside(self) -> list[TableRevision]:
        return list(pending_revisions(self._version)[: NAMED + 1]) if self._version.is_editable else []

    @cached_property
    def can_apply(self) -> bool:
        """Whether any edit is to a cell that the new sheet has not changed too."""
        counts = (revision.set_aside for revision in self.set_aside)
        return len(self.set_aside) > NAMED or any(
            not one or one["count"] > one["conflicts"] for one in counts
        )

    @cached_property
    def doubled(self) -> list[SheetFile]:
        tables = self._version.tables.defer("date_cells")
        alike = list(tables.filter(role__in=tables.filter(is_spare=True).values("role")))
        newest = {table.role: table.arrival for table in sorted(alike, key=lambda table: table.arrival)}
        oldest = {table.role: table.arrival for table in sorted(alike, key=lambda table: -table.arrival)}
        by_file: dict[str, list[StoredTable]] = {}
        for table in sorted(alike, key=lambda table: table.is_spare):
            by_file.setdefault(table.path, []).append(table)
        return [
            SheetFile(
                path,
                in_use=[title_of(table.role) for table in held if not table.is_spare],
                unused=[title_of(table.role) for table in held if table.is_spare],
                is_newer=all(oldest[table.role] < table.arrival == newest[table.role] for table in held),
                is_edited=any(table.is_edited for table in held),
                is_typed=all(table.is_typed for table in held),
            )
            for path, held in by_file.items()
        ]
