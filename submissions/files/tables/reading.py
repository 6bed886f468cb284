"""Reading a stored table, as it is or as it was."""

from dataclasses import dataclass, field
from typing import Self

from django.conf import settings

from submissions.core.models import Version
from submissions.core.refusals import NotFound
from submissions.files.models import Blob, SnapshotTable, StoredTable
from submissions.files.storage.blobs import open_blob, read_blob
from submissions.files.tables.sources import source_of
from validators.tables.edits import Edit, apply
from validators.tables.lines import Lines
from validators.tables.read import read_tables
from validators.tables.table import LargeTable, Table
from validators.tables.write import load_rows

Rows = list[list[str]]


def find_table(version: Version, table_id: int, *, or_removed: bool = False) -> StoredTable:
    tables = StoredTable.with_removed if or_removed else StoredTable.objects
    stored = tables.filter(version=version, pk=table_id).first()
    if stored is None:
        raise NotFound("There is no such table. It may have been removed.")
    stored.version = version
    return stored


def rows_of(stored: StoredTable) -> Rows:
    """All rows in memory. Where a table may be large, use `lines_of` or `load_table`."""
    return rows_at(stored, stored.edits)


def rows_at(stored: StoredTable, revision: int) -> Rows:
    content, edits = state_at(stored, revision)
    rows = load_rows(read_blob(content))
    return apply(rows, edits) if edits else rows


def lines_of(stored: StoredTable | SnapshotTable) -> Lines:
    if isinstance(stored, SnapshotTable):
        return _lines(stored.content_id, stored.edits)
    return lines_at(stored, stored.edits)


def lines_at(stored: StoredTable, revision: int) -> Lines:
    return _lines(*state_at(stored, revision))


def _lines(content: str, edits: list[Edit]) -> Lines:
    size = Blob.objects.values_list("size", flat=True).get(pk=content)
    return Lines(source_of(content, size), edits)


def state_at(stored: StoredTable, revision: int) -> tuple[str, list[Edit]]:
    """The blob of a whole sheet, and the edits that lead from it to this revision."""
    content, start = stored.content_id, stored.content_revision
    if not start <= revision <= stored.edits:
        whole = stored.revisions.filter(number__lte=revision).exclude(content=None)
        if revision > stored.edits or (found := whole.values_list("content", "number").first()) is None:
            raise NotFound("The table has no such revision.")
        content, start = found
    if start == revision:
        return content, []
    later = stored.revisions.filter(number__gt=start, number__lte=revision).order_by("number")
    return content, [edit for edits in later.values_list("edits", flat=True) for edit in edits]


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
    about = (stored.role, date_cells, encoding)
    if stored.is_large:
        return LargeTable(stored.path, stored.sheet or None, lines_of(stored), *about)
    return Table(stored.path, stored.sheet or None, rows_of(stored), *about)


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

    def table(self) -> Table:
        return load_table(self._stored) if self._stored else Table("", None, [])
