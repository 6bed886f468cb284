from typing import Literal
from uuid import UUID

from django.db.models import QuerySet
from django.http import HttpRequest, StreamingHttpResponse
from ninja import Query, Router, Status
from ninja.pagination import paginate

from submissions.core.access import version_for
from submissions.core.http import Paged, binary, refusals
from submissions.core.people import signed_in
from submissions.files import tables
from submissions.files.models import StoredTable
from submissions.files.tables import downloads
from submissions.sheets import history_api
from submissions.sheets.edits import TableEdits, require_room
from submissions.sheets.schemas import FixesIn, FixesOut, RowsOut, TableIn, TableOut
from submissions.sheets.services import apply_fixes, save_edits
from validators.report import Place
from validators.tables.edits import trimmed

router = Router(tags=["Tables"])
router.add_router("", history_api.router)
ONE = "/submissions/{uuid:submission_id}"
TABLES = f"{ONE}/tables"


@router.get(TABLES, response={200: list[TableOut], **refusals()})
@paginate(Paged)
def list_tables(request: HttpRequest, submission_id: UUID, removed: bool = False) -> QuerySet[StoredTable]:
    """The sheets that were uploaded or typed. With `removed`, those of which only the history is left."""
    version = version_for(request, submission_id)
    return StoredTable.with_removed.filter(version=version, is_removed=removed).defer("date_cells")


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
    rows = tables.lines_of(stored)
    return RowsOut(items=rows[page.offset : page.offset + page.limit], count=len(rows), revision=stored.edits)


@router.patch(f"{TABLES}/{{int:table_id}}", response={200: TableOut, **refusals(409, 413)})
def edit_table(request: HttpRequest, submission_id: UUID, table_id: int, change: TableEdits) -> StoredTable:
    """Answers 409, and changes nothing, if the table is no longer at the given revision."""
    stored = tables.find_table(version_for(request, submission_id), table_id)
    return save_edits(signed_in(request), stored, change)


@router.get(f"{TABLES}/{{int:table_id}}/download", response=refusals(409), openapi_extra=binary(200))
def download_table(
    request: HttpRequest, submission_id: UUID, table_id: int, format: Literal["tsv", "xlsx"] = "tsv"
) -> StreamingHttpResponse:
    """The table as it stands now, with its edits."""
    stored = tables.find_table(version_for(request, submission_id), table_id)
    return downloads.tsv_download(stored) if format == "tsv" else downloads.workbook_download(stored)


@router.get(f"{ONE}/report/workbook", response=refusals(409), openapi_extra=binary(200))
def download_marked_tables(request: HttpRequest, submission_id: UUID) -> StreamingHttpResponse:
    """All tables as a workbook, with each finding marked at its cell."""
    return downloads.annotated_download(version_for(request, submission_id))


@router.post(f"{ONE}/fixes", response={200: FixesOut, **refusals(409, 413)})
def fix_cells(request: HttpRequest, submission_id: UUID, wanted: FixesIn) -> FixesOut:
    """Write the `fix` of a rule's findings into their cells."""
    user, version = signed_in(request), version_for(request, submission_id)
    at = Place(**wanted.at.model_dump()) if wanted.at else None
    return FixesOut(cells=apply_fixes(user, version, revision=wanted.revision, rule=wanted.rule, at=at))
