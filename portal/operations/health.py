"""Whether the services that a site stands on answer, and whether its queues move."""

import logging
import time
import uuid
from typing import Any

from django.conf import settings
from django.db import connection
from django.http import HttpRequest, JsonResponse
from django.views.decorators.cache import never_cache

from portal.celery import app
from portal.operations.preparation import check_bucket_policy
from submissions.core.jobs.stalls import stalled_queues
from submissions.files.storage.objects import objects, put

log = logging.getLogger(__name__)

STARTED = time.monotonic()


def _database() -> None:
    with connection.cursor() as cursor:
        cursor.execute("SELECT COUNT(*) FROM django_migrations")


def _storage() -> None:
    key = f"health/{uuid.uuid4().hex}"
    put(key, b"ok")
    objects().delete(key)
    check_bucket_policy()


def _broker() -> None:
    with app.connection_for_write() as broker:
        channel: Any = broker.default_channel
        channel.queue_declare(queue=app.conf.task_default_queue)


def service_states() -> dict[str, str]:
    states = {}
    for name, probe in (("database", _database), ("storage", _storage), ("broker", _broker)):
        try:
            probe()
            states[name] = "ok"
        except Exception as error:  # Each driver has errors of its own, and all mean the same here.
            log.warning("The %s does not answer: %s", name, error)
            states[name] = "failing"
    return states


@never_cache
def healthz(request: HttpRequest) -> JsonResponse:
    """`?only=web` leaves the queues out, for a load balancer: pages work while jobs wait."""
    states = service_states()
    # After a site has been down, its queues get the usual time to start moving.
    is_settled = time.monotonic() - STARTED > settings.METABOPORT_STALL_SECONDS
    if is_settled and states["database"] == "ok" and request.GET.get("only") != "web":
        states |= {f"queue {queue}": "stalled" for queue in stalled_queues()}
    return JsonResponse(states, status=200 if set(states.values()) == {"ok"} else 503)
