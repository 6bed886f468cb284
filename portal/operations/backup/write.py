"""Writing a backup while the site runs."""

import hashlib
import json
import os
import tempfile
import zipfile
from collections.abc import Callable, Iterable, Iterator
from dataclasses import asdict, dataclass, field
from pathlib import Path

from django.utils import timezone

from portal.operations.backup import rows
from submissions.files.models import Blob, Chunk, Upload
from submissions.files.storage.blobs import INDEXES, BlobStore, blob_key, open_blob, pieces_of
from submissions.files.storage.objects import objects

FORMAT = 1
MANIFEST = "backup.json"

Progress = Callable[[int, int], None]
"""Takes the bytes that are done, and the bytes in all."""


@dataclass
class Manifest:
    migrations: list[rows.Migration]
    written: str
    format: int = FORMAT
    files: int = 0
    size: int = 0
    deleted_uploads: list[int] = field(default_factory=list)
    """In the rows, but deleted by their owners before their bytes could be copied."""
    deleted_blobs: list[str] = field(default_factory=list)
    """In the rows, but unused, and cleaned up before they could be copied."""
    damaged: list[str] = field(default_factory=list)
    """Keys of the objects that were already missing or altered in the site."""


def write_backup(path: Path, progress: Progress) -> Manifest:
    """An earlier file at `path` is replaced only by a finished backup, which only its owner can read."""
    descriptor, draft = tempfile.mkstemp(dir=path.parent, prefix=f".{path.name}.", suffix=".part")
    try:
        with os.fdopen(descriptor, "wb") as file:
            with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
                manifest = _fill(archive, progress)
            file.flush()
            os.fsync(descriptor)
        Path(draft).replace(path)
    finally:
        Path(draft).unlink(missing_ok=True)
    return manifest


def _fill(archive: zipfile.ZipFile, progress: Progress) -> Manifest:
    manifest = Manifest(rows.applied_migrations(), timezone.now().isoformat())
    models = rows.models_after(manifest.migrations)
    with rows.snapshot():
        for model in models:
            with archive.open(f"rows/{model._meta.label_lower}.jsonl", "w", force_zip64=True) as stream:
                rows.dump(model, stream)
        chunks = list(Chunk.objects.values_list("object_key", "upload_id", "offset", "size"))
        blobs = list(Blob.objects.values_list("sha256", "size", "unused_since"))
    total = sum(chunk[3] for chunk in chunks) + sum(blob[1] for blob in blobs)

    def copy(key: str, pieces: Iterable[bytes]) -> tuple[int, str]:
        digest, before = hashlib.sha256(), manifest.size
        # Stored, not deflated: most data files are compressed already.
        with archive.open(zipfile.ZipInfo(f"objects/{key}"), "w", force_zip64=True) as stream:
            for piece in pieces:
                stream.write(piece)
                digest.update(piece)
                manifest.size += len(piece)
                progress(manifest.size, total)
        return manifest.size - before, digest.hexdigest()

    # The site has moved on since the snapshot. Chunks are the first to go, so they are copied first.
    for key, upload_id, offset, size in chunks:
        if copy(key, _chunk_bytes(key, upload_id, offset, size))[0] != size:
            if Upload.objects.filter(pk=upload_id).exists():
                manifest.damaged.append(key)
            else:
                manifest.deleted_uploads.append(upload_id)

    store = BlobStore()
    for sha256, size, unused_since in blobs:
        try:
            intact = copy(blob_key(sha256), pieces_of(open_blob(sha256))) == (size, sha256)
        except FileNotFoundError:
            intact = False
        if intact:
            manifest.files += 1
        elif unused_since and not Blob.objects.filter(pk=sha256).exists():
            manifest.deleted_blobs.append(sha256)
        else:
            manifest.damaged.append(blob_key(sha256))
        if index := store.load_index(sha256):
            archive.writestr(f"objects/{blob_key(sha256, INDEXES)}", index)

    archive.writestr(MANIFEST, json.dumps(asdict(manifest), indent=1))
    return manifest


def _chunk_bytes(key: str, upload_id: int, offset: int, size: int) -> Iterator[bytes]:
    """A chunk goes once its upload is stored whole, and then its bytes are a part of that blob."""
    done = 0
    try:
        for piece in pieces_of(objects().open(key), 0, size):
            done += len(piece)
            yield piece
    except FileNotFoundError:
        sha256 = Upload.objects.filter(pk=upload_id).values_list("blob_id", flat=True).first()
        if sha256:
            yield from pieces_of(open_blob(sha256), offset + done, size - done)
