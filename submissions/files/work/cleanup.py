"""Removes abandoned uploads and unreferenced bytes after a grace period, beside running uploads.

A worker writes a blob's object long before its row, and may rewrite an old one at any moment. So an object
is first set aside, where readers still find it, and deleted by a later run only if it still has no row.
"""

from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime, timedelta

from django.conf import settings
from django.db import IntegrityError, transaction
from django.db.models import Exists, ForeignObjectRel, Min, OuterRef, QuerySet
from django.utils import timezone

from submissions.core.jobs.queue import LONG_QUEUE, Task, schedule
from submissions.core.models import Job
from submissions.core.rows import batches
from submissions.files.models import Blob, Chunk, Upload
from submissions.files.storage.blobs import ARRAYS, BLOBS, INDEXES, TRASH
from submissions.files.storage.objects import Objects, objects
from submissions.files.uploads.receiving import CHUNKS

CLEAN_UP = Task("clean-up", LONG_QUEUE)
LONGEST_INTERVAL = timedelta(hours=24)
# However short the grace period, a request gets this long to record the chunk that it is storing.
LONGEST_REQUEST = timedelta(hours=1)


def schedule_clean_up() -> None:
    schedule(CLEAN_UP, timezone.now() + _interval())


def clean_up(job: Job | None = None) -> None:
    store, now = objects(), timezone.now()
    others = Job.objects.exclude(task=CLEAN_UP.name).filter(leased_until__gt=now)
    oldest_work = others.aggregate(start=Min("started_at"))["start"] or now
    cutoff = min(now - _grace(), oldest_work)

    with transaction.atomic():
        idle = Upload.objects.filter(status=Upload.Status.RECEIVING, updated_at__lt=now - _grace())
        idle.filter(pk__in=list(idle.select_for_update().values_list("pk", flat=True)[:10_000])).delete()
    no_longer_written = min(cutoff, now - LONGEST_REQUEST)
    for keys in _written_before(store, CHUNKS, no_longer_written):
        needed = set(Chunk.objects.filter(object_key__in=keys).values_list("object_key", flat=True))
        for key in set(keys) - needed:
            store.delete(key)
    store.discard_unfinished(no_longer_written)

    _empty_trash(store, min(now - _interval() / 2, oldest_work))
    _forget_unreferenced(cutoff)
    for folder in (BLOBS, INDEXES, ARRAYS):
        for keys in _written_before(store, folder, cutoff):
            for key in set(keys) - _with_rows(keys):
                with suppress(FileNotFoundError):
                    store.move(key, f"{TRASH}/{key}")


def _grace() -> timedelta:
    return timedelta(seconds=settings.METABOPORT_GRACE_SECONDS)


def _interval() -> timedelta:
    return min(_grace(), LONGEST_INTERVAL)


def _written_before(store: Objects, folder: str, cutoff: datetime) -> Iterator[list[str]]:
    return batches(key for key, written in store.list(folder) if written < cutoff)


def _with_rows(keys: list[str]) -> set[str]:
    digests = {key: key.rpartition("/")[2] for key in keys}
    known = set(Blob.objects.filter(pk__in=digests.values()).values_list("pk", flat=True))
    return {key for key, sha256 in digests.items() if sha256 in known}


def _empty_trash(store: Objects, cutoff: datetime) -> None:
    for keys in _written_before(store, TRASH, cutoff):
        wanted_again = _with_rows(keys)
        for key in keys:
            if key in wanted_again:
                with suppress(FileNotFoundError):
                    store.move(key, key.removeprefix(f"{TRASH}/"))
            else:
                store.delete(key)


def _forget_unreferenced(cutoff: datetime) -> None:
    """Note when a blob was first seen without a reference, and forget those that have stayed so."""
    Blob.objects.filter(unused_since__isnull=False).exclude(pk__in=_unreferenced()).update(unused_since=None)
    expired = _unreferenced().filter(unused_since__lt=cutoff)
    for batch in batches(list(expired.values_list("pk", flat=True))):
        # Someone may just have referred to one of them. The others can wait for the next run.
        with suppress(IntegrityError), transaction.atomic():
            # Locked, since Django deletes by key what it has selected, even if it was renewed in between.
            held = expired.filter(pk__in=batch).select_for_update(skip_locked=True)
            expired.filter(pk__in=list(held.values_list("pk", flat=True))).delete()
    _unreferenced().filter(unused_since=None).update(unused_since=timezone.now())


def _unreferenced() -> QuerySet[Blob]:
    """Any foreign key counts, in any app."""
    blobs = Blob.objects.all()
    for relation in Blob._meta.get_fields(include_hidden=True):
        if isinstance(relation, ForeignObjectRel):
            referring = relation.field.model._base_manager.filter(**{relation.field.name: OuterRef("pk")})
            blobs = blobs.filter(~Exists(referring))
    return blobs
