"""A version's tables: reading and editing them, their history, and the edits that an upload sets aside."""

from submissions.files.tables.editing import apply_edits, create_table, edit_table, rewrite_table
from submissions.files.tables.reading import (
    Content,
    Rows,
    find_table,
    lines_at,
    lines_of,
    load_table,
    rows_at,
    rows_of,
    tables_of,
)

__all__ = [
    "Content",
    "Rows",
    "apply_edits",
    "create_table",
    "edit_table",
    "find_table",
    "lines_at",
    "lines_of",
    "load_table",
    "rewrite_table",
    "rows_at",
    "rows_of",
    "tables_of",
]
