"""When each queue last took up work. A job's row goes when it is done, so the rows cannot tell."""

import time
from contextlib import suppress
from datetime import datetime

from django.conf import settings
from django.core.cache import cache
from django.db import Error
from django.utils import timezone

NOTES_PER_STALL = 10

_noted: dict[str, float] = {}


def note_activity(queue: str) -> None:
    now = time.monotonic()
    if queue not in _noted or now - _noted[queue] > settings.METABOPORT_STALL_SECONDS / NOTES_PER_STALL:
        _noted[queue] = now
        with suppress(Error):
            cache.set(f"activity:{queue}", timezone.now(), timeout=None)


def last_activity(queue: str) -> datetime | None:
    moment: datetime | None = cache.get(f"activity:{queue}")
    return moment
