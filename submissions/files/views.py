from uuid import UUID

from django.http import HttpRequest, HttpResponseBase
from django.views.decorators.http import require_safe

from submissions.core.access import version_for
from submissions.files.downloads import private_download


@require_safe
def download(request: HttpRequest, submission_id: UUID, path: str) -> HttpResponseBase:
    return private_download(request, version_for(request, submission_id, reviewers=True), path)
