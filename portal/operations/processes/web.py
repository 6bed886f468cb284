"""The web server: gunicorn with threads, since an upload or a download can last for hours."""

import gc
import logging
import os
import resource
import shutil
import tempfile
from contextlib import suppress
from pathlib import Path
from typing import Any

from django.conf import settings
from django.db import connections
from gunicorn.app.base import BaseApplication

from portal.operations.processes.read_limiter import limit_readers
from validators.chemistry.drawing import draw_svg

# A peer that has vanished must give its thread back.
SILENCE_SECONDS = 120
WAITING_REQUESTS = 128
IDLE_CONNECTIONS = 1000
# For heartbeats and metrics, which a busy or full disk must not hold up.
IN_MEMORY = Path("/dev/shm" if os.access("/dev/shm", os.W_OK) else tempfile.gettempdir())


def _new_metrics_folder() -> str:
    """The processes of one server add up their metrics here. The folders of killed servers are removed."""
    for folder in IN_MEMORY.glob("metaboport-metrics-[0-9]*-*"):
        with suppress(PermissionError, ValueError):
            try:
                os.kill(int(folder.name.split("-")[2]), 0)
            except ProcessLookupError:
                shutil.rmtree(folder, ignore_errors=True)
    return tempfile.mkdtemp(prefix=f"metaboport-metrics-{os.getpid()}-", dir=IN_MEMORY)


def _allow_open_files(wanted: int) -> None:
    allowed, most = resource.getrlimit(resource.RLIMIT_NOFILE)
    if 0 <= allowed < wanted:
        resource.setrlimit(resource.RLIMIT_NOFILE, (min(wanted, most) if most >= 0 else wanted, most))


def _tune_socket(worker: Any, request: Any) -> None:
    request.unreader.sock.settimeout(SILENCE_SECONDS)
    # By default, gunicorn takes an upload from its socket 8 KiB at a time.
    request.unreader.mxchunk = 1 << 16


class WebServer(BaseApplication):  # type: ignore[misc]
    def __init__(self, descriptor: int) -> None:
        self.descriptor = descriptor
        self.metrics_folder = os.environ["PROMETHEUS_MULTIPROC_DIR"] = _new_metrics_folder()
        super().__init__()

    def load_config(self) -> None:
        # Threads are started only when they are needed.
        threads = settings.METABOPORT_WEB_THREADS + settings.METABOPORT_WEB_TRANSFERS + WAITING_REQUESTS
        _allow_open_files(3 * threads + IDLE_CONNECTIONS)
        options = {
            "bind": f"fd://{self.descriptor}",
            "worker_class": "gthread",
            "workers": settings.METABOPORT_WEB_PROCESSES,
            "threads": threads,
            "worker_connections": threads + IDLE_CONNECTIONS,
            "preload_app": True,
            "timeout": 120,
            "graceful_timeout": 5,
            "keepalive": 75,
            "limit_request_line": 8190,
            "loglevel": "warning",
            "pre_request": _tune_socket,
            "control_socket_disable": True,
            # METABOPORT_PROXIES alone decides whether forwarded headers count.
            "secure_scheme_headers": {},
            "worker_tmp_dir": str(IN_MEMORY),
            "on_exit": lambda server: shutil.rmtree(self.metrics_folder, ignore_errors=True),
        }
        for name, value in options.items():
            self.cfg.set(name, value)

    def load(self) -> Any:
        from django.urls import get_resolver

        from portal.operations.processes.transfers import limit_transfers
        from portal.wsgi import application

        # Through the site's own log, which has the chosen format and leaves secrets out.
        errors = logging.getLogger("gunicorn.error")
        errors.handlers, errors.propagate = [], True
        # Import the views once, before forking, and hand no open connection to the forks.
        get_resolver().url_patterns  # noqa: B018
        # Else the first page with a structure would wait for RDKit and its fonts in each process.
        draw_svg("CO")
        connections.close_all()
        # All that stays for good, so the collector need not hold up a request to look through it.
        gc.freeze()
        return limit_readers(limit_transfers(application))
