"""Keeps a comment at its cell while rows and columns move."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from hashlib import blake2b

from submissions.files.models import StoredTable
from submissions.files.tables import Rows, lines_at, lines_of, rows_at
from submissions.review.models import Thread
from validators.tables.align import HEADER_WITHIN, Alignment, align, cell, header_index, width_of
from validators.tables.edits import Edit, shifted
from validators.tables.lines import Lines
from validators.tables.tsv import load_row

# A MAF has this many columns before its levels, or more.
KEY_COLUMNS = 16
MOST_ROWS_SEARCHED = 200


def row_digest(cells: Sequence[str]) -> str:
    """A row's digest without its empty cells, so that an inserted column does not change it."""
    return blake2b("\t".join(filter(None, cells)).encode(errors="replace"), digest_size=16).hexdigest()


def follow(threads: Iterable[Thread], table: StoredTable, since: int) -> None:
    """Move threads from their places in the revision `since` to those in the table as it is."""
    later = table.revisions.filter(number__gt=since).order_by("number").values_list("content", "edits")
    # An uploaded sheet does not say how it came about, so only its cells can tell.
    edits = None if any(content for content, _ in later) else [edit for _, some in later for edit in some]
    if table.is_large:
        _follow_in_large(threads, table, lines_at(table, since), edits)
        return
    before, after = rows_at(table, since), rows_at(table, table.edits)
    aligned = align(before, after, headed=table.is_headed)
    for thread in threads:
        row, column = thread.row and thread.row - 1, thread.column_number and thread.column_number - 1
        if row is not None and row < len(before):
            thread.row_digest = row_digest(before[row])
        new_row = _row(thread, row, before, after, aligned, edits)
        if table.is_headed:
            new_column = _column(thread, column, after, aligned, edits)
        else:
            new_column = _member(
                column, cell(before, row, column), after[new_row] if new_row is not None else [], edits
            )
        thread.row = None if new_row is None else new_row + 1
        thread.column_number = None if new_column is None else new_column + 1
        thread.file, thread.sheet = table.path, table.sheet
        if new_row is not None:
            thread.row_digest = row_digest(after[new_row])


def _follow_in_large(
    threads: Iterable[Thread], table: StoredTable, before: Lines, edits: list[Edit] | None
) -> None:
    """Edits say where rows went. After an upload, a row is known by its first cells."""
    after = lines_of(table)
    top = after[:HEADER_WITHIN]
    aligned = align(before[:HEADER_WITHIN], top)
    places: dict[bytes, list[int]] = defaultdict(list)
    for index, line in enumerate(after.text() if edits is None else ()):
        places[_first_cells(line)].append(index)
    for thread in threads:
        row, column = thread.row and thread.row - 1, thread.column_number and thread.column_number - 1
        if row is None:
            # Such as after an undo.
            written = sorted({at - 1 for edit in edits or () for at, _, _ in edit.get("cells", ())})
            written = [index for index in written[:MOST_ROWS_SEARCHED] if index < len(after)]
            rows = zip(written, map(load_row, after.text(written)), strict=True)
            found = [index for index, cells in rows if row_digest(cells) == thread.row_digest]
        elif edits is None:
            found = places[_first_cells(next(before.text([row])))] if row < len(before) else []
            found = [row] if row in found else found
        else:
            moved = shifted(row, "rows", edits)
            found = [moved] if moved is not None and moved < len(after) else []
        new_column = _column(thread, column, top, aligned, edits)
        thread.row = found[0] + 1 if len(found) == 1 else None
        thread.column_number = None if new_column is None else new_column + 1
        thread.file, thread.sheet = table.path, table.sheet
        if thread.row:
            thread.row_digest = row_digest(after[thread.row - 1])


def _first_cells(line: bytes) -> bytes:
    return b"\t".join(line.split(b"\t", KEY_COLUMNS)[:KEY_COLUMNS])


def _row(
    thread: Thread, row: int | None, before: Rows, after: Rows, aligned: Alignment, edits: list[Edit] | None
) -> int | None:
    if row is None:
        # Such as after an undo, or a cut and a paste.
        places = [index for index, cells in enumerate(after) if row_digest(cells) == thread.row_digest]
        return places[0] if len(places) == 1 else None
    moved = None if edits is None else shifted(row, "rows", edits)
    if (
        moved is not None
        and moved < len(after)
        and row < len(before)
        and row_digest(after[moved]) == row_digest(before[row])
    ):
        return moved
    if row in aligned.rows:
        return aligned.rows[row]
    is_its_own = (
        moved is not None and moved < len(after) and any(after[moved]) and moved not in aligned.rows.values()
    )
    return moved if is_its_own else None


def _column(
    thread: Thread, column: int | None, after: Rows, aligned: Alignment, edits: list[Edit] | None
) -> int | None:
    if column is None:
        top = header_index(after)
        places = [index for index in range(width_of(after)) if cell(after, top, index) == thread.column]
        return places[0] if len(places) == 1 else None
    if column in aligned.columns:
        return aligned.columns[column]
    moved = None if edits is None else shifted(column, "columns", edits)
    return None if moved in aligned.columns.values() else moved


def _member(column: int | None, value: str, cells: Sequence[str], edits: list[Edit] | None) -> int | None:
    """In an IDF, a person or a protocol that moves takes its values to another column."""
    moved = column if column is None or edits is None else shifted(column, "columns", edits)
    return cells.index(value) if value and cells.count(value) == 1 else moved
