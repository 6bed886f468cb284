"""Writing a table's next revision. The caller holds the version's lock, and has checked the permission."""

import hashlib
import secrets
from collections.abc import Sequence
from typing import Any

from django.conf import settings
from openpyxl.utils import get_column_letter

from submissions.core.people import User
from submissions.core.refusals import Invalid, TooLarge
from submissions.core.text import storable
from submissions.files import signals
from submissions.files.models import Blob, StoredTable, TableRevision
from submissions.files.storage.blobs import save_blob
from submissions.files.tables.reading import Rows
from validators.tables.edits import Edit
from validators.tables.write import WORKBOOK_COLUMNS, dump_rows

Action = TableRevision.Action

# Reading a table applies its edits anew, so now and then it is stored whole.
MOST_REVISIONS_APPLIED = 200
MOST_CELLS_APPLIED = 50_000
CELLS_NAMED = 3
LONGEST_VALUE_NAMED = 60
_NO_NUL = "A cell holds a NUL character, which no table can store."


def add_edits(
    stored: StoredTable,
    rows: Rows,
    edits: Sequence[Edit],
    action: Action,
    actor: User | None,
    summary: str = "",
) -> bool:
    """`edits` lead to `rows`. Returns whether that differs from what the table holds."""
    data = dumped(rows)
    sha256 = hashlib.sha256(data).hexdigest()
    if sha256 == stored.sha256:
        return False
    stored.size, stored.md5, stored.sha256 = (
        len(data),
        hashlib.md5(data, usedforsecurity=False).hexdigest(),
        sha256,
    )
    stored.row_count = len(rows)
    cells = sum(len(edit.get("cells", ())) for edit in edits)
    if stored.edits + 1 - stored.content_revision >= MOST_REVISIONS_APPLIED or cells > MOST_CELLS_APPLIED:
        stored.content, stored.content_revision = save_blob(data), stored.edits + 1
    add_revision(stored, action, actor, edits=list(edits), summary=summary or describe(edits))
    show_in_tree(stored)
    signals.table_changed.send(StoredTable, table=stored)
    return True


def add_edits_alone(stored: StoredTable, row_count: int, edits: Sequence[Edit], actor: User) -> None:
    """Record the edits of a large table. `update_checksums` does the rest before the next check."""
    limit = settings.METABOPORT_LIMITS.cell_bytes
    for text in (text for edit in edits for _, _, text in edit.get("cells", ())):
        if "\0" in text:
            raise Invalid(_NO_NUL)
        if len(text.encode(errors="replace")) > limit:
            raise TooLarge(f"One cell may hold at most {limit:,} bytes.")
    stored.row_count, stored.md5, stored.sha256 = row_count, "", secrets.token_hex(32)
    add_revision(stored, Action.EDIT, actor, edits=list(edits), summary=describe(edits))
    signals.table_changed.send(StoredTable, table=stored)


def add_sheet(
    stored: StoredTable, content: Blob, row_count: int, action: Action, actor: User | None, **details: Any
) -> None:
    """A whole sheet starts the table, or takes the place of its rows."""
    is_new = stored.pk is None
    stored.content, stored.content_revision, stored.row_count = (
        content,
        0 if is_new else stored.edits + 1,
        row_count,
    )
    stored.size, stored.md5, stored.sha256 = content.size, content.md5, content.sha256
    add_revision(stored, action, actor, content=content, **details)
    if not is_new:
        signals.table_changed.send(StoredTable, table=stored)


def add_revision(stored: StoredTable, action: Action, actor: User | None, **details: Any) -> None:
    stored.edits += stored.pk is not None
    stored.save()
    stored.revisions.create(number=stored.edits, action=action, actor=actor, **details)


def remove_table(stored: StoredTable, actor: User | None) -> None:
    """Remove a table and keep its history. Without an actor an upload did it, and the authors are told."""
    stored.is_removed = True
    is_news = actor is None and (stored.is_edited or stored.is_typed)
    add_revision(stored, Action.REMOVE, actor, summary=f"removed {stored.path}", is_pending=is_news)


def show_in_tree(stored: StoredTable) -> None:
    """A text file is its table, with that table's size and checksums."""
    files = stored.version.files.filter(path=stored.path)
    if stored.writes_its_file:
        files.update(table_sha256=stored.sha256, size=stored.size, md5=stored.md5)
    elif not stored.sheet and (source := stored.source):
        files.update(table_sha256="", blob=source, size=source.size, md5=source.md5)


def dumped(rows: Rows) -> bytes:
    limits = settings.METABOPORT_LIMITS
    if sum(map(len, rows)) > limits.table_cells:
        raise TooLarge(f"One table may hold at most {limits.table_cells:,} cells.")
    data = dump_rows(rows)
    if b"\0" in data:
        raise Invalid(_NO_NUL)
    long_rows = (row for row in rows if len("".join(row)) * 4 > limits.cell_bytes)
    if any(len(cell.encode(errors="replace")) > limits.cell_bytes for row in long_rows for cell in row):
        raise TooLarge(f"One cell may hold at most {limits.cell_bytes:,} bytes.")
    return data


def describe(edits: Sequence[Edit]) -> str:
    """Completes a sentence that starts with the editor's name."""
    parts = []
    for edit in edits:
        if edit["op"] != "set":
            verb, _, axis = edit["op"].partition("-")
            count = edit["count"]
            parts.append(f"{verb.removesuffix('e')}ed {count:,} {axis if count > 1 else axis[:-1]}")
    cells = [cell for edit in edits for cell in edit.get("cells", ())]
    if len(cells) > CELLS_NAMED:
        parts.append(f"changed {len(cells):,} cells")
    else:
        for row, column, text in cells:
            name = f"{get_column_letter(min(column, WORKBOOK_COLUMNS))}{row}"
            parts.append(f"set {name} to “{text[:LONGEST_VALUE_NAMED]}”" if text else f"emptied {name}")
    return str(storable(", ".join(list(dict.fromkeys(parts))[: 2 * CELLS_NAMED])))
