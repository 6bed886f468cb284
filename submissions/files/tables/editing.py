"""Making a table in the portal, and editing one."""

import re
import uuid
from collections.abc import Callable, Sequence

from submissions.core.models import Version
from submissions.core.people import User
from submissions.core.refusals import Conflict, Invalid
from submissions.core.services.changes import editing, record_edit, revise
from submissions.core.stale_edits import require_unchanged
from submissions.files import models
from submissions.files.models import Blob, StoredTable, Upload
from submissions.files.names import clean_name
from submissions.files.storage.blobs import read_blob, save_blob
from submissions.files.tables.reading import Rows, find_table, lines_of, load_table, rows_of
from submissions.files.tables.revisions import (
    Action,
    add_edits,
    add_edits_alone,
    add_sheet,
    dumped,
    show_in_tree,
)
from submissions.files.uploads.quota import forget_usage
from validators.tables.align import cell
from validators.tables.edits import Edit, edits_between, shifted, trimmed
from validators.tables.lines import Lines
from validators.tables.table import Table
from validators.tables.write import load_rows

MOST_CELLS_COMPARED = 20
_SURROGATE = re.compile("[\ud800-\udfff]")


def create_table(user: User, version: Version, *, path: str, role: str, rows: Rows) -> StoredTable:
    """A table typed in the portal. It joins the tree as a loose file, and is replaced or removed like one."""
    with editing(user, version):
        path = clean_name(path)
        if role not in version.kind.engine.roles:
            raise Invalid(f"The role must be one of: {', '.join(version.kind.engine.roles)}.")
        stored = add_table(user, version, path, role, save_blob(dumped(rows)), len(rows), f"made {path}")
        record_edit(version, user, "edit", f"edited {path}")
        version.kind.table_edited(user, version, Table(path, None, rows, role))
        return stored


def add_table(
    user: User, version: Version, path: str, role: str, content: Blob, row_count: int, summary: str
) -> StoredTable:
    """Start a table from rows that are already stored, within an edit that is under way."""
    stored = StoredTable(version=version, path=path, role=role, source=content, source_rows=content)
    add_typed_file(user, stored, content)
    add_sheet(stored, content, row_count, Action.CREATE, user, summary=summary)
    version.kind.checksum_changed(version, path, role)
    return stored


def replace_table(user: User, stored: StoredTable, content: Blob, row_count: int, summary: str) -> None:
    """Give a table rows that are already stored, within an edit that is under way."""
    if content.sha256 == stored.sha256:
        return
    if stored.is_large or content.size > models.LARGE_TABLE_BYTES:
        stored.date_cells = []
        add_sheet(stored, content, row_count, Action.EDIT, user, summary=summary)
        show_in_tree(stored)
    elif not rewrite_table(stored, load_rows(read_blob(content.sha256)), user, summary=summary):
        return
    finish_edit(user, stored)


def add_typed_file(user: User, stored: StoredTable, blob: Blob) -> None:
    """Give a table a file of the portal's making, at the table's path."""
    version, path, key = stored.version, stored.path, uuid.uuid4()
    if is_taken(version, path):
        raise Conflict(f"The submission already has a file named {path}.")
    revise(version)
    forget_usage(version)
    version.uploads.create(
        key=key,
        name=path,
        user=user,
        size=blob.size,
        offset=blob.size,
        status=Upload.Status.READY,
        order=version.revision,
        blob=blob,
        typed_role=stored.role,
        renamed={"": path} if "/" in path else {},
    )
    version.files.create(
        path=path,
        folder=path.rpartition("/")[0],
        blob=blob,
        size=blob.size,
        md5=blob.md5,
        table_sha256=blob.sha256,
        upload_key=key,
        origins=[[str(key), ""]],
    )
    stored.upload_key, stored.member, stored.is_typed, stored.arrival = key, "", True, version.revision


def is_taken(version: Version, path: str) -> bool:
    return version.files.filter(path=path).exists() or version.uploads.filter(name=path).exists()


def edit_table(user: User, stored: StoredTable, change: Callable[[Rows], Rows]) -> StoredTable:
    """Apply `change` to the rows as they are under the lock. It may change them in place, and may refuse."""
    version = stored.version
    with editing(user, version):
        stored = find_table(version, stored.pk)
        if rewrite_table(stored, change(rows_of(stored)), user):
            record_edit(version, user, "edit", f"edited {stored}")
            finish_edit(user, stored)
        return stored


def apply_edits(
    user: User,
    stored: StoredTable,
    edits: Sequence[Edit],
    require_room: Callable[[int, int], None],
    *,
    based_on: int | None = None,
) -> StoredTable:
    """With `based_on`, refuse unless the table is still at that revision."""
    version = stored.version
    with editing(user, version):
        stored = find_table(version, stored.pk)
        require_unchanged(based_on, stored.edits, "This table has", "Load it again, then edit.")
        before = lines_of(stored)
        _require_whole_characters(edits)
        after = before.edited(edits, require_room)
        if not stored.is_large:
            is_changed = rewrite_table(stored, list(after), user, edits=edits)
        elif is_changed := _changes_anything(before, edits):
            stored.date_cells = _dates_left(stored.date_cells, edits)
            add_edits_alone(stored, len(after), edits, user)
        if is_changed:
            record_edit(version, user, "edit", f"edited {stored}")
            finish_edit(user, stored)
        return stored


def _changes_anything(lines: Lines, edits: Sequence[Edit]) -> bool:
    cells = [one for edit in edits for one in edit.get("cells", ())]
    if any(edit["op"] != "set" for edit in edits) or len(cells) > MOST_CELLS_COMPARED:
        return True
    return any(cell(lines[row - 1 : row], 0, column - 1) != text for row, column, text in cells)


def _dates_left(date_cells: list[list[int]], edits: Sequence[Edit]) -> list[list[int]]:
    """The cells that a workbook held as dates, at their new places, without those that are edited."""
    places = {(row - 1, column - 1) for row, column in date_cells}
    for edit in edits if places else ():
        places -= {(row - 1, column - 1) for row, column, _ in edit.get("cells", ())}
        moved = ((shifted(row, "rows", [edit]), shifted(column, "columns", [edit])) for row, column in places)
        places = {(row, column) for row, column in moved if row is not None and column is not None}
    return sorted([row + 1, column + 1] for row, column in places)


def _require_whole_characters(edits: Sequence[Edit]) -> None:
    if any(_SURROGATE.search(text) for edit in edits for _, _, text in edit.get("cells", ())):
        raise Invalid("A cell holds half of a character, which no table can store.")


def finish_edit(user: User, stored: StoredTable) -> None:
    version = stored.version
    version.kind.table_edited(user, version, load_table(stored))
    if stored.md5 and not stored.sheet:
        version.kind.checksum_changed(version, stored.path, stored.role)
    revise(version)


def rewrite_table(
    stored: StoredTable,
    rows: Rows,
    actor: User | None = None,
    *,
    edits: Sequence[Edit] | None = None,
    action: Action = Action.EDIT,
    summary: str = "",
) -> bool:
    """Store new rows within an edit that is under way, and say whether they differ from the old."""
    rows = trimmed(rows)
    if edits is None or stored.date_cells:
        before = rows_of(stored)
        stored.date_cells = [
            [row, column]
            for row, column in stored.date_cells
            if cell(rows, row - 1, column - 1) == cell(before, row - 1, column - 1)
        ]
        edits = edits_between(before, rows, headed=stored.is_headed) if edits is None else edits
    _require_whole_characters(edits)
    return bool(edits) and add_edits(stored, rows, edits, action, actor, summary)
