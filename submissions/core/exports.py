"""Answering with one of a kind's exports."""

from collections.abc import Iterable, Mapping, Sequence

from django.http import StreamingHttpResponse
from django.utils.http import content_disposition_header

from submissions.core.kinds import Export
from submissions.core.models import Version
from submissions.core.refusals import NotFound


def export_response(
    version: Version, name: str, *, public: bool, among: Sequence[Export] | None = None
) -> StreamingHttpResponse:
    """The download of a named export, by default among the exports of the version's kind."""
    export = next((export for export in among or version.kind.exports(version) if export.name == name), None)
    if export is None:
        raise NotFound("This submission has no such export.")
    response = StreamingHttpResponse(export.build(version, public), content_type=export.content_type)
    file_name = f"{version.accession or version.submission.kind}{export.suffix}"
    response["Content-Disposition"] = content_disposition_header(True, file_name) or "attachment"
    return response


def zipped(files: Mapping[str, bytes]) -> Iterable[bytes]:
    from zipstream import ZIP_DEFLATED, ZipStream

    archive = ZipStream(compress_type=ZIP_DEFLATED)
    for path, data in files.items():
        archive.add(data, path)
    pieces: Iterable[bytes] = iter(archive)
    return pieces
