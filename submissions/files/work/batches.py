"""Turns a batch of small files into an upload for each, as if they had been sent one by one."""

import io
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import BinaryIO

from django.conf import settings
from django.db.models import Q, QuerySet

from submissions.core.models import Version
from submissions.core.rows import Insertion
from submissions.core.services.changes import locked, revise
from submissions.core.text import storable
from submissions.files.models import Upload
from submissions.files.storage.blobs import BlobStore, record_blobs, record_uninspected
from submissions.files.uploads.removal import discard
from validators.intake.model import Node
from validators.intake.read import read_upload

# Small files mostly wait for the disk or the store.
READ_AT_ONCE = 4


def read_batch(files: Sequence[tuple[str, int]], stream: BinaryIO) -> list[Node]:
    store = BlobStore()

    def read(name: str, data: bytes) -> Node:
        return read_upload(name, io.BytesIO(data), store, limits=settings.METABOPORT_LIMITS)

    with ThreadPoolExecutor(READ_AT_ONCE) as pool:
        return list(pool.map(read, (name for name, _ in files), (stream.read(size) for _, size in files)))


def record_batch(version: Version, unread: QuerySet[Upload], nodes: list[Node]) -> None:
    record_blobs(node.facts for node in nodes if not node.problems)
    record_uninspected(node.facts for node in nodes if node.problems and node.facts.sha256)
    names = {node.path for node in nodes}
    with locked(version):
        batch = unread.first()
        if batch is None or not version.is_editable:
            return
        namesakes = version.uploads.filter(name__in=names, batch__isnull=True)
        overtaken = set(namesakes.filter(order__gt=batch.order).values_list("name", flat=True))
        replaced = namesakes.filter(
            Q(order__gt=0, order__lt=batch.order) | Q(status=Upload.Status.RECEIVING, pk__lt=batch.pk)
        )
        # An upload that replaces another keeps the path that the user gave it.
        moves = {upload.name: upload for upload in replaced.exclude(renamed={}).order_by("order")}
        uploads = [_upload(batch, node, moves.get(node.path)) for node in nodes if node.path not in overtaken]
        discard(version, replaced)
        discard(version, version.uploads.filter(pk__in=_abandoned(batch, names)))
        Insertion(Upload, uploads).run()
        # Its chunks are left to the clean-up, since a backup that is under way may still need them.
        batch.delete()
        revise(version)


def _upload(batch: Upload, node: Node, moved: Upload | None) -> Upload:
    return Upload(
        version_id=batch.version_id,
        name=node.path,
        user_id=batch.user_id,
        size=node.facts.size,
        offset=node.facts.size,
        bytes_read=node.facts.size,
        status=Upload.Status.READY,
        order=batch.order,
        blob_id=node.facts.sha256 or None,
        problems=storable(node.problems),
        renamed=moved.renamed if moved else {},
        original_folder=moved.original_folder if moved else "",
    )


def _abandoned(batch: Upload, names: set[str]) -> list[int]:
    """The user's earlier, unfinished batches with some of these files."""
    earlier = Upload.objects.filter(
        version=batch.version_id,
        status=Upload.Status.RECEIVING,
        batch__isnull=False,
        user=batch.user_id,
        pk__lt=batch.pk,
    )
    return [upload.pk for upload in earlier if not names.isdisjoint(dict(upload.batch or ()))]
