"""Reads a finished upload once, and records its blobs and members."""

import io
import time
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from django.conf import settings
from django.db import connection, transaction
from django.db.models import Q, QuerySet

from submissions.core.jobs.runner import DATABASE_AWAY, Postponed
from submissions.core.models import Job, Version
from submissions.core.refusals import NotFound
from submissions.core.rows import Insertion
from submissions.core.services.changes import locked, revise
from submissions.core.text import storable
from submissions.files.models import Member, Upload
from submissions.files.storage.blobs import BlobStore, record_blobs, record_uninspected
from submissions.files.storage.objects import objects
from submissions.files.storage.streams import Joined
from submissions.files.uploads.quota import bytes_held, files_held, forget_usage, quota_left
from submissions.files.uploads.removal import discard
from submissions.files.work.batches import read_batch, record_batch
from validators.archives.names import is_archive
from validators.archives.rules import SUBMISSION_SIZE
from validators.intake.model import Node, NoRoom, Problem, Progress
from validators.intake.read import read_upload
from validators.intake.rules import INSPECTION_FAILED
from validators.limits import Limits

SECONDS_BETWEEN_PROGRESS = 0.5


class Removed(Exception):
    """The upload was removed or replaced while it was being read."""


def unpack(job: Job) -> None:
    upload = _unread(job).first()
    if upload is None or job.version is None:
        return
    chunks = list(upload.chunks.values_list("object_key", "size"))
    with suppress(Removed, NotFound):
        try:
            with io.BufferedReader(Joined(chunks, objects().open)) as stream:
                if upload.batch:
                    record_batch(job.version, _unread(job), read_batch(upload.batch, stream))
                    return
                limits = _limits_left(job.version, upload)
                root = read_upload(upload.name, stream, BlobStore(), limits=limits, progress=_progress(job))
        except NoRoom as error:
            _stall(job, Problem(SUBMISSION_SIZE.id, f"{error} It is kept, and read once there is room."))
            raise Postponed(str(error)) from error
        _record(job, job.version, upload.pk, root)


def give_up(job: Job) -> None:
    message = "Reading it failed each time that it was tried. It is kept, and an admin can try again."
    with suppress(NotFound):
        _stall(job, Problem(INSPECTION_FAILED.id, message))


def _unread(job: Job) -> QuerySet[Upload]:
    waiting = [Upload.Status.UNPACKING, Upload.Status.STALLED]
    return Upload.objects.filter(version=job.version_id, key=job.subject, status__in=waiting)


def _limits_left(version: Version, upload: Upload) -> Limits:
    limits: Limits = settings.METABOPORT_LIMITS
    if not is_archive(upload.name):
        # Its size was held against the limits when it began.
        return limits
    room = limits.submission_bytes - bytes_held(version, [upload.name])
    quota = quota_left(version, [upload.name])
    return replace(
        limits,
        members=limits.members - files_held(version, [upload.name]),
        submission_bytes=room if quota is None else min(room, quota),
    )


def _progress(job: Job) -> Progress:
    shown = time.monotonic()

    def show(done: int, _size: int, name: str) -> None:
        nonlocal shown
        if time.monotonic() - shown < SECONDS_BETWEEN_PROGRESS:
            return
        # Hours of unpacking should not be thrown away for a database that is away for a moment.
        try:
            if not _unread(job).update(bytes_read=done, reading=storable(name)):
                raise Removed
        except DATABASE_AWAY:
            connection.close()
        shown = time.monotonic()

    return show


def _stall(job: Job, problem: Problem) -> None:
    assert job.version is not None
    with locked(job.version):
        upload = _unread(job).first()
        if upload and upload.problems != [list(problem)]:
            upload.status, upload.problems = Upload.Status.STALLED, [problem]
            upload.save()
            revise(job.version)


def _record(job: Job, version: Version, upload_id: int, root: Node) -> None:
    members = list(_numbered(root))
    is_stored = bool(root.facts.sha256)
    nodes = [node for node in (root, *(node for _, _, node in members)) if node.facts.sha256]
    record_blobs(node.facts for node in nodes if node.members is None and not node.problems)
    record_uninspected(node.facts for node in nodes if node.members is not None or node.problems)
    rows = Insertion(Member, (_member(upload_id, *member) for member in members))
    with locked(version):
        upload = _unread(job).first()
        # A stalled upload may be read after a curator has waived its error. What was reviewed must stand.
        if upload is None or not version.is_editable:
            return
        upload.status, upload.bytes_read, upload.reading = Upload.Status.READY, upload.size, ""
        upload.blob_id = root.facts.sha256 if is_stored else None
        upload.is_archive, upload.problems = root.members is not None, storable(root.problems)
        upload.member_count = len(members)
        upload.unpacked_size = sum(node.facts.size for _, _, node in members if node.members is None)
        # An upload that replaces another keeps the paths that the user gave it and its members.
        earlier = version.uploads.filter(name=upload.name, order__lt=upload.order).exclude(renamed={})
        moves = earlier.order_by("-order").values_list("renamed", "original_folder").first()
        upload.renamed, upload.original_folder = moves or ({}, "")
        upload.save()
        rows.run()
        if members:
            forget_usage(version)
        if is_stored:
            _remove_chunks(upload)
            replaced = Q(order__gt=0, order__lt=upload.order)
            abandoned = Q(status=Upload.Status.RECEIVING, pk__lt=upload.pk)
            discard(
                version, version.uploads.filter(replaced | abandoned, name=upload.name, batch__isnull=True)
            )
        revise(version)


def _numbered(root: Node) -> Iterator[tuple[int, int, Node]]:
    """Each member at any depth, with its number and its archive's."""
    count = 0

    def within(archive: Node, archive_number: int) -> Iterator[tuple[int, int, Node]]:
        nonlocal count
        for node in archive.members or ():
            count += 1
            yield count, archive_number, node
            yield from within(node, count)

    return within(root, 0)


def _member(upload_id: int, number: int, parent_number: int, node: Node) -> Member:
    return Member(
        upload_id=upload_id,
        number=number,
        parent_number=parent_number,
        path=node.path,
        blob_id=node.facts.sha256,
        is_archive=node.members is not None,
        problems=storable(node.problems),
    )


def _remove_chunks(upload: Upload) -> None:
    keys = list(upload.chunks.values_list("object_key", flat=True))
    upload.chunks.all().delete()

    def delete_objects() -> None:
        store = objects()
        for key in keys:
            store.delete(key)

    # Whatever a failure leaves behind is the clean-up's.
    transaction.on_commit(delete_objects, robust=True)
