"""Gives each request an id, a log line and a place in the metrics."""

import logging
import re
import time
import uuid
from collections.abc import Callable
from typing import Any

from django.core.signals import request_finished
from django.dispatch import receiver
from django.http import HttpRequest, HttpResponseBase

from portal.operations import logs, metrics

log = logging.getLogger(__name__)

METHODS = {"GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS"}
CONVERTER = re.compile(r"<\w+:")


class ObserveRequests:
    def __init__(self, get_response: Callable[[HttpRequest], HttpResponseBase]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponseBase:
        started, request_id = time.monotonic(), uuid.uuid4().hex[:16]
        logs.context.set({"request_id": request_id})
        response = self.get_response(request)
        response["X-Request-ID"] = request_id

        seconds = time.monotonic() - started
        # The route and not the path, which can hold a secret link or a private file name.
        route = f"/{CONVERTER.sub('<', request.resolver_match.route)}" if request.resolver_match else "none"
        method = request.method if request.method in METHODS else "other"
        metrics.REQUESTS.labels(method, route, response.status_code).inc()
        metrics.REQUEST_SECONDS.labels(method, route).observe(seconds)
        level = logging.DEBUG if route in ("/healthz", "/metrics") else logging.INFO
        log.log(
            level,
            "%s %s",
            method,
            route,
            extra={"status": response.status_code, "seconds": round(seconds, 3)},
        )
        return response

    def process_view(
        self, request: HttpRequest, view: object, arguments: object, named: dict[str, Any]
    ) -> None:
        if "submission_id" in named:
            logs.context.set({**logs.context.get(), "submission": str(named["submission_id"])})


@receiver(request_finished)
def _forget_request(**details: object) -> None:
    """Later than the middleware returns, since Django logs a failed request after that."""
    logs.context.set({})
