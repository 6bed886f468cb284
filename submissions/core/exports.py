"""Answering with one of a kind's exports."""

from collections.abc import Iterable, Mapping, Sequence

from django.conf import settings
from django.http import StreamingHttpResponse
from django.utils.http import content_disposition_header
from django.utils.module_loading import import_string

from submissions.core.kinds import Export
from submissions.core.models import Version
from submissions.core.refusals import NotFound


def export_response(
    version: Version, name: str, *, public: bool, among: Sequence[Export] | None = None
) -> StreamingHttpResponse:
    """The download of a named export, by default among the exports of the version's kind."""
    own = {export.name: export for export in version.kind.exports(version)}
    export = next((export for export in among or own.values() if export.name == name), None)
    if export is None:
        raise NotFound("This submission has no such export.")
    # Others, such as the metadata of the record, change when a later version is published.
    build = import_string(settings.METABOPORT_EXPORTER) if name in own else None
    pieces = build(version, export, public) if build else export.build(version, public)
    response = StreamingHttpResponse(pieces, content_type=export.content_type)
    file_name = f"{version.accession or version.submission.kind}{export.suffix}"
    response["Content-Disposition"] = content_disposition_header(True, file_name) or "attachment"
    return response


def zipped(files: Mapping[str, bytes | Iterable[bytes]]) -> Iterable[bytes]:
    from zipstream import ZIP_DEFLATED, ZipStream

    archive = ZipStream(compress_type=ZIP_DEFLATED, compress_level=1)
    for path, data in files.items():
        archive.add(data if isinstance(data, bytes) else iter(data), path)
    pieces: Iterable[bytes] = iter(archive)
    return pieces
