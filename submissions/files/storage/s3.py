"""Objects in an S3 store, through django-storages.

Ranged reads, multipart writes and listing with dates call its client, as the Storage API has none of them.
"""

import copy
import io
import os
import threading
import time
import uuid
from collections import OrderedDict
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from datetime import datetime
from tempfile import SpooledTemporaryFile
from typing import Any, BinaryIO
from weakref import WeakKeyDictionary

from botocore.exceptions import BotoCoreError, ClientError
from django.core.files.storage import storages
from urllib3.exceptions import HTTPError

from submissions.files.storage.streams import PIECE, RandomAccess
from validators.limits import MIB

STAGING = "staging"
BLOCK = 4 * MIB
BLOCKS_KEPT = 6
SMALLEST_PART = 8 * MIB
# S3 takes 10,000 parts, and Cloudflare R2 only parts of one size. The size that was declared may be too low.
PARTS_PLANNED = 2500
PART_FOR_UNKNOWN_SIZE = 64 * MIB
TRIES_WITHOUT_PROGRESS = 4

_connected: WeakKeyDictionary[Any, tuple[int, Any]] = WeakKeyDictionary()
_connecting = threading.Lock()


def _connected_copy(storage: Any) -> Any:
    """One for each process, since a connection does not survive a fork, and takes long to make."""
    with _connecting:
        if storage not in _connected or _connected[storage][0] != os.getpid():
            own = copy.copy(storage)
            own.bucket  # noqa: B018  # Connects.
            _connected[storage] = (os.getpid(), own)
        return _connected[storage][1]


@contextmanager
def _as_os_errors() -> Iterator[None]:
    try:
        yield
    except ClientError as error:
        if error.response.get("Error", {}).get("Code") in ("404", "NoSuchKey"):
            raise FileNotFoundError(str(error)) from error
        raise OSError(f"The object store failed: {error}") from error
    except BotoCoreError as error:
        raise OSError(f"The object store failed: {error}") from error


class S3Objects:
    def __init__(self, storage: Any) -> None:
        self._storage = _connected_copy(storage)
        self._client = self._storage.bucket.meta.client
        self._bucket: str = storage.bucket_name
        location = str(storage.location).strip("/")
        self._root = f"{location}/" if location else ""

    def call(self, operation: str, key: str, **arguments: Any) -> Any:
        with _as_os_errors():
            return getattr(self._client, operation)(Bucket=self._bucket, Key=self._root + key, **arguments)

    def create(self, size: int | None = None) -> "S3Writer":
        return S3Writer(
            self, PART_FOR_UNKNOWN_SIZE if size is None else max(SMALLEST_PART, size // PARTS_PLANNED)
        )

    def open(self, key: str) -> BinaryIO:
        return io.BufferedReader(S3Reader(self, key))

    def pieces(self, key: str, start: int, length: int) -> Iterator[bytes]:
        if not length:
            return iter(())
        return self._resumed(self._body(key, start, start + length), key, start, start + length)

    def _body(self, key: str, start: int, stop: int) -> Any:
        return self.call("get_object", key, Range=f"bytes={start}-{stop - 1}")["Body"]

    def _resumed(self, body: Any, key: str, start: int, stop: int) -> Iterator[bytes]:
        """botocore tries a request again, but not the reading of its answer."""
        tries = 0
        while True:
            tries += 1
            with closing(body), suppress(BotoCoreError, HTTPError):
                while start < stop and (piece := body.read(min(PIECE, stop - start))):
                    start, tries = start + len(piece), 0
                    yield piece
            if start == stop:
                return
            if tries >= TRIES_WITHOUT_PROGRESS:
                raise OSError("The object store keeps breaking off its answer.")
            body = self._body(key, start, stop)

    def address(self, key: str, disposition: str) -> str | None:
        if "presigned" not in storages.backends:
            return None
        wanted = {
            "ResponseContentDisposition": disposition,
            "ResponseContentType": "application/octet-stream",
        }
        return str(_connected_copy(storages["presigned"]).url(key, wanted))

    def move(self, key: str, new_key: str) -> None:
        from boto3.s3.transfer import TransferConfig

        in_parts = TransferConfig(multipart_threshold=1024 * MIB, multipart_chunksize=256 * MIB)
        source = {"Bucket": self._bucket, "Key": self._root + key}
        with _as_os_errors():
            self._client.copy(source, self._bucket, self._root + new_key, Config=in_parts)
        self.delete(key)

    def delete(self, key: str) -> None:
        with _as_os_errors():
            self._storage.delete(key)

    def size(self, key: str) -> int:
        with _as_os_errors():
            return int(self._storage.size(key))

    def require_listing(self) -> None:
        """Without `s3:ListBucket`, Amazon refuses a request for an absent key, which looks like an outage."""
        try:
            self._client.head_object(Bucket=self._bucket, Key=f"{self._root}health/absent")
        except ClientError as error:
            status = error.response["ResponseMetadata"]["HTTPStatusCode"]
            if status == 403:
                raise PermissionError(
                    "it answers 403 for a key that does not exist. Allow s3:ListBucket on the bucket."
                ) from error
            if status != 404:
                raise

    def save(self, key: str, content: BinaryIO) -> None:
        with _as_os_errors():
            self._storage.save(key, content)

    def list(self, prefix: str) -> Iterator[tuple[str, datetime]]:
        for item in self._listed("list_objects_v2", "Contents", prefix):
            yield item["Key"].removeprefix(self._root), item["LastModified"]

    def discard_unfinished(self, before: datetime) -> None:
        for key, written in self.list(STAGING):
            if written < before:
                self.delete(key)
        for item in self._listed("list_multipart_uploads", "Uploads", STAGING):
            key = item["Key"].removeprefix(self._root)
            if _begun(key) < before.timestamp():
                self.call("abort_multipart_upload", key, UploadId=item["UploadId"])

    def room(self) -> None:
        return None

    def _listed(self, operation: str, field: str, prefix: str) -> Iterator[Any]:
        pages = self._client.get_paginator(operation)
        with _as_os_errors():
            for page in pages.paginate(Bucket=self._bucket, Prefix=f"{self._root}{prefix}/"):
                yield from page.get(field, ())


def _begun(staging_key: str) -> int:
    """The time is in the key, since SeaweedFS does not say when a multipart upload began."""
    seconds, dash, _ = staging_key.rpartition("/")[2].partition("-")
    return int(seconds) if dash and seconds.isdecimal() else 0


class S3Reader(RandomAccess):
    """Keeps a few blocks, since the threads that unpack a zip take turns at different places."""

    def __init__(self, objects: S3Objects, key: str) -> None:
        super().__init__(objects.size(key))
        self._objects, self._key = objects, key
        self._blocks: OrderedDict[int, bytes] = OrderedDict()

    def read_at(self, position: int, buffer: memoryview) -> int:
        number, skip = divmod(position, BLOCK)
        if number not in self._blocks:
            length = min(BLOCK, self.size - number * BLOCK)
            self._blocks[number] = b"".join(self._objects.pieces(self._key, number * BLOCK, length))
            if len(self._blocks) > BLOCKS_KEPT:
                self._blocks.popitem(last=False)
        self._blocks.move_to_end(number)
        data = memoryview(self._blocks[number])[skip : skip + len(buffer)]
        buffer[: len(data)] = data
        return len(data)


class S3Writer:
    """An object that fits one part is put straight under its key."""

    def __init__(self, objects: S3Objects, part_size: int) -> None:
        self._objects, self._part_size = objects, part_size
        self._staging_key = f"{STAGING}/{int(time.time())}-{uuid.uuid4().hex}"
        # On disk, since hundreds of slow uploads may each be in the middle of a part.
        self._pending: Any = SpooledTemporaryFile(PIECE)  # noqa: SIM115
        self._upload_id: str | None = None
        self._parts: list[dict[str, Any]] = []

    def write(self, data: bytes) -> None:
        rest = memoryview(data)
        while rest:
            room = self._part_size - self._pending.tell()
            self._pending.write(rest[:room])
            rest = rest[room:]
            if self._pending.tell() == self._part_size:
                self._send_part()

    def commit(self, key: str) -> None:
        with self._pending:
            if self._upload_id is None:
                self._objects.save(key, self._pending)
                return
            if self._pending.tell():
                self._send_part()
        self._on_upload("complete_multipart_upload", MultipartUpload={"Parts": self._parts})
        self._objects.move(self._staging_key, key)

    def abort(self) -> None:
        with suppress(OSError):
            self._pending.close()
        if self._upload_id is not None:
            with suppress(OSError):
                self._on_upload("abort_multipart_upload")

    def _send_part(self) -> None:
        if self._upload_id is None:
            self._upload_id = self._objects.call("create_multipart_upload", self._staging_key)["UploadId"]
        number = len(self._parts) + 1
        self._pending.seek(0)
        answer = self._on_upload("upload_part", PartNumber=number, Body=self._pending)
        self._parts.append({"PartNumber": number, "ETag": answer["ETag"]})
        self._pending.seek(0)
        self._pending.truncate()

    def _on_upload(self, operation: str, **arguments: Any) -> Any:
        return self._objects.call(operation, self._staging_key, UploadId=self._upload_id, **arguments)
