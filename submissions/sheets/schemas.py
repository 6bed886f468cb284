"""The API's shapes of tables."""

from ninja import Field, Schema
from pydantic import StrictInt

from submissions.files.models import StoredTable


class TableOut(Schema):
    id: int = Field(description="It stays the same when an upload replaces the table.")
    path: str
    sheet: str | None
    role: str
    row_count: int
    revision: int = Field(validation_alias="edits", description="Raised by each change.")
    edited: bool = Field(validation_alias="is_edited", description="It differs from the sheet as it came.")
    spare: bool = Field(
        validation_alias="is_spare", description="A second IDF or the like. The other one counts."
    )
    removed: bool = Field(validation_alias="is_removed")

    @staticmethod
    def resolve_sheet(table: StoredTable) -> str | None:
        return table.sheet or None


class TableIn(Schema):
    path: str = Field(description="The name under which it joins the files, such as study.maf.txt.")
    role: str = Field(description="What it is to the kind of submission, such as maf.")
    rows: list[list[str]]


class RowsOut(Schema):
    items: list[list[str]] = Field(description="Titles and empty rows too: the first is row `offset` + 1.")
    count: int
    revision: int


class Cell(Schema):
    file: str
    sheet: str | None = None
    row: StrictInt
    column_number: StrictInt


class FixesIn(Schema):
    rule: str
    revision: StrictInt = Field(description="The submission's revision that the report is of.")
    at: Cell | None = Field(None, description="One finding's cell. By default, all of the rule's.")


class FixesOut(Schema):
    cells: int = Field(description="How many were changed.")
