"""Answering with a stored file. It is always a download, never a page, whatever it holds."""

import re
from collections.abc import Callable, Iterable, Iterator
from functools import partial

from django.http import (
    HttpRequest,
    HttpResponse,
    HttpResponseBase,
    HttpResponseRedirect,
    JsonResponse,
    StreamingHttpResponse,
)
from django.utils.http import content_disposition_header
from zipstream import ZipStream

from submissions.core.models import Version
from submissions.core.refusals import Conflict, Forbidden
from submissions.core.text import storable
from submissions.files.models import File, ListedFile, StoredTable
from submissions.files.public_copy import (
    Public,
    copy_for_reviewers,
    sheets_for_reviewers,
    withheld_paths,
)
from submissions.files.storage.blobs import blob_address, blob_pieces
from submissions.files.storage.streams import part_of
from submissions.files.tables import lines_of
from submissions.files.tables.checksums import update_checksums
from submissions.files.tree import file_at

_ONE_RANGE = re.compile(r"bytes=([0-9]{0,30})-([0-9]{0,30})")


def private_download(request: HttpRequest, version: Version, path: str) -> HttpResponseBase:
    """A file of the tree, or an archive as it was uploaded."""
    update_checksums(version)
    archive = version.uploads.filter(name=storable(path), is_archive=True).order_by("-order").first()
    if archive and archive.blob_id and not version.files.filter(path=path).exists():
        response = blob_response(request, archive.blob_id, archive.size, archive.name)
    else:
        response = file_response(request, file_at(version.files.all(), path))
    response["Cache-Control"] = "private, no-cache"
    return response


def reviewer_download(request: HttpRequest, version: Version, path: str) -> HttpResponseBase:
    """A file as publishing would make it public: a data file as it is, and a sheet written afresh."""
    withheld, file = withheld_paths(version), file_at(version.files.all(), path)
    if file.path not in withheld:
        response = file_response(request, file)
    elif file.path in version.kind.rewritten_in_place(version) and (
        sheet := _for_reviewers(version, sheets_for_reviewers, path=file.path).get(file.path)
    ):
        response = blob_response(request, sheet.sha256, sheet.size, file.path)
    else:
        raise Forbidden(
            "Sheets as they were uploaded are for the authors. “Download all” holds their content."
        )
    response["Cache-Control"] = "private, no-cache"
    return response


def download_all(version: Version) -> StreamingHttpResponse:
    """The files that the public would get, as one zip."""
    name = version.versioned_accession or version.submission.kind
    files = _for_reviewers(version, copy_for_reviewers)
    response = zip_of(name, ((path, file.sha256, file.size) for path, file in files.items()))
    response["Cache-Control"] = "private, no-cache"
    return response


def can_download_all(version: Version) -> bool:
    if version.published_at or version.kind.writes_sheets_with_errors:
        return True
    return version.is_checked and not (version.error_count or version.kind.blockers(version))


def _for_reviewers(
    version: Version, unpublished: Callable[[Version], dict[str, Public]], **among: str
) -> dict[str, Public]:
    if version.published_at:
        files = version.public_files.filter(**among).values_list("path", "blob", "size", "md5")
        return {path: Public(sha256, size, md5) for path, sha256, size, md5 in files}
    if not can_download_all(version):
        raise Conflict(
            "The authors have not finished this submission. Its data files can be downloaded one by one."
        )
    return unpublished(version)


def zip_of(name: str, files: Iterable[tuple[str, str, int]]) -> StreamingHttpResponse:
    """Takes each file's path, SHA-256 and size. It is not compressed, so its length is known beforehand."""

    def content(sha256: str, size: int) -> Iterator[bytes]:
        """A generator, so that a file is opened only when its turn comes."""
        yield from blob_pieces(sha256, 0, size)

    archive = ZipStream(sized=True)
    for path, sha256, size in files:
        archive.add(content(sha256, size), f"{name}/{path}", size=size)
    headers = {"Content-Disposition": f'attachment; filename="{name}.zip"', "Content-Length": len(archive)}
    return StreamingHttpResponse(iter(archive), content_type="application/zip", headers=headers)


def file_response(request: HttpRequest, file: ListedFile) -> HttpResponseBase:
    """The bytes, or the one range of them that was asked for."""
    if isinstance(file, File) and file.table_sha256:
        return _bytes_response(request, file.sha256, file.size, file.path, partial(_table_pieces, file))
    return blob_response(request, file.sha256, file.size, file.path)


def _table_pieces(file: File, start: int, length: int) -> Iterator[bytes]:
    table = StoredTable.with_removed.filter(version=file.version_id, sha256=file.table_sha256).first()
    if table is None:
        raise Conflict("The table has just been edited. Download it again.")
    return part_of(lines_of(table).pieces(), start, length)


def blob_response(request: HttpRequest, sha256: str, size: int, path: str) -> HttpResponseBase:
    """Pages send the browser to the object store where it can reach that. API clients do not follow."""
    is_page = not request.path_info.startswith("/api/")
    may_redirect = is_page and request.method == "GET"
    if may_redirect and (address := blob_address(sha256, _disposition(path))):
        return HttpResponseRedirect(address, headers={"Cache-Control": "no-store"})
    return _bytes_response(request, sha256, size, path, partial(blob_pieces, sha256))


def _disposition(path: str) -> str:
    name = re.sub(r"[\0-\x1f\x7f]", "_", path.rpartition("/")[2])
    return content_disposition_header(True, name) or "attachment"


def _bytes_response(
    request: HttpRequest, sha256: str, size: int, path: str, pieces: Callable[[int, int], Iterator[bytes]]
) -> HttpResponseBase:
    etag = f'"{sha256}"'
    wanted = _wanted_range(request, size) if request.headers.get("If-Range", etag) == etag else None
    if wanted is not None and not wanted:
        refusal = {"detail": f"The file has only {size} bytes."}
        return JsonResponse(refusal, status=416, headers={"Content-Range": f"bytes */{size}"})
    part = range(size) if wanted is None else wanted
    headers = {
        "Accept-Ranges": "bytes",
        "Content-Disposition": _disposition(path),
        "Content-Length": str(len(part)),
        "Content-Type": "application/octet-stream",
        "ETag": etag,
    }
    if wanted:
        headers["Content-Range"] = f"bytes {part.start}-{part.stop - 1}/{size}"
    status = 206 if wanted else 200
    if request.method == "HEAD":
        return HttpResponse(status=status, headers=headers)
    return StreamingHttpResponse(pieces(part.start, len(part)), status=status, headers=headers)


def _wanted_range(request: HttpRequest, size: int) -> range | None:
    """The byte range asked for. None means the whole file, as does a malformed or multipart range."""
    match = _ONE_RANGE.fullmatch(request.headers.get("Range", "").strip())
    if match is None or not any(match.groups()):
        return None
    first, last = match.groups()
    if not first:
        return range(max(0, size - int(last)), size)
    if last and int(last) < int(first):
        return None
    return range(min(int(first), size), min(int(last) + 1, size) if last else size)
