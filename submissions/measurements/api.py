from uuid import UUID

from django.http import HttpRequest
from ninja import Router, Status

from submissions.core.access import version_for
from submissions.core.http import refusals
from submissions.core.models import Version
from submissions.core.people import signed_in
from submissions.core.schemas import SubmissionOut
from submissions.measurements import services

router = Router(tags=["Peak tables and matrices"])


@router.post("/submissions/{uuid:submission_id}/convert", response={201: SubmissionOut, **refusals(409, 413)})
def convert_to_study(request: HttpRequest, submission_id: UUID) -> Status[Version]:
    """Makes a new draft study from peak tables or MS_targeted matrices whose report has no errors."""
    return Status(201, services.convert_to_study(signed_in(request), version_for(request, submission_id)))
