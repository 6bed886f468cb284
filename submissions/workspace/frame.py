"""What surrounds each page of a submission: its steps, and what to do next."""

from dataclasses import dataclass
from functools import cached_property

from django.urls import reverse

from submissions.core.access import standing
from submissions.core.jobs.queue import report_is_pending
from submissions.core.kinds import Step
from submissions.core.models import Version
from submissions.core.people import User
from submissions.files.downloads import can_download_all
from submissions.workspace.guidance import NextStep, next_step
from submissions.workspace.table_notices import TableNotices


@dataclass(frozen=True)
class Link:
    label: str
    url: str
    done: bool | None = None
    icon: str = "table"
    count: int = 0
    tone: str = ""


class Frame:
    def __init__(self, user: User, version: Version, path: str) -> None:
        self.version = version
        self.path = path
        self.who = standing(user, version)
        self.checking = report_is_pending(version)

    @property
    def stamp(self) -> str:
        """Changes whenever the frame, the files or the report may have."""
        version = self.version
        return f"{version.state}.{version.revision}.{version.checked_revision}.{self.checking:d}"

    @cached_property
    def next_step(self) -> NextStep:
        # Whoever uploads sheets is led by the report; whoever types them, by the kind's steps.
        uploaded = self.version.tables.filter(is_typed=False).exists()
        steps = () if uploaded and self.version.error_count else self._own_steps
        step = next_step(self.version, is_owner=self.who.is_owner, checking=self.checking, steps=steps)
        only_reads = self.who.is_member and not self.who.is_author and self.version.is_editable
        return step._replace(action="") if only_reads else step

    @cached_property
    def public_version(self) -> Version | None:
        """The one that the public sees, if that is another."""
        return (
            self.version.submission.versions.filter(is_newest_public=True).exclude(pk=self.version.pk).first()
        )

    @property
    def can_annotate(self) -> bool:
        """Whether the user can change its funding and papers."""
        return (self.who.is_author or self.who.is_admin) and not self.version.submission.withdrawn_at

    @cached_property
    def can_download_all(self) -> bool:
        return bool(self.version.file_count) and can_download_all(self.version)

    @cached_property
    def notices(self) -> TableNotices:
        return TableNotices(self.version)

    @cached_property
    def overview(self) -> Link:
        return Link("Overview", self._url("workspace:overview"), icon="info")

    @cached_property
    def steps(self) -> list[Link]:
        """The way to a submitted version, in order."""
        version = self.version
        if not self.who.is_insider:
            return []
        own = [step for step in self._own_steps if step.done is not None]
        before = [Link(step.label, step.url, step.done) for step in own if step.before_files]
        after = [Link(step.label, step.url, step.done) for step in own if not step.before_files]
        if not version.kind.details_from_sheets:
            before.insert(0, Link("Details", self._url("workspace:details"), bool(version.description)))
        has_files = version.file_count > 0 and self._has_uploads
        errors = version.error_count if version.file_count else 0
        is_clean = version.file_count > 0 and not errors and not self.checking
        return [
            *before,
            Link("Files", self._url("workspace:files"), has_files),
            *after,
            Link("Report", self._url("workspace:report"), is_clean, count=errors, tone="error"),
            Link("Submit", self._url("workspace:submit"), not version.is_editable),
        ]

    @cached_property
    def pages(self) -> list[Link]:
        preview = Link("Preview", self._url("workspace:preview"), icon="spectrum")
        quality = [self._quality] if self.version.kind.has_levels else []
        if not self.who.is_insider:
            return [preview, *quality, Link("Files", self._url("workspace:files"), icon="folder")]
        open_threads = self.version.submission.versions.filter(
            threads__resolved_at=None, threads__staff_only=False
        ).count()
        return [
            preview,
            *quality,
            *(Link(step.label, step.url) for step in self._own_steps if step.done is None),
            Link("Tables", self._url("workspace:tables")),
            Link(
                "Comments", self._url("review:comments"), icon="comment", count=open_threads, tone="warning"
            ),
            Link("Funding and papers", self._url("workspace:references"), icon="info"),
            Link("Sharing", self._url("workspace:sharing"), icon="people"),
            Link("Manage", self._url("workspace:manage"), icon="lock"),
        ]

    @cached_property
    def current(self) -> Link | None:
        """The link with the longest address that this page's address starts with."""
        links = (link for link in [self.overview, *self.steps, *self.pages] if self.path.startswith(link.url))
        return max(links, key=lambda link: len(link.url), default=None)

    @property
    def _quality(self) -> Link:
        summary = getattr(self.version, "quality_summary", None)
        count = summary.warning_count if summary else 0
        return Link("Quality", self._url("quality:overview"), icon="flask", count=count, tone="warning")

    @cached_property
    def _own_steps(self) -> list[Step]:
        return list(self.version.kind.steps(self.version))

    @property
    def _has_uploads(self) -> bool:
        return self.version.uploads.filter(typed_role="", blob__isnull=False).exists()

    def _url(self, name: str) -> str:
        return reverse(name, args=[self.version.submission_id])
