from uuid import UUID

from django.http import HttpRequest, HttpResponseBase
from django.views.decorators.http import require_safe

from submissions.core.access import standing, version_for
from submissions.core.exports import export_response
from submissions.core.people import signed_in


@require_safe
def export(request: HttpRequest, submission_id: UUID, name: str) -> HttpResponseBase:
    version = version_for(request, submission_id, reviewers=True)
    return export_response(version, name, public=not standing(signed_in(request), version).is_insider)
