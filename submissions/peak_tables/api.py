from typing import Any
from uuid import UUID

from django.http import HttpRequest
from ninja import Router, Schema

from submissions.core.access import version_for
from submissions.core.http import refusals
from submissions.core.refusals import NotFound
from submissions.peak_tables.metadata import Replicates

router = Router(tags=["Peak tables and matrices"])


class ReplicateOut(Schema):
    name: str
    sample: str
    replicate: str
    organism: str
    taxonomy_id: str
    tissue: str
    treatment: str
    extra: dict[str, str]
    proposed: bool


@router.get("/submissions/{uuid:submission_id}/replicates", response={200: list[ReplicateOut], **refusals()})
def list_replicates(request: HttpRequest, submission_id: UUID) -> list[dict[str, Any]]:
    """One row for each peak table. Putting the rows into the metadata confirms those that are `proposed`."""
    version = version_for(request, submission_id)
    if version.submission.kind != "peak-tables":
        raise NotFound("Only peak tables have replicates.")
    return Replicates(version).to_json()
