"""The API's shapes of a submission and its report."""

from datetime import date, datetime
from typing import Any
from uuid import UUID

from ninja import Field, Schema
from pydantic import StrictInt

from submissions.core.http import Changes, Key
from submissions.core.links import Page, link_to
from submissions.core.models import Event, Licence, State, Version
from submissions.core.references import RELATIONS
from submissions.core.text import LONGEST_TITLE
from validators.kinds import PACKAGES
from validators.rules import Severity


class AuthorSchema(Schema):
    name: str
    affiliation: str = ""
    orcid: str = ""


class NewSubmission(Schema):
    kind: str = Field(json_schema_extra={"enum": [*PACKAGES]})
    title: str = Field("", max_length=LONGEST_TITLE)
    group_id: Key | None = Field(None, description="One of the caller's groups.")


class NewOwner(Changes):
    email: str


class NewGroupOfSubmission(Changes):
    group_id: Key | None = Field(description="Null takes it out of its group.")


class Funding(Changes):
    funder: str
    funder_id: str = Field("", description="A ROR id or a Crossref Funder ID.")
    award_number: str = ""
    award_title: str = ""


class Publication(Changes):
    doi: str = ""
    pubmed: str = ""
    citation: str = ""


class RelatedRecord(Changes):
    identifier: str = Field(description="A DOI, a web address, or a public record's accession.")
    relation: str = Field("References", json_schema_extra={"enum": [*RELATIONS]})


class References(Schema):
    funding: list[Funding] = []
    publications: list[Publication] = []
    related: list[RelatedRecord] = []


class ReferenceChanges(Changes):
    funding: list[Funding] | None = None
    publications: list[Publication] | None = None
    related: list[RelatedRecord] | None = None
    doi: str | None = Field(None, description="A DOI from elsewhere, on a site that registers none.")


class SubmissionChanges(Changes):
    title: str | None = None
    description: str | None = None
    authors: list[AuthorSchema] | None = None
    licence: Licence | None = None
    hold_until: date | None = Field(None, description="Give null to remove the hold date.")
    revision: StrictInt | None = Field(
        default=None, description="Refuse the change unless this is the current revision."
    )


class SubmissionOut(Schema):
    id: UUID = Field(validation_alias="submission_id")
    kind: str = Field(validation_alias="submission.kind")
    title: str
    state: State
    revision: int
    accession: str | None
    version: int = Field(validation_alias="number")
    description: str
    authors: list[AuthorSchema]
    licence: Licence
    hold_until: date | None
    updated_at: datetime
    url: str
    group_id: int | None = Field(validation_alias="submission.group_id")
    doi: str = Field(
        validation_alias="submission.doi", description="The record's. It is reserved on acceptance."
    )
    doi_state: str = Field(validation_alias="submission.doi_state")
    references: References = Field(validation_alias="submission.references")

    @staticmethod
    def resolve_url(version: Version) -> str:
        return link_to(Page.OVERVIEW, version.submission_id)


class ActionIn(Schema):
    comment: str = ""
    revision: StrictInt | None = Field(
        default=None, description="Refuse the action unless this is the current revision."
    )
    options: dict[str, Any] = Field(default={}, description="Choices that a kind offers on `accept`.")


class FindingOut(Schema):
    rule: str
    severity: Severity
    file: str | None
    sheet: str | None
    row: int | None
    column: str | None
    value: str | None
    message: str
    hint: str
    column_number: int | None
    fix: str | None = Field(description="The text that would fix the cell, where that is certain.")
    waived: bool


class ReportOut(Schema):
    kind: str
    valid: bool
    counts: dict[str, int]
    summary: dict[str, int]
    findings: list[FindingOut]
    omitted: dict[str, int] = Field(description="By rule, the findings that are counted but not listed.")


class Pending(Schema):
    detail: str


class Readiness(Schema):
    actions: list[str] = Field(description="The actions that are the caller's and fit the state.")
    blockers: list[str] = Field(description="What stands in the way of `submit` and `accept`.")


class EventOut(Schema):
    at: datetime
    version: int = Field(validation_alias="version_number")
    actor: str | None
    action: str
    text: str
    comment: str

    @staticmethod
    def resolve_actor(event: Event) -> str | None:
        return event.actor.display_name if event.actor else None


class KindOut(Schema):
    name: str
    label: str
    explanation: str
    default_licence: Licence
    roles: list[str] = Field(
        validation_alias="engine.roles", description="The roles that its tables can have."
    )


class RuleOut(Schema):
    id: str
    severity: Severity
    title: str
    reason: str
    hint: str
