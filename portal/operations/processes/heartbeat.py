"""Workers and the scheduler answer no requests, so their loops show that they run by touching a file."""

from contextlib import suppress
from typing import Any

from celery import beat, bootsteps
from django.conf import settings

SECONDS = 10


def _touch(name: str) -> None:
    folder = settings.METABOPORT_DATA / "alive"
    # A full disk should fail the health check, not stop the process.
    with suppress(OSError):
        folder.mkdir(exist_ok=True)
        (folder / name).touch()


class WorkerHeartbeat(bootsteps.StartStopStep):
    requires = ("celery.worker.components:Timer",)

    def start(self, parent: Any) -> None:
        queue = parent.hostname.partition("-")[0]
        parent.timer.call_repeatedly(SECONDS, _touch, (queue,))


class SchedulerWithHeartbeat(beat.Scheduler):
    def tick(self, *arguments: Any, **options: Any) -> float:
        _touch("scheduler")
        return min(SECONDS, super().tick(*arguments, **options))
