"""All files of a public version at once, streamed."""

from django.http import StreamingHttpResponse

from submissions.core.models import Version
from submissions.files.downloads import zip_of


def checksum_response(version: Version) -> StreamingHttpResponse:
    """A checksum list as `md5sum -c` reads it, in the folder that the zip unpacks to."""
    rows = list(version.public_files.values_list("md5", "path"))
    lines = (f"{md5}  {path}\n".encode() for md5, path in rows)
    headers = {"Content-Disposition": f'attachment; filename="{version.versioned_accession}.md5"'}
    return StreamingHttpResponse(lines, content_type="text/plain; charset=utf-8", headers=headers)


def zip_response(version: Version) -> StreamingHttpResponse:
    files = version.public_files.values_list("path", "blob", "size")
    return zip_of(str(version.versioned_accession), files)
