"""Counts in memory, and adds to the database once in a while, so that no request writes."""

import atexit
import logging
import re
import secrets
import threading
from collections import Counter
from contextlib import suppress
from datetime import date
from hashlib import blake2b
from uuid import UUID

from allauth.account.adapter import get_adapter
from counter_robots import is_machine, is_robot
from django.conf import settings
from django.core.exceptions import PermissionDenied
from django.db import DatabaseError, InterfaceError, connection, transaction
from django.db.models import F
from django.http import HttpRequest, HttpResponseBase
from django.utils import timezone

from submissions.catalog.models import MonthlyUsage
from submissions.core.models import Version

log = logging.getLogger(__name__)

VIEWS, DOWNLOADS = "views", "downloads"
MOST_REMEMBERED = 200_000


class Tally:
    """A visitor counts once in an hour. Only a salted hash tells who that was, and it stays in memory."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._counts: Counter[tuple[UUID, date, str]] = Counter()
        self._hour, self._salt, self._seen = -1, b"", set[bytes]()
        self._timer: threading.Timer | None = None

    def add(self, submission: UUID, what: str, visitor: str) -> None:
        hour = int(timezone.now().timestamp() // 3600)
        with self._lock:
            if hour != self._hour or len(self._seen) >= MOST_REMEMBERED:
                self._hour, self._salt, self._seen = hour, secrets.token_bytes(16), set()
            mark = blake2b(repr((submission, what, visitor)).encode(), key=self._salt, digest_size=8).digest()
            if mark not in self._seen:
                self._seen.add(mark)
                self._counts[submission, timezone.localdate().replace(day=1), what] += 1
                self._save_soon()

    def save(self) -> None:
        with self._lock:
            counts, self._counts = self._counts, Counter()
            if self._timer:
                self._timer.cancel()
            self._timer = None
        if not counts:
            return
        try:
            with transaction.atomic():
                # In one order, so that two processes cannot each wait for the other's row.
                for (submission, month, what), count in sorted(counts.items()):
                    row, _ = MonthlyUsage.objects.get_or_create(submission_id=submission, month=month)
                    MonthlyUsage.objects.filter(pk=row.pk).update(**{what: F(what) + count})
        except (DatabaseError, InterfaceError) as outage:
            log.warning("The usage could not be saved yet: %s", outage)
            with self._lock:
                self._counts += counts
                self._save_soon()

    def _save_soon(self) -> None:
        if self._timer is None:
            self._timer = threading.Timer(settings.METABOPORT_USAGE_SECONDS, self._save_apart)
            self._timer.daemon = True
            # No thread can start while the process ends.
            with suppress(RuntimeError):
                self._timer.start()

    def _save_apart(self) -> None:
        try:
            self.save()
        finally:
            connection.close()


tally = Tally()
atexit.register(tally.save)


def _is_robot(agent: str) -> bool:
    """COUNTER's list, and newer ones that say so. Scripts such as curl fetch data for people."""
    return bool(re.search(r"(?i)bot[/;]|crawler", agent) or (is_robot(agent) and not is_machine(agent)))


def count(request: HttpRequest, version: Version, what: str) -> None:
    agent = request.headers.get("User-Agent", "")[:500]
    if request.method == "GET" and agent and not _is_robot(agent):
        with suppress(PermissionDenied):
            tally.add(version.submission_id, what, f"{get_adapter().get_client_ip(request)} {agent}")


def downloaded(request: HttpRequest, version: Version, response: HttpResponseBase) -> HttpResponseBase:
    if response.status_code in (200, 206):
        count(request, version, DOWNLOADS)
    return response
