"""A table's history, and the edits that an upload set aside."""

from datetime import datetime
from uuid import UUID

from django.db.models import QuerySet
from django.http import HttpRequest
from ninja import Field, Query, Router, Schema, Status
from ninja.pagination import paginate

from submissions.core.access import version_for
from submissions.core.http import Paged, refusals
from submissions.core.people import signed_in
from submissions.files.models import StoredTable, TableRevision
from submissions.files.tables import find_table, history, lines_at
from submissions.sheets.schemas import RowsOut, TableOut

router = Router(tags=["Tables"])

ONE = "/submissions/{uuid:submission_id}"
REVISIONS = f"{ONE}/tables/{{int:table_id}}/revisions"
SET_ASIDE = f"{ONE}/set-aside-edits"


class RevisionOut(Schema):
    revision: int = Field(validation_alias="number")
    action: TableRevision.Action
    actor: str | None
    at: datetime
    summary: str

    @staticmethod
    def resolve_actor(revision: TableRevision) -> str | None:
        return revision.actor.display_name if revision.actor else None


class EditOut(Schema):
    row: int | None = Field(description="In the table as it was edited. Null for a whole column.")
    row_name: str
    column: str | None = Field(description="Null for a whole row.")
    before: str
    edited: str
    conflict: str | None = Field(description="What the new sheet has instead, if that keeps the edit out.")


class SetAsideOut(RevisionOut):
    table: TableOut
    count: int = Field(0, validation_alias="set_aside.count", description="0 where the whole table is gone.")
    edits: list[EditOut] = Field([], validation_alias="set_aside.edits", description="The first 200.")


class ReappliedOut(Schema):
    applied: int
    left_out: list[EditOut]


@router.get(REVISIONS, response={200: list[RevisionOut], **refusals()})
@paginate(Paged)
def list_table_revisions(request: HttpRequest, submission_id: UUID, table_id: int) -> QuerySet[TableRevision]:
    """The newest first. A table that was removed keeps them."""
    table = find_table(version_for(request, submission_id), table_id, or_removed=True)
    return table.revisions.select_related("actor").defer("edits", "set_aside")


@router.get(f"{REVISIONS}/{{int:revision}}/rows", response={200: RowsOut, **refusals()})
def list_earlier_rows(
    request: HttpRequest, submission_id: UUID, table_id: int, revision: int, page: Query[Paged.Input]
) -> RowsOut:
    rows = lines_at(find_table(version_for(request, submission_id), table_id, or_removed=True), revision)
    return RowsOut(items=rows[page.offset : page.offset + page.limit], count=len(rows), revision=revision)


@router.post(f"{REVISIONS}/{{int:revision}}/restore", response={200: TableOut, **refusals(409)})
def restore_table(request: HttpRequest, submission_id: UUID, table_id: int, revision: int) -> StoredTable:
    """Makes that state the newest revision. A table that was removed comes back as a text file."""
    return history.restore_table(signed_in(request), version_for(request, submission_id), table_id, revision)


@router.get(SET_ASIDE, response={200: list[SetAsideOut], **refusals()})
@paginate(Paged)
def list_set_aside_edits(request: HttpRequest, submission_id: UUID) -> QuerySet[TableRevision]:
    """Each upload that replaced an edited table, until its edits are applied or dismissed."""
    return history.pending_revisions(version_for(request, submission_id))


@router.post(f"{SET_ASIDE}/apply", response={200: ReappliedOut, **refusals(409)})
def apply_set_aside_edits(
    request: HttpRequest, submission_id: UUID, table: int | None = None
) -> history.Reapplied:
    """To the cells that the new sheets did not change. `table` is an id; by default, in all tables."""
    return history.reapply_edits(signed_in(request), version_for(request, submission_id), table)


@router.delete(SET_ASIDE, response={204: None, **refusals(409)})
def dismiss_set_aside_edits(
    request: HttpRequest, submission_id: UUID, table: int | None = None
) -> Status[None]:
    """They stay in the tables' history."""
    history.dismiss_edits(signed_in(request), version_for(request, submission_id), table)
    return Status(204, None)
