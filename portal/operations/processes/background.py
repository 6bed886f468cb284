"""Celery's worker and scheduler."""

import os
import warnings

from celery.exceptions import SecurityWarning
from django.conf import settings
from django.db import connections

from portal.celery import app
from portal.operations.processes import heartbeat
from submissions.core.jobs.queue import DERIVE_QUEUE, LONG_QUEUE, QUICK_QUEUE


def run_worker(queue: str) -> None:
    processes = {
        QUICK_QUEUE: settings.METABOPORT_CHECK_PROCESSES,
        LONG_QUEUE: settings.METABOPORT_UNPACK_PROCESSES,
        DERIVE_QUEUE: settings.METABOPORT_DERIVE_PROCESSES,
    }[queue]
    app.steps["worker"].add(heartbeat.WorkerHeartbeat)
    _start(
        "worker",
        f"--queues={queue}",
        f"--hostname={queue}-{os.getpid()}@%h",
        f"--concurrency={processes}",
        "--without-gossip",
        "--without-mingle",
        "--without-heartbeat",
    )


def run_scheduler() -> None:
    # The schedule needs no memory: each sweep finds in the database whatever is due.
    _start("beat", f"--scheduler={heartbeat.__name__}:SchedulerWithHeartbeat")


def _start(*arguments: str) -> None:
    os.environ["CELERY_SKIP_CHECKS"] = "1"
    # Celery's plea against running as root would bury the welcome, and break a log of JSON lines.
    warnings.filterwarnings("ignore", "You're running the worker with superuser", SecurityWarning)
    connections.close_all()
    app.start(["--quiet", *arguments])
