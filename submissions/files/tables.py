"""Reading, making and editing stored tables."""

import uuid
from collections.abc import Callable

from django.conf import settings

from submissions.core.models import Version
from submissions.core.people import User
from submissions.core.refusals import Conflict, Invalid, NotFound, TooLarge
from submissions.core.services.changes import editing, record_edit, revise
from submissions.files.models import SnapshotTable, StoredTable, Upload
from submissions.files.storage.blobs import read_blob, save_blob
from submissions.files.uploads.services import clean_name
from validators.tables.table import Table
from validators.tables.write import dump_rows, load_rows

Rows = list[list[str]]


def find_table(version: Version, table_id: int) -> StoredTable:
    stored = version.tables.filter(pk=table_id).first()
    if stored is None:
        raise NotFound("There is no such table. A newer upload may have replaced it.")
    stored.version = version
    return stored


def rows_of(stored: StoredTable | SnapshotTable) -> Rows:
    return load_rows(read_blob(stored.content_id))


def load_table(stored: StoredTable) -> Table:
    date_cells = {(row, column) for row, column in stored.date_cells}
    return Table(stored.path, stored.sheet or None, rows_of(stored), stored.role, date_cells)


def tables_of(version: Version, role: str | None = None) -> list[Table]:
    stored = version.tables.filter(role=role) if role else version.tables.all()
    return [load_table(table) for table in stored]


def create_table(user: User, version: Version, *, path: str, role: str, rows: Rows) -> StoredTable:
    """A table typed in the portal. It joins the tree as a loose file, and is replaced or removed like one."""
    with editing(user, version):
        path = clean_name(path)
        if role not in version.kind.engine.roles:
            raise Invalid(f"The role must be one of: {', '.join(version.kind.engine.roles)}.")
        if version.files.filter(path=path).exists() or version.uploads.filter(name=path).exists():
            raise Conflict(f"The submission already has a file named {path}.")
        blob = save_blob(_dumped(rows))
        record_edit(version, user, "edit", f"edited {path}")
        revise(version)
        key = uuid.uuid4()
        upload = version.uploads.create(
            key=key,
            name=path,
            size=blob.size,
            offset=blob.size,
            status=Upload.Status.READY,
            order=version.revision,
            blob=blob,
            typed_role=role,
        )
        version.files.create(
            path=path,
            folder=path.rpartition("/")[0],
            blob=blob,
            size=blob.size,
            md5=blob.md5,
            upload_key=key,
            origins=[[str(key), ""]],
        )
        stored = version.tables.create(upload=upload, path=path, role=role, content=blob, row_count=len(rows))
        version.kind.table_edited(user, version, Table(path, None, rows, role))
        return stored


def edit_table(
    user: User, stored: StoredTable, change: Callable[[Rows], Rows], *, based_on: int | None = None
) -> StoredTable:
    """Apply `change` to the rows as they are under the lock. It may change them in place, and may refuse.

    With `based_on`, refuse unless `StoredTable.edits` is still that number.
    """
    version = stored.version
    with editing(user, version):
        stored = find_table(version, stored.pk)
        if based_on is not None and based_on != stored.edits:
            raise Conflict("Somebody else has changed this table meanwhile. Load it again, then edit.")
        rows = change(rows_of(stored))
        if rewrite_table(stored, rows):
            record_edit(version, user, "edit", f"edited {stored}")
            version.kind.table_edited(
                user, version, Table(stored.path, stored.sheet or None, rows, stored.role)
            )
            revise(version)
        return stored


def rewrite_table(stored: StoredTable, rows: Rows) -> bool:
    """Store new rows within an edit that is under way, and say whether they differ from the old."""
    blob = save_blob(_dumped(rows))
    if blob.sha256 == stored.content_id:
        return False
    if stored.date_cells:
        before = rows_of(stored)
        stored.date_cells = [at for at in stored.date_cells if _cell(rows, *at) == _cell(before, *at)]
    stored.content, stored.row_count, stored.edits = blob, len(rows), stored.edits + 1
    stored.save()
    if not stored.sheet:
        # A workbook keeps its uploaded bytes, since writing a large one takes many seconds.
        stored.version.files.filter(path=stored.path).update(blob=blob, size=blob.size, md5=blob.md5)
    return True


def _cell(rows: Rows, row: int, column: int) -> list[str]:
    return rows[row - 1][column - 1 : column] if row <= len(rows) else []


def _dumped(rows: Rows) -> bytes:
    limits = settings.METABOPORT_LIMITS
    if sum(map(len, rows)) > limits.table_cells:
        raise TooLarge(f"One table may hold at most {limits.table_cells:,} cells.")
    data = dump_rows(rows)
    if b"\0" in data:
        raise Invalid("A cell holds a NUL character, which no table can store.")
    long_rows = (row for row in rows if len("".join(row)) * 4 > limits.cell_bytes)
    if any(len(cell.encode(errors="replace")) > limits.cell_bytes for row in long_rows for cell in row):
        raise TooLarge(f"One cell may hold at most {limits.cell_bytes:,} bytes.")
    return data
