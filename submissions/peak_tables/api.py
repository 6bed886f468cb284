from typing import Any
from uuid import UUID

from django.http import HttpRequest
from ninja import Router, Schema
from ninja.pagination import paginate

from submissions.core.access import version_for
from submissions.core.http import PagedFiles, refusals
from submissions.peak_tables.metadata import replicates_of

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
@paginate(PagedFiles)
def list_replicates(request: HttpRequest, submission_id: UUID) -> list[dict[str, Any]]:
    """One row for each peak table. To confirm a row, put it into the metadata with `proposed` false."""
    return replicates_of(version_for(request, submission_id)).to_json()
