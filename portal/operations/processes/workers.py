"""The worker of one queue, as its supervisor looks after it."""

import logging
import time
import uuid
from contextlib import suppress

from django.conf import settings
from django.db import Error, connection

from portal.operations.processes.supervisor import Child
from submissions.core.jobs.queue import send
from submissions.core.jobs.runner import WORKER_VARIABLE, claimable_jobs, requeue_interrupted
from submissions.core.jobs.stalls import is_stalled

log = logging.getLogger(__name__)

LOOKS_PER_STALL = 4
SENT_AFTER_STALL = 20


class Worker(Child):
    def __init__(self, queue: str) -> None:
        super().__init__(["worker", f"--queue={queue}"])
        self._queue = queue
        self._next_look = 0.0

    def keep_running(self) -> None:
        now = time.monotonic()
        if self._process and now >= self._next_look:
            self._next_look = now + settings.METABOPORT_STALL_SECONDS / LOOKS_PER_STALL
            with suppress(Error):
                self._restart_if_stalled()
            connection.close()
        super().keep_running()

    def stopped(self) -> None:
        with suppress(Error, KeyError):
            requeue_interrupted(self.variables[WORKER_VARIABLE])

    def _start(self) -> None:
        # New at each start, so that the jobs of a worker that crashed earlier stay counted.
        self.variables[WORKER_VARIABLE] = uuid.uuid4().hex
        self._next_look = time.monotonic() + settings.METABOPORT_STALL_SECONDS
        super()._start()

    def _restart_if_stalled(self) -> None:
        """A stalled queue runs no job, so nothing is lost with its worker."""
        if is_stalled(self._queue):
            log.warning("The queue %s is not moving; starting its worker again", self._queue)
            self.kill()
            send(claimable_jobs().filter(queue=self._queue).order_by("id")[:SENT_AFTER_STALL])
