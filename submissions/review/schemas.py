"""The API's shapes of the queue, comments, exceptions and sharing."""

from datetime import datetime
from typing import Any, Literal

from ninja import Field, Schema
from pydantic import StrictBool, StrictInt

from submissions.core.models import State, Version, Waiver
from submissions.core.schemas import SubmissionOut
from submissions.core.services.sharing import LONGEST_LINK_DAYS
from submissions.review.queue import SORTS
from validators.kinds import PACKAGES


def _among(*choices: str) -> dict[str, Any]:
    """Tells the schema what the queue's filter takes. An empty value stands for the default."""
    return {"enum": ["", *choices]}


class Person(Schema):
    id: int
    name: str = Field(validation_alias="display_name")


class QueueQuery(Schema):
    q: str = Field("", description="Title, accession or owner.")
    state: str = Field(
        "waiting",
        description="`waiting` is what needs a curator.",
        json_schema_extra=_among("waiting", "any", *State.values),
    )
    kind: str = Field("", json_schema_extra=_among(*PACKAGES))
    assignee: str = Field("", description="A curator's id, or `null` for nobody.")
    age: str = Field(
        "", description="Submitted over so many days ago.", json_schema_extra=_among("2", "7", "14", "30")
    )
    sort: str = Field(
        "submitted",
        description="`-` reverses.",
        json_schema_extra=_among(*SORTS, *(f"-{name}" for name in SORTS)),
    )


class QueueItem(SubmissionOut):
    owner: Person
    assignee: Person | None
    submitted_at: datetime | None
    asks_exception: bool
    warning_count: int

    @staticmethod
    def resolve_owner(version: Version) -> object:
        return version.submission.owner


class Assignment(Schema):
    email: str | None = Field(description="A curator's address, or null for nobody.")


class SnapshotOut(Schema):
    id: int
    version: int = Field(validation_alias="version.number")
    revision: int
    taken_at: datetime


class DetailChange(Schema):
    name: str
    old: str
    new: str


class FileChange(Schema):
    change: Literal["added", "removed", "changed", "renamed"]
    path: str
    old_path: str
    old_size: int | None
    size: int | None


class CellChange(Schema):
    row: int
    column_number: int
    column: str
    old: str
    new: str


class RowChange(Schema):
    row: int
    cells: list[str]


class TableDiff(Schema):
    cells: list[CellChange]
    added_rows: list[RowChange]
    removed_rows: list[RowChange]
    added_columns: list[str]
    removed_columns: list[str]
    reordered: bool
    too_large: bool = Field(description="So much of a large table has changed that no cell is listed.")


class TableChange(Schema):
    change: Literal["added", "removed", "changed"]
    path: str
    sheet: str
    diff: TableDiff | None


class ChangesOut(Schema):
    since: SnapshotOut
    details: list[DetailChange]
    files: list[FileChange]
    tables: list[TableChange]


class Reply(Schema):
    text: str


class NewThread(Reply):
    file: str | None = None
    sheet: str | None = None
    row: StrictInt | None = None
    column_number: StrictInt | None = None
    staff_only: StrictBool = False


class Resolution(Schema):
    resolved: StrictBool


class CommentOut(Schema):
    id: int
    author: Person
    text: str
    created_at: datetime


class ThreadOut(Schema):
    id: int
    version: int = Field(validation_alias="version.number", description="The version that it is about.")
    file: str
    sheet: str
    row: int | None = Field(
        description="It follows the row when that moves, and is null once that is deleted."
    )
    column_number: int | None
    column: str
    value: str = Field(description="What the cell held when the thread began.")
    staff_only: bool
    resolved_at: datetime | None
    comments: list[CommentOut]


class WaiverRequest(Schema):
    rule: str
    value: str | None = Field(None, description="The finding's `value`.")
    reason: str


class WaiverDecision(WaiverRequest):
    status: Literal["granted", "refused"]


class WaiverOut(Schema):
    rule: str
    value: str
    status: Waiver.Status
    needed: bool = Field(
        validation_alias="is_needed", description="False for a request whose error is fixed."
    )
    request_reason: str
    decision_reason: str
    decided_by: Person | None


class Invitation(Schema):
    email: str


class InvitationLink(Schema):
    url: str = Field(description="The link that the invitation holds.")


class CoauthorOut(Schema):
    id: int
    email: str
    user: Person | None = Field(description="Null until the invitation is accepted.")


class NewCoauthor(CoauthorOut):
    url: str = Field(description="The invitation's link, which is also mailed. It cannot be shown again.")


class LinkRequest(Schema):
    label: str = ""
    days: StrictInt = Field(180, ge=1, le=LONGEST_LINK_DAYS)


class LinkOut(Schema):
    id: int
    label: str
    expires_at: datetime
    revoked_at: datetime | None


class NewLink(LinkOut):
    url: str = Field(description="It cannot be shown again.")
