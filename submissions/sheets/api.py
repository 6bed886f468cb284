from typing import Literal
from uuid import UUID

from django.db.models import QuerySet
from django.http import FileResponse, HttpRequest
from ninja import Field, Query, Router, Schema, Status
from ninja.pagination import paginate
from pydantic import StrictInt

from submissions.core.access import version_for
from submissions.core.http import Paged, binary, refusals
from submissions.core.people import signed_in
from submissions.files import tables
from submissions.files.models import StoredTable
from submissions.sheets import exports
from submissions.sheets.edits import TableEdits, require_room, trimmed
from submissions.sheets.services import apply_fixes, save_edits
from validators.report import Place

router = Router(tags=["Tables"])
ONE = "/submissions/{uuid:submission_id}"
TABLES = f"{ONE}/tables"


class TableOut(Schema):
    id: int = Field(description="Uploading the file again gives its tables new ids.")
    path: str
    sheet: str | None
    role: str
    row_count: int
    revision: int = Field(validation_alias="edits", description="Raised by each edit.")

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


@router.get(TABLES, response={200: list[TableOut], **refusals()})
@paginate(Paged)
def list_tables(request: HttpRequest, submission_id: UUID) -> QuerySet[StoredTable]:
    """The sheets that were uploaded or typed."""
    return version_for(request, submission_id).tables.defer("date_cells")


@router.post(TABLES, response={201: TableOut, **refusals(409, 413)})
def create_table(request: HttpRequest, submission_id: UUID, table: TableIn) -> Status[StoredTable]:
    """To remove a table, delete its file."""
    version = version_for(request, submission_id)
    rows = trimmed(table.rows)
    require_room(len(rows), max(map(len, rows), default=0))
    return Status(
        201, tables.create_table(signed_in(request), version, path=table.path, role=table.role, rows=rows)
    )


@router.get(f"{TABLES}/{{int:table_id}}", response={200: TableOut, **refusals()})
def get_table(request: HttpRequest, submission_id: UUID, table_id: int) -> StoredTable:
    return tables.find_table(version_for(request, submission_id), table_id)


@router.get(f"{TABLES}/{{int:table_id}}/rows", response={200: RowsOut, **refusals()})
def list_rows(request: HttpRequest, submission_id: UUID, table_id: int, page: Query[Paged.Input]) -> RowsOut:
    """Rows end at their last filled cell, so they may differ in length."""
    stored = tables.find_table(version_for(request, submission_id), table_id)
    rows = tables.rows_of(stored)
    return RowsOut(items=rows[page.offset : page.offset + page.limit], count=len(rows), revision=stored.edits)


@router.patch(f"{TABLES}/{{int:table_id}}", response={200: TableOut, **refusals(409, 413)})
def edit_table(request: HttpRequest, submission_id: UUID, table_id: int, change: TableEdits) -> StoredTable:
    """Answers 409, and changes nothing, if the table is no longer at the given revision."""
    stored = tables.find_table(version_for(request, submission_id), table_id)
    return save_edits(signed_in(request), stored, change)


@router.get(f"{TABLES}/{{int:table_id}}/download", response=refusals(409), openapi_extra=binary(200))
def download_table(
    request: HttpRequest, submission_id: UUID, table_id: int, format: Literal["tsv", "xlsx"] = "tsv"
) -> FileResponse:
    """The table as it stands now, with its edits."""
    stored = tables.find_table(version_for(request, submission_id), table_id)
    return exports.tsv_download(stored) if format == "tsv" else exports.workbook_download(stored)


@router.get(f"{ONE}/report/workbook", response=refusals(409), openapi_extra=binary(200))
def download_marked_tables(request: HttpRequest, submission_id: UUID) -> FileResponse:
    """All tables as a workbook, with each finding marked at its cell."""
    return exports.annotated_download(version_for(request, submission_id))


@router.post(f"{ONE}/fixes", response={200: FixesOut, **refusals(409, 413)})
def fix_cells(request: HttpRequest, submission_id: UUID, wanted: FixesIn) -> FixesOut:
    """Write the `fix` of a rule's findings into their cells."""
    user, version = signed_in(request), version_for(request, submission_id)
    at = Place(**wanted.at.model_dump()) if wanted.at else None
    return FixesOut(cells=apply_fixes(user, version, revision=wanted.revision, rule=wanted.rule, at=at))
