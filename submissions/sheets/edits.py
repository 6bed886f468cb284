"""The edits that the grid and the API make to a table. Rows and columns count from 1."""

from collections.abc import Sequence
from typing import Annotated, Literal

from django.conf import settings
from pydantic import BaseModel, Field

from submissions.core.refusals import TooLarge
from submissions.files.tables import Rows
from validators.tables.write import WORKBOOK_ROWS

MOST_COLUMN_EDITS = 500

Position = Annotated[int, Field(strict=True, ge=1, le=2**31 - 1)]


class SetCells(BaseModel):
    op: Literal["set"]
    cells: list[tuple[Position, Position, str]] = Field(description="Row, column and new text of each cell.")


class Reshape(BaseModel):
    op: Literal["insert-rows", "delete-rows", "insert-columns", "delete-columns"]
    at: Position = Field(description="The first row or column that is inserted or deleted.")
    count: Position = 1


Edit = Annotated[SetCells | Reshape, Field(discriminator="op")]


class TableEdits(BaseModel):
    revision: int = Field(strict=True, description="The table's revision that the edits were made on.")
    edits: list[Edit] = Field(description="Applied in this order, all or none.")


def apply_edits(rows: Rows, edits: Sequence[Edit]) -> Rows:
    """Changes `rows` in place. A table grows to take a cell, and never ends in empty cells or rows."""
    if sum(edit.op.endswith("columns") for edit in edits) > MOST_COLUMN_EDITS:
        raise TooLarge(f"Insert or delete columns at most {MOST_COLUMN_EDITS} times in one request.")
    width = max(map(len, rows), default=0)
    for edit in edits:
        if isinstance(edit, SetCells):
            width = _set_cells(rows, width, edit)
            continue
        start = edit.at - 1
        if edit.op == "delete-rows":
            del rows[start : start + edit.count]
        elif edit.op == "delete-columns":
            for row in rows:
                del row[start : start + edit.count]
        elif edit.op == "insert-rows" and start < len(rows):
            require_room(len(rows) + edit.count, width)
            rows[start:start] = [[] for _ in range(edit.count)]
        elif edit.op == "insert-columns" and start < width:
            width += edit.count
            require_room(len(rows), width)
            for row in rows:
                if start < len(row):
                    row[start:start] = [""] * edit.count
    return trimmed(rows)


def _set_cells(rows: Rows, width: int, edit: SetCells) -> int:
    """Returns the table's new width."""
    height = max((row for row, _, _ in edit.cells), default=0)
    width = max(width, max((column for _, column, _ in edit.cells), default=0))
    require_room(max(height, len(rows)), width)
    rows += ([] for _ in range(height - len(rows)))
    for row, column, text in edit.cells:
        cells = rows[row - 1]
        cells += [""] * (column - len(cells))
        cells[column - 1] = text
    return width


def trimmed(rows: Rows) -> Rows:
    for row in rows:
        while row and not row[-1]:
            row.pop()
    while rows and not rows[-1]:
        rows.pop()
    return rows


def require_room(height: int, width: int) -> None:
    most_cells = settings.METABOPORT_LIMITS.table_cells
    if height > WORKBOOK_ROWS or height * width > most_cells:
        raise TooLarge(
            f"A table that is edited here holds at most {WORKBOOK_ROWS:,} rows and {most_cells:,} cells."
        )
