"""The tus 1.0.0 protocol, with its creation, checksum, expiration and termination extensions."""

import base64
import hashlib
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from datetime import timedelta
from itertools import accumulate
from typing import Any
from uuid import UUID

from django.conf import settings
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.urls import reverse
from django.utils.http import http_date
from ninja import Field, Router, Schema
from ninja.decorators import decorate_view
from ninja.errors import HttpError

from submissions.core.access import version_for
from submissions.core.http import refusals
from submissions.core.people import signed_in
from submissions.core.refusals import Refusal
from submissions.core.services.changes import require_editable
from submissions.files.models import Upload
from submissions.files.uploads import receiving, removal
from validators.limits import MIB

VERSION = "1.0.0"
CHECKSUMS = ("md5", "sha1", "sha256")
CHUNK_TYPE = "application/offset+octet-stream"
# What a slow upload holds in memory. Larger pieces make a fast one a third faster.
BODY_PIECE = 128 * 1024
FAST_BYTES_PER_SECOND = 8 * MIB
UPLOADS = "/submissions/{uuid:submission_id}/uploads"
ONE_UPLOAD = f"{UPLOADS}/{{uuid:key}}"

router = Router(tags=["Uploads"])


def _speaks_tus(view: Callable[..., HttpResponseBase]) -> Callable[..., HttpResponseBase]:
    """The protocol wants its version on every answer, refusals included."""

    def answer(request: HttpRequest, **arguments: Any) -> HttpResponseBase:
        response = view(request, **arguments)
        if request.method == "PATCH" and getattr(request, "auth", None):
            _discard_body(request)
        response["Tus-Resumable"] = response["Tus-Version"] = VERSION
        response["Cache-Control"] = "no-store"
        return response

    return answer


_HEADERS = {
    "Tus-Resumable": {"type": "string", "enum": [VERSION]},
    "Upload-Length": {"type": "integer", "minimum": 0, "description": "The file's size in bytes."},
    "Upload-Offset": {"type": "integer", "minimum": 0, "description": "How many bytes the portal has."},
    "Upload-Metadata": {
        "type": "string",
        "description": "`filename`, a space, and the path in Base64.",
        "examples": ["filename c3R1ZHkuemlw"],
    },
}


def _headers(*names: str) -> dict[str, Any]:
    """The `openapi_extra` that documents a request's required headers."""
    return {
        "parameters": [
            {"in": "header", "name": name, "required": True, "schema": _HEADERS[name]}
            for name in ("Tus-Resumable", *names)
        ]
    }


@router.api_operation(["OPTIONS"], UPLOADS, auth=None, response={204: None, **refusals()})
@decorate_view(_speaks_tus)
def describe_protocol(request: HttpRequest, submission_id: UUID) -> HttpResponse:
    """The same for any id, so it tells nothing of a submission."""
    headers = {
        "Tus-Extension": "creation,checksum,expiration,termination",
        "Tus-Checksum-Algorithm": ",".join(CHECKSUMS),
        "Tus-Max-Size": settings.METABOPORT_LIMITS.upload_bytes,
    }
    return HttpResponse(status=204, headers=headers)


@router.post(
    UPLOADS,
    response={201: None, **refusals(409, 412, 413, 507)},
    openapi_extra=_headers("Upload-Length", "Upload-Metadata"),
)
@decorate_view(_speaks_tus)
def begin_upload(request: HttpRequest, submission_id: UUID) -> HttpResponse:
    """`Upload-Metadata` carries `filename`, which may hold folders. A name that exists is replaced."""
    user, version = signed_in(request), version_for(request, submission_id)
    require_editable(user, version)
    _require_protocol(request)
    size = _number(request, "Upload-Length")
    upload = receiving.begin_upload(user, version, name=_file_name(request), size=size)
    return _created(request, submission_id, upload)


class BatchFile(Schema):
    name: str = Field(description="Its path, as in `Upload-Metadata`. It must not be an archive.")
    size: int = Field(strict=True, ge=0)


class Batch(Schema):
    files: list[BatchFile] = Field(min_length=1, max_length=receiving.MOST_FILES_IN_BATCH)


@router.post(f"{UPLOADS}/batches", response={201: None, **refusals(409, 413, 507)})
@decorate_view(_speaks_tus)
def begin_batch(request: HttpRequest, submission_id: UUID, batch: Batch) -> HttpResponse:
    """Begins one upload for many small files, of at most 32 MiB together.

    Send their bytes one after the other to its `Location`, as for any upload. Each then becomes an
    upload of its own.
    """
    user, version = signed_in(request), version_for(request, submission_id)
    upload = receiving.begin_batch(user, version, [(file.name, file.size) for file in batch.files])
    return _created(request, submission_id, upload)


def _created(request: HttpRequest, submission_id: UUID, upload: Upload) -> HttpResponse:
    location = request.build_absolute_uri(reverse("api:upload", args=[submission_id, upload.key]))
    return HttpResponse(status=201, headers={"Location": location, **_progress(upload)})


@router.api_operation(
    ["HEAD"], ONE_UPLOAD, url_name="upload", response={200: None, **refusals(412)}, openapi_extra=_headers()
)
@decorate_view(_speaks_tus)
def get_upload_offset(request: HttpRequest, submission_id: UUID, key: UUID) -> HttpResponse:
    upload = receiving.find_upload(version_for(request, submission_id), key)
    _require_protocol(request)
    metadata = f"filename {base64.b64encode(upload.name.encode()).decode()}"
    return HttpResponse(
        headers={"Upload-Length": upload.size, "Upload-Metadata": metadata, **_progress(upload)}
    )


@router.patch(
    ONE_UPLOAD,
    response={204: None, **refusals(409, 412, 413, 415, 460, 507)},
    openapi_extra=_headers("Upload-Offset")
    | {"requestBody": {"content": {CHUNK_TYPE: {"schema": {"type": "string", "format": "binary"}}}}},
)
@decorate_view(_speaks_tus)
def continue_upload(request: HttpRequest, submission_id: UUID, key: UUID) -> HttpResponse:
    """What arrives before a connection drops is kept, unless the request has an `Upload-Checksum`."""
    user, upload = signed_in(request), receiving.find_upload(version_for(request, submission_id), key)
    require_editable(user, upload.version)
    _require_protocol(request)
    if request.content_type != CHUNK_TYPE:
        raise HttpError(415, f"The Content-Type must be {CHUNK_TYPE}.")
    body, checksum = _body(request), request.headers.get("Upload-Checksum")
    if checksum:
        body = _verified(body, checksum)
    receiving.receive(user, upload, _number(request, "Upload-Offset"), body, whole=bool(checksum))
    return HttpResponse(status=204, headers=_progress(upload))


@router.delete(ONE_UPLOAD, response={204: None, **refusals(409, 412)}, openapi_extra=_headers())
@decorate_view(_speaks_tus)
def cancel_upload(request: HttpRequest, submission_id: UUID, key: UUID) -> HttpResponse:
    user, upload = signed_in(request), receiving.find_upload(version_for(request, submission_id), key)
    require_editable(user, upload.version)
    _require_protocol(request)
    removal.cancel_upload(user, upload)
    return HttpResponse(status=204)


def _require_protocol(request: HttpRequest) -> None:
    if request.headers.get("Tus-Resumable") != VERSION:
        raise HttpError(412, f"Uploads use the tus protocol. Send the header Tus-Resumable: {VERSION}.")


def _number(request: HttpRequest, header: str) -> int:
    text = request.headers.get(header, "")
    if not (text.isascii() and text.isdigit() and len(text) < 40):
        raise Refusal(f"The header {header} must give a number of bytes.")
    return int(text)


def _file_name(request: HttpRequest) -> str:
    for pair in request.headers.get("Upload-Metadata", "").split(","):
        key, _, value = pair.strip().partition(" ")
        if key == "filename":
            try:
                return base64.b64decode(value, validate=True).decode()
            except ValueError:
                raise Refusal("The filename in Upload-Metadata must be UTF-8, in Base64.") from None
    raise Refusal("The header Upload-Metadata must carry a filename.")


def _progress(upload: Upload) -> dict[str, Any]:
    headers: dict[str, Any] = {"Upload-Offset": upload.offset}
    if upload.offset < upload.size:
        expires = upload.updated_at + timedelta(seconds=settings.METABOPORT_GRACE_SECONDS)
        headers["Upload-Expires"] = http_date(expires.timestamp())
    return headers


def _body(request: HttpRequest) -> Iterator[bytes]:
    """The body in pieces. It simply ends where the connection drops."""
    # Django reads nothing of a body that comes without a Content-Length.
    stream = request.META["wsgi.input"] if request.META.get("wsgi.input_terminated") else request
    with suppress(OSError):
        begun, size, wanted = time.monotonic(), 0, BODY_PIECE
        while piece := stream.read(wanted):
            yield piece
            size += len(piece)
            is_fast = size > FAST_BYTES_PER_SECOND * (time.monotonic() - begun + 0.5)
            wanted = MIB if is_fast else BODY_PIECE


def _discard_body(request: HttpRequest) -> None:
    """Over a body that is left unread the server hangs up, and a browser never sees the refusal."""
    for size in accumulate(map(len, _body(request))):
        if size >= receiving.LARGEST_CHUNK:
            return


def _verified(body: Iterator[bytes], checksum: str) -> Iterator[bytes]:
    algorithm, _, expected = checksum.partition(" ")
    if algorithm not in CHECKSUMS:
        raise Refusal(f"The checksum must be one of: {', '.join(CHECKSUMS)}.")
    digest = hashlib.new(algorithm, usedforsecurity=False)
    for piece in body:
        digest.update(piece)
        yield piece
    if base64.b64encode(digest.digest()).decode() != expected.strip():
        raise HttpError(460, "The chunk does not match its checksum. Send it again.")
