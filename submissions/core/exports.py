"""Answering with one of a kind's exports."""

from django.http import StreamingHttpResponse
from django.utils.http import content_disposition_header

from submissions.core.models import Version
from submissions.core.refusals import NotFound


def export_response(version: Version, name: str, *, public: bool) -> StreamingHttpResponse:
    export = next((export for export in version.kind.exports(version) if export.name == name), None)
    if export is None:
        raise NotFound("This submission has no such export.")
    response = StreamingHttpResponse(export.build(version, public), content_type=export.content_type)
    file_name = f"{version.accession or version.submission.kind}{export.suffix}"
    response["Content-Disposition"] = content_disposition_header(True, file_name) or "attachment"
    return response
