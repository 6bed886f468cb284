"""Reading a stored table, as it is or as it was."""

from dataclasses import dataclass, field
from typing import Self

from django.conf import settings

from submissions.core.models import Version
from submissions.core.refusals import NotFound
from submissions.files.models import SnapshotTable, StoredTable
from submissions.files.storage.blobs import open_blob, read_blob
from validators.tables.edits import apply
from validators.tables.read import read_tables
from validators.tables.table import Table
from validators.tables.write import load_rows

Rows = list[list[str]]


def find_table(version: Version, table_id: int, *, or_removed: bool = False) -> StoredTable:
    tables = StoredTable.with_removed if or_removed else StoredTable.objects
    stored = tables.filter(version=version, pk=table_id).first()
    if stored is None:
        raise NotFound("There is no such table. It may have been removed.")
    stored.version = version
    return stored


def rows_of(stored: StoredTable | SnapshotTable) -> Rows:
    if isinstance(stored, SnapshotTable):
        return load_rows(read_blob(stored.content_id))
    return _replayed(stored, stored.content_id, stored.content_revision, stored.edits)


def rows_at(stored: StoredTable, revision: int) -> Rows:
    if stored.content_revision <= revision <= stored.edits:
        return _replayed(stored, stored.content_id, stored.content_revision, revision)
    whole = (
        stored.revisions.filter(number__lte=revision).exclude(content=None).values_list("content", "number")
    )
    if revision > stored.edits or (start := whole.first()) is None:
        raise NotFound("The table has no such revision.")
    return _replayed(stored, *start, revision)


def _replayed(stored: StoredTable, content: str, start: int, end: int) -> Rows:
    rows = load_rows(read_blob(content))
    if start == end:
        return rows
    later = stored.revisions.filter(number__gt=start, number__lte=end).order_by("number")
    return apply(rows, (edit for edits in later.values_list("edits", flat=True) for edit in edits))


def source_rows_of(stored: StoredTable) -> Rows:
    """The sheet as it came. Of a table that release 0.1.0 edited, only the file is kept."""
    if stored.source_rows_id:
        return load_rows(read_blob(stored.source_rows_id))
    if stored.source_id is None:
        return []
    with open_blob(stored.source_id) as stream:
        wanted = [stored.sheet] if stored.sheet else None
        sheets = read_tables(stream, stored.path, limits=settings.METABOPORT_LIMITS, sheets=wanted)
    return next((sheet.rows for sheet in sheets if sheet.rows), [])


def load_table(stored: StoredTable) -> Table:
    date_cells = {(row, column) for row, column in stored.date_cells}
    # The file of an edited table is written anew, in UTF-8.
    encoding = "" if stored.is_edited else stored.legacy_encoding
    return Table(stored.path, stored.sheet or None, rows_of(stored), stored.role, date_cells, encoding)


def tables_of(version: Version, role: str | None = None) -> list[Table]:
    """A version's tables. Of several where there should be one, the one that counts comes first."""
    stored = version.tables.filter(role=role) if role else version.tables.all()
    return [load_table(table) for table in stored.order_by("is_spare", "path", "id")]


@dataclass(frozen=True)
class Content:
    """A table's rows as a key of a cache: equal for equal rows, which are read only when asked for."""

    sha256: str
    _stored: StoredTable | None = field(compare=False)

    @classmethod
    def of(cls, stored: StoredTable | None) -> Self:
        return cls(stored.sha256 if stored else "", stored)

    def rows(self) -> Rows:
        return rows_of(self._stored) if self._stored else []
