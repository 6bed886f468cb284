"""Answering with a stored file. It is always a download, never a page, whatever it holds."""

import io
import re
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import BinaryIO

from django.http import HttpRequest, HttpResponse, HttpResponseBase, JsonResponse, StreamingHttpResponse
from django.utils.http import content_disposition_header
from zipstream import ZipStream

from submissions.core.models import Version
from submissions.core.refusals import Conflict, Forbidden
from submissions.core.text import storable
from submissions.files.deposits import deposit_of, private_paths
from submissions.files.models import File, ListedFile, StoredTable
from submissions.files.public_copy import Public, public_copy
from submissions.files.storage.blobs import open_blob, pieces_of
from submissions.files.tables import rows_of
from submissions.files.tree import file_at
from validators.tables.write import dump_rows

_ONE_RANGE = re.compile(r"bytes=([0-9]{0,30})-([0-9]{0,30})")


def private_download(request: HttpRequest, version: Version, path: str) -> HttpResponseBase:
    """A file of the tree, or an archive as it was uploaded."""
    archive = version.uploads.filter(name=storable(path), is_archive=True).order_by("-order").first()
    if archive and archive.blob_id and not version.files.filter(path=path).exists():
        response = blob_response(request, archive.blob_id, archive.size, archive.name)
    else:
        response = file_response(request, file_at(version.files.all(), path))
    response["Cache-Control"] = "private, no-cache"
    return response


def reviewer_download(request: HttpRequest, version: Version, path: str) -> HttpResponseBase:
    """A file as publishing would make it public: a data file as it is, and a sheet written afresh."""
    file = file_at(version.files.all(), path)
    if file.path not in private_paths(version, deposit_of(version)):
        response = file_response(request, file)
    elif file.path in version.kind.rewritten_in_place(version) and (
        sheet := _for_reviewers(version).get(file.path)
    ):
        response = _bytes_response(request, sheet.sha256, sheet.size, file.path, lambda: _open(sheet))
    else:
        raise Forbidden(
            "Sheets as they were uploaded are for the authors. “Download all” holds their content."
        )
    response["Cache-Control"] = "private, no-cache"
    return response


def download_all(version: Version) -> StreamingHttpResponse:
    """The files that the public would get, as one zip."""
    name = version.versioned_accession or version.submission.kind
    files = ((path, file.size, partial(_open, file)) for path, file in _for_reviewers(version).items())
    response = zip_of(name, files)
    response["Cache-Control"] = "private, no-cache"
    return response


def can_download_all(version: Version) -> bool:
    if version.published_at or version.kind.writes_sheets_with_errors:
        return True
    return version.is_checked and not (version.error_count or version.kind.blockers(version))


def _for_reviewers(version: Version) -> dict[str, Public]:
    if version.published_at:
        files = version.public_files.values_list("path", "blob", "size", "md5")
        return {path: Public(sha256, size, md5) for path, sha256, size, md5 in files}
    if not can_download_all(version):
        raise Conflict(
            "The authors have not finished this submission. Its data files can be downloaded one by one."
        )
    return public_copy(version, deposit_of(version))


def _open(file: Public) -> BinaryIO:
    return open_blob(file.sha256) if file.data is None else io.BytesIO(file.data)


def zip_of(name: str, files: Iterable[tuple[str, int, Callable[[], BinaryIO]]]) -> StreamingHttpResponse:
    """Stored without compression, so that it costs no time and its length is known beforehand."""

    def content(open_file: Callable[[], BinaryIO]) -> Iterator[bytes]:
        """A generator, so that a file is opened only when its turn comes."""
        yield from pieces_of(open_file())

    archive = ZipStream(sized=True)
    for path, size, open_file in files:
        archive.add(content(open_file), f"{name}/{path}", size=size)
    headers = {"Content-Disposition": f'attachment; filename="{name}.zip"', "Content-Length": len(archive)}
    return StreamingHttpResponse(iter(archive), content_type="application/zip", headers=headers)


def file_response(request: HttpRequest, file: ListedFile) -> HttpResponseBase:
    """The bytes, or the one range of them that was asked for."""
    if isinstance(file, File) and file.table_sha256:
        return _bytes_response(request, file.sha256, file.size, file.path, partial(_open_table, file))
    return blob_response(request, file.sha256, file.size, file.path)


def _open_table(file: File) -> BinaryIO:
    table = StoredTable.with_removed.filter(version=file.version_id, sha256=file.table_sha256).first()
    if table is None:
        raise Conflict("The table has just been edited. Download it again.")
    return io.BytesIO(dump_rows(rows_of(table)))


def blob_response(request: HttpRequest, sha256: str, size: int, path: str) -> HttpResponseBase:
    return _bytes_response(request, sha256, size, path, partial(open_blob, sha256))


def _bytes_response(
    request: HttpRequest, sha256: str, size: int, path: str, open_file: Callable[[], BinaryIO]
) -> HttpResponseBase:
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
    pieces = pieces_of(open_file(), part.start, len(part))
    return StreamingHttpResponse(pieces, status=status, headers=headers)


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
