"""Reading every stored file again, and comparing it with its checksum."""

import hashlib
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

from django.db.models import Q

from portal.operations.backup.write import Progress
from submissions.core.rows import batches
from submissions.files.models import Blob, File, PublicFile, StoredTable, Upload
from submissions.files.storage.blobs import blob_key, open_blob, pieces_of

READERS = 4


@dataclass(frozen=True)
class Damage:
    key: str
    problem: str
    uses: list[str]
    """Each a submission and the file's name in it."""


def find_damage(blobs: list[tuple[str, int]], progress: Progress) -> Iterator[Damage]:
    """`blobs` gives each SHA-256 with its size."""
    done, total = 0, sum(size for _, size in blobs)
    readers = ThreadPoolExecutor(READERS)
    try:
        for batch in batches(blobs):
            for (sha256, size), problem in zip(batch, readers.map(_problem, batch), strict=True):
                done += size
                progress(done, total)
                # The clean-up may have taken an unused blob meanwhile.
                if problem and Blob.objects.filter(pk=sha256).exists():
                    yield Damage(blob_key(sha256), problem, _uses(sha256))
    finally:
        readers.shutdown(cancel_futures=True)


def _problem(blob: tuple[str, int]) -> str | None:
    sha256, size = blob
    digest, found = hashlib.sha256(), 0
    try:
        for piece in pieces_of(open_blob(sha256)):
            digest.update(piece)
            found += len(piece)
    except FileNotFoundError:
        return "is missing"
    except OSError as error:
        return f"cannot be read ({error})"
    if found != size:
        return f"has {found:,} bytes instead of {size:,}"
    return None if digest.hexdigest() == sha256 else "does not match its SHA-256"


def _uses(sha256: str) -> list[str]:
    record = ("version__submission__accession", "version__submission_id")
    uses = [
        *File.objects.filter(blob=sha256).values_list(*record, "path"),
        *PublicFile.objects.filter(blob=sha256).values_list(*record, "path"),
        *StoredTable.with_removed.filter(Q(content=sha256) | Q(revisions__content=sha256)).values_list(
            *record, "path"
        ),
        *Upload.objects.filter(blob=sha256).values_list(*record, "name"),
    ]
    return sorted({f"{accession or submission}: {name!r}" for accession, submission, name in uses})
