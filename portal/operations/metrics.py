"""Prometheus metrics: requests to this web server, and the state of the whole site."""

import os
from collections.abc import Iterator

from django.conf import settings
from django.db.models import Count, Min, Sum
from django.http import Http404, HttpRequest, HttpResponse
from django.utils import timezone
from django.utils.crypto import constant_time_compare
from django.views.decorators.cache import never_cache
from prometheus_client import REGISTRY, CollectorRegistry, Counter, Histogram, generate_latest
from prometheus_client.metrics_core import GaugeMetricFamily, Metric
from prometheus_client.multiprocess import MultiProcessCollector
from prometheus_client.registry import Collector

from portal.operations.health import service_states
from portal.operations.jobs import jobs_by_state
from submissions.core.jobs.queue import QUEUES, due_jobs
from submissions.core.models import Version
from submissions.files.models import Blob
from submissions.files.storage.objects import objects

REQUESTS = Counter("metaboport_requests", "Requests answered.", ["method", "route", "status"])
REQUEST_SECONDS = Histogram(
    "metaboport_request_seconds",
    "Time until the answer began.",
    ["method", "route"],
    buckets=(0.025, 0.1, 0.25, 1, 5, 30),
)


def _gauge(name: str, meaning: str, *labels: str) -> GaugeMetricFamily:
    return GaugeMetricFamily(f"metaboport_{name}", meaning, labels=labels)


class SiteCollector(Collector):
    def collect(self) -> Iterator[Metric]:
        states = service_states()
        up = _gauge("service_up", "Whether the service answers.", "service")
        for service, state in states.items():
            up.add_metric([service], state == "ok")
        yield up
        if states["storage"] == "ok" and (room := objects().room()) is not None:
            yield GaugeMetricFamily("metaboport_room_bytes", "What may still be written to the disk.", room)
        if states["database"] == "ok":
            yield from self._jobs()
            yield from self._holdings()

    def _jobs(self) -> Iterator[Metric]:
        jobs = _gauge("jobs", "Work that is queued.", "queue", "state")
        wait = _gauge("job_wait_seconds", "How long the oldest job that is due has waited.", "queue")
        now = timezone.now()
        for queue in QUEUES:
            for state, found in jobs_by_state().items():
                jobs.add_metric([queue, state], found.filter(queue=queue).count())
            since = due_jobs().filter(queue=queue).aggregate(since=Min("not_before", default=now))["since"]
            wait.add_metric([queue], max(0, (now - since).total_seconds()))
        yield from (jobs, wait)

    def _holdings(self) -> Iterator[Metric]:
        submissions = _gauge("submissions", "Records, by the state of their newest version.", "kind", "state")
        current = Version.objects.filter(is_current=True).values_list("submission__kind", "state")
        for kind, state, count in current.annotate(count=Count("pk")):
            submissions.add_metric([kind, state], count)
        yield submissions
        size = Blob.objects.aggregate(size=Sum("size", default=0))["size"]
        yield GaugeMetricFamily("metaboport_stored_bytes", "The size of all stored files.", size)


@never_cache
def metrics(request: HttpRequest) -> HttpResponse:
    token = settings.METABOPORT_METRICS_TOKEN
    if not token or not constant_time_compare(request.headers.get("Authorization", ""), f"Bearer {token}"):
        raise Http404
    registry = CollectorRegistry()
    registry.register(SiteCollector())
    registry.register(MultiProcessCollector(None) if "PROMETHEUS_MULTIPROC_DIR" in os.environ else REGISTRY)
    return HttpResponse(generate_latest(registry), content_type="text/plain; version=0.0.4; charset=utf-8")
