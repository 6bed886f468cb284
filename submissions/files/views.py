from uuid import UUID

from django.http import HttpRequest, HttpResponseBase
from django.views.decorators.http import require_safe

from submissions.core.access import standing, version_for
from submissions.core.people import signed_in
from submissions.files.downloads import private_download, reviewer_download


@require_safe
def download(request: HttpRequest, submission_id: UUID, path: str) -> HttpResponseBase:
    version = version_for(request, submission_id, reviewers=True)
    respond = private_download if standing(signed_in(request), version).is_insider else reviewer_download
    return respond(request, version, path)
