"""A record and its versions."""

import uuid
from typing import TYPE_CHECKING

from django.conf import settings
from django.db import models
from django.db.models import Q
from django.utils import timezone

from submissions.core.kind_registry import registered
from submissions.core.models.groups import Group

if TYPE_CHECKING:
    from submissions.core.kinds import SubmissionKind


class State(models.TextChoices):
    DRAFT = "draft", "Draft"
    SUBMITTED = "submitted", "In review"
    CHANGES_REQUESTED = "changes-requested", "Changes requested"
    REJECTED = "rejected", "Rejected"
    ACCEPTED = "accepted", "Accepted"
    PUBLIC = "public", "Public"
    WITHDRAWN = "withdrawn", "Withdrawn"


EDITABLE_STATES = (State.DRAFT, State.CHANGES_REQUESTED)


class Licence(models.TextChoices):
    """The values are SPDX identifiers."""

    CC_BY = "CC-BY-4.0", "CC BY 4.0"
    CC0 = "CC0-1.0", "CC0 1.0"

    @property
    def url(self) -> str:
        path = "publicdomain/zero/1.0" if self is Licence.CC0 else "licenses/by/4.0"
        return f"https://creativecommons.org/{path}/"


class DoiState(models.TextChoices):
    """The last three are DataCite's states."""

    EXTERNAL = "external", "From elsewhere"
    QUEUED = "queued", "Being reserved"
    DRAFT = "draft", "Reserved"
    FINDABLE = "findable", "Findable"
    REGISTERED = "registered", "Leads to the notice"


class Submission(models.Model):
    """What all versions of a record share."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    kind = models.CharField(max_length=32)
    owner = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="submissions")
    accession = models.CharField(max_length=32, unique=True, null=True, blank=True)
    created_at = models.DateTimeField(default=timezone.now)
    withdrawn_at = models.DateTimeField(null=True, blank=True, help_text="It ends every version, for good.")
    group = models.ForeignKey(Group, models.PROTECT, null=True, blank=True, related_name="submissions")

    doi = models.CharField(max_length=200, blank=True, default="", db_default="", db_index=True)
    doi_state = models.CharField(max_length=12, choices=DoiState, blank=True, default="", db_default="")
    references = models.JSONField(
        default=dict, db_default={}, help_text="Funding, publications and related records."
    )
    public_changed_at = models.DateTimeField(
        null=True, blank=True, help_text="When harvesters last had news of it."
    )

    def __str__(self) -> str:
        return self.accession or str(self.id)

    @property
    def public_doi(self) -> str:
        """A reserved DOI leads nowhere yet."""
        return "" if self.doi_state in (DoiState.QUEUED, DoiState.DRAFT) else self.doi

    @property
    def has_references(self) -> bool:
        return any(self.references.values())

    @property
    def has_own_doi(self) -> bool:
        return bool(self.doi) and self.doi_state != DoiState.EXTERNAL


class Version(models.Model):
    """One version of a record. Once public, its content never changes."""

    submission = models.ForeignKey(Submission, models.CASCADE, related_name="versions")
    number = models.PositiveIntegerField(default=1)
    is_current = models.BooleanField(default=True, help_text="The record's newest version.")
    is_newest_public = models.BooleanField(default=False, help_text="The version that the catalogue lists.")
    state = models.CharField(max_length=20, choices=State, default=State.DRAFT)

    title = models.TextField()
    description = models.TextField(blank=True)
    authors = models.JSONField(default=list, help_text="Name, affiliation and ORCID of each; no address.")
    licence = models.CharField(max_length=20, choices=Licence)
    metadata = models.JSONField(default=dict, help_text="What the kind asks for beside the files.")
    top_folder = models.TextField(
        blank=True, db_default="", default="", help_text="The dropped folder, which is no part of any path."
    )
    sheet_details = models.JSONField(default=dict, help_text="The details last taken from the sheets.")

    revision = models.PositiveIntegerField(default=1)
    checked_revision = models.PositiveIntegerField(default=0)
    inspector_version = models.PositiveIntegerField(default=0, help_text="Of the facts behind the report.")
    error_count = models.PositiveIntegerField(default=0)
    warning_count = models.PositiveIntegerField(default=0)
    file_count = models.PositiveIntegerField(default=0)
    total_size = models.PositiveBigIntegerField(default=0)
    summary = models.JSONField(default=dict)

    assignee = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.SET_NULL, null=True, blank=True, related_name="assignments"
    )
    hold_until = models.DateField(null=True, blank=True)
    hold_set_during_check = models.BooleanField(
        default=False, db_default=False, help_text="A date that this check finds in a sheet may be the older."
    )
    reminded_of = models.DateField(null=True, blank=True, help_text="The hold date last reminded of.")
    withdrawal_reason = models.TextField(blank=True)
    doi = models.CharField(
        max_length=200, blank=True, default="", db_default="", help_text="Once DataCite has it."
    )

    created_at = models.DateTimeField(default=timezone.now)
    updated_at = models.DateTimeField(default=timezone.now)
    submitted_at = models.DateTimeField(null=True, blank=True)
    decided_at = models.DateTimeField(null=True, blank=True)
    published_at = models.DateTimeField(null=True, blank=True)
    withdrawn_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["submission", "number"], name="one_version_per_number"),
            models.UniqueConstraint(
                fields=["submission"], condition=Q(is_current=True), name="one_current_version"
            ),
            models.UniqueConstraint(
                fields=["submission"], condition=Q(is_newest_public=True), name="one_newest_public_version"
            ),
        ]
        indexes = [
            models.Index(fields=["state", "submitted_at"]),
            # With the flag in it, SQLite can count and sort the catalogue without reading a version.
            models.Index(
                fields=["state", "published_at", "id", "is_newest_public"],
                condition=Q(is_newest_public=True),
                name="listed_versions",
            ),
        ]

    def __str__(self) -> str:
        return self.versioned_accession or self.title

    @property
    def kind(self) -> "SubmissionKind":
        return registered[self.submission.kind]

    @property
    def accession(self) -> str | None:
        return self.submission.accession

    @property
    def versioned_accession(self) -> str | None:
        return f"{self.accession}.{self.number}" if self.accession else None

    @property
    def cited_doi(self) -> str:
        """Its own, or else the record's from elsewhere."""
        return self.doi or ("" if self.submission.has_own_doi else self.submission.doi)

    @property
    def is_editable(self) -> bool:
        return self.state in EDITABLE_STATES

    @property
    def is_checked(self) -> bool:
        """Whether the stored report is of this revision."""
        return self.checked_revision == self.revision

    @property
    def hold_has_passed(self) -> bool:
        return self.hold_until is not None and self.hold_until <= timezone.localdate()

    @property
    def licence_url(self) -> str:
        return Licence(self.licence).url


class AccessionCounter(models.Model):
    """The last accession number. It only counts up, even after a deletion or a restored backup.

    The prefix `MTBP` counts records, and `MTBP7.` the published versions of one.
    """

    prefix = models.CharField(primary_key=True, max_length=40)
    last = models.PositiveIntegerField(default=0)

    def __str__(self) -> str:
        return f"{self.prefix}{self.last}"
