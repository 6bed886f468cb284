"""Answering with a stored file. It is always a download, never a page, whatever it holds."""

import re

from django.http import HttpRequest, HttpResponse, HttpResponseBase, JsonResponse, StreamingHttpResponse
from django.utils.http import content_disposition_header

from submissions.core.models import Version
from submissions.core.refusals import Forbidden
from submissions.core.text import storable
from submissions.files.deposits import deposit_of, private_paths
from submissions.files.models import ListedFile
from submissions.files.storage.blobs import open_blob, pieces_of
from submissions.files.tree import file_at

_ONE_RANGE = re.compile(r"bytes=([0-9]{0,30})-([0-9]{0,30})")


def private_download(request: HttpRequest, version: Version, path: str) -> HttpResponseBase:
    """A file of the tree, or an archive as it was uploaded."""
    archive = version.uploads.filter(name=storable(path), is_archive=True).order_by("-order").first()
    if archive and archive.blob_id and not version.files.filter(path=path).exists():
        response = _blob_response(request, archive.blob_id, archive.size, archive.name)
    else:
        response = file_response(request, file_at(version.files.all(), path))
    response["Cache-Control"] = "private, no-cache"
    return response


def reviewer_download(request: HttpRequest, version: Version, path: str) -> HttpResponseBase:
    """Only what publishing would make public byte for byte."""
    file = file_at(version.files.all(), path)
    if file.path in private_paths(version, deposit_of(version)):
        raise Forbidden("Sheets as they were uploaded are for the authors. The exports hold their content.")
    response = file_response(request, file)
    response["Cache-Control"] = "private, no-cache"
    return response


def file_response(request: HttpRequest, file: ListedFile) -> HttpResponseBase:
    """The bytes, or the one range of them that was asked for."""
    return _blob_response(request, file.sha256, file.size, file.path)


def _blob_response(request: HttpRequest, sha256: str, size: int, path: str) -> HttpResponseBase:
    etag = f'"{sha256}"'
    wanted = _wanted_range(request, size) if request.headers.get("If-Range", etag) == etag else None
    if wanted is not None and not wanted:
        refusal = {"detail": f"The file has only {size} bytes."}
        return JsonResponse(refusal, status=416, headers={"Content-Range": f"bytes */{size}"})
    part = range(size) if wanted is None else wanted
    name = re.sub(r"[\0-\x1f\x7f]", "_", path.rpartition("/")[2])
    headers = {
        "Accept-Ranges": "bytes",
        "Content-Disposition": content_disposition_header(True, name) or "attachment",
        "Content-Length": str(len(part)),
        "Content-Type": "application/octet-stream",
        "ETag": etag,
    }
    if wanted:
        headers["Content-Range"] = f"bytes {part.start}-{part.stop - 1}/{size}"
    status = 206 if wanted else 200
    if request.method == "HEAD":
        return HttpResponse(status=status, headers=headers)
    pieces = pieces_of(open_blob(sha256), part.start, len(part))
    return StreamingHttpResponse(pieces, status=status, headers=headers)


def _wanted_range(request: HttpRequest, size: int) -> range | None:
    """None for the whole file, which is also the answer to a range that is malformed or has many parts."""
    match = _ONE_RANGE.fullmatch(request.headers.get("Range", "").strip())
    if match is None or not any(match.groups()):
        return None
    first, last = match.groups()
    if not first:
        return range(max(0, size - int(last)), size)
    if last and int(last) < int(first):
        return None
    return range(min(int(first), size), min(int(last) + 1, size) if last else size)
