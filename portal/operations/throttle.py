"""The API's rate limit."""

import ipaddress
import threading
import time
from collections import Counter
from collections.abc import Callable

from allauth.account.adapter import get_adapter
from django.conf import settings
from django.db.models import F
from django.http import HttpRequest
from ninja.throttling import BaseThrottle

from portal.operations.models import RequestCount

# A process adds to the shared count once for each hundredth of the limit, so few reads cost a write.
REPORTS_PER_LIMIT = 100


class ApiThrottle(BaseThrottle):
    def __init__(self, clock: Callable[[], float] = time.time) -> None:
        self._clock = clock
        self._lock = threading.Lock()
        self._minute = 0
        self._seen: Counter[str] = Counter()
        self._refused: set[str] = set()

    def allow_request(self, request: HttpRequest) -> bool:
        limit = settings.METABOPORT_API_REQUESTS_PER_MINUTE
        if not limit or _moves_a_file(request):
            return True
        caller, minute, step = _caller(request), int(self._clock() // 60), max(1, limit // REPORTS_PER_LIMIT)
        with self._lock:
            if minute > self._minute:
                self._minute, self._seen, self._refused = minute, Counter(), set()
            refused = self._refused
            if caller in refused:
                return False
            self._seen[caller] += 1
            if self._seen[caller] % step:
                return True
        if _add_to_count(caller, minute, step) > limit:
            refused.add(caller)
        return caller not in refused

    def wait(self) -> float:
        return 60 - int(self._clock()) % 60


def _moves_a_file(request: HttpRequest) -> bool:
    """A deposit can hold a million files. Quota and size limits bound these requests instead."""
    route = request.resolver_match.route if request.resolver_match else ""
    if "/uploads" in route:
        return request.method != "GET"
    return "/files/" in route and request.method in ("GET", "HEAD")


def _caller(request: HttpRequest) -> str:
    if request.user.is_authenticated:
        return f"user {request.user.pk}"
    address = ipaddress.ip_address(get_adapter().get_client_ip(request))
    if isinstance(address, ipaddress.IPv6Address):
        # One subscriber has a whole /64.
        return str(address.ipv4_mapped or ipaddress.ip_network((address, 64), strict=False))
    return str(address)


def _add_to_count(caller: str, minute: int, requests: int) -> int:
    row, created = RequestCount.objects.get_or_create(
        minute=minute, caller=caller, defaults={"count": requests}
    )
    if created:
        RequestCount.objects.filter(minute__lt=minute - 1).delete()
        return requests
    RequestCount.objects.filter(pk=row.pk).update(count=F("count") + requests)
    return row.count + requests
