"""All files of a public version at once, streamed."""

from collections.abc import Iterator

from django.http import StreamingHttpResponse
from zipstream import ZipStream

from submissions.core.models import Version
from submissions.files.storage.blobs import open_blob, pieces_of


def checksum_response(version: Version) -> StreamingHttpResponse:
    """As `md5sum -c` reads it, in the folder that the zip unpacks to."""
    rows = list(version.public_files.values_list("md5", "path"))
    lines = (f"{md5}  {path}\n".encode() for md5, path in rows)
    return _download(lines, f"{version.versioned_accession}.md5", "text/plain; charset=utf-8")


def zip_response(version: Version) -> StreamingHttpResponse:
    """Stored without compression, so that it costs no time and its length is known beforehand."""
    archive = ZipStream(sized=True)
    for path, sha256, size in version.public_files.values_list("path", "blob", "size"):
        archive.add(_content(sha256), f"{version.versioned_accession}/{path}", size=size)
    response = _download(iter(archive), f"{version.versioned_accession}.zip", "application/zip")
    response["Content-Length"] = len(archive)
    return response


def _content(sha256: str) -> Iterator[bytes]:
    """A generator, so that a file is opened only when its turn comes."""
    yield from pieces_of(open_blob(sha256))


def _download(content: Iterator[bytes], name: str, content_type: str) -> StreamingHttpResponse:
    headers = {"Content-Disposition": f'attachment; filename="{name}"'}
    return StreamingHttpResponse(content, content_type=content_type, headers=headers)
