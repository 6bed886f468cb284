"""The background jobs, for admins."""

from datetime import datetime
from typing import Literal, cast
from uuid import UUID

from django.db.models import QuerySet
from django.http import HttpRequest
from ninja import Field, Router, Schema, Status
from ninja.pagination import paginate

from portal.accounts.api import admin_of
from portal.operations import services
from portal.operations.jobs import jobs_by_state
from submissions.core.http import Paged, refusals
from submissions.core.mail import dismiss_mail
from submissions.core.models import Job

router = Router(tags=["Operations"])


class JobOut(Schema):
    id: int
    task: str
    submission: UUID | None
    recipient: str | None = Field(description="Of a mail.")
    subject: str | None = Field(description="Of a mail.")
    error: str
    not_before: datetime
    created_at: datetime

    @staticmethod
    def resolve_submission(job: Job) -> UUID | None:
        return job.version.submission_id if job.version else None

    @staticmethod
    def resolve_recipient(job: Job) -> str | None:
        return cast(str | None, job.payload.get("to"))

    @staticmethod
    def resolve_subject(job: Job) -> str | None:
        return cast(str | None, job.payload.get("subject"))


@router.get("/jobs", response={200: list[JobOut], **refusals()})
@paginate(Paged)
def list_jobs(
    request: HttpRequest, state: Literal["failed", "running", "waiting", "scheduled"] = "failed"
) -> QuerySet[Job]:
    """For admins. A job that is done is no longer listed."""
    admin_of(request)
    return jobs_by_state()[state].select_related("version").order_by("not_before", "pk")


@router.post("/jobs/{int:job_id}/retry", response={204: None, **refusals(409)})
def retry_job(request: HttpRequest, job_id: int) -> Status[None]:
    """For admins."""
    services.retry_job(admin_of(request), job_id)
    return Status(204, None)


@router.delete("/jobs/{int:job_id}", response={204: None, **refusals(409)})
def dismiss_job(request: HttpRequest, job_id: int) -> Status[None]:
    """For admins. Only a mail can be dismissed."""
    admin_of(request)
    dismiss_mail(job_id)
    return Status(204, None)
