"""The edits that the grid and the API make to a table. Rows and columns count from 1."""

from collections.abc import Sequence
from typing import Annotated, Any, Literal

from django.conf import settings
from pydantic import BaseModel, Field

from submissions.core.refusals import TooLarge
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


def as_json(edits: Sequence[Edit]) -> list[dict[str, Any]]:
    if sum(edit.op.endswith("columns") for edit in edits) > MOST_COLUMN_EDITS:
        raise TooLarge(f"Insert or delete columns at most {MOST_COLUMN_EDITS} times in one request.")
    return [edit.model_dump() for edit in edits]


def require_room(height: int, width: int) -> None:
    most_cells = settings.METABOPORT_LIMITS.table_cells
    if height > WORKBOOK_ROWS or height * width > most_cells:
        raise TooLarge(
            f"A table that is edited here holds at most {WORKBOOK_ROWS:,} rows and {most_cells:,} cells."
        )
