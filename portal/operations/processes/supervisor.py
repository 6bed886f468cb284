"""Keep child processes running, and let none outlive its parent."""

import contextlib
import logging
import os
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from portal.settings.environment import IN_CHECKOUT, PACKAGE

log = logging.getLogger(__name__)

STOP_SECONDS = 8
# A child that dies sooner than this waits longer each time, so that a lasting fault does not spin.
SETTLED_SECONDS = 20
LONGEST_PAUSE_SECONDS = 10


@dataclass
class Child:
    """A `metaboport` command, in a process group of its own."""

    arguments: Sequence[str]
    descriptors: Sequence[int] = ()
    variables: dict[str, str] = field(default_factory=dict)
    _process: subprocess.Popen[bytes] | None = field(default=None, init=False)
    _started: float = field(default=0, init=False)
    _pause: float = field(default=0, init=False)
    _due: float = field(default=0, init=False)

    def keep_running(self) -> None:
        now = time.monotonic()
        if self._process and (status := self._process.poll()) is not None:
            self.kill()
            settled = now - self._started > SETTLED_SECONDS
            self._pause = 0 if settled else min(self._pause * 2 + 0.25, LONGEST_PAUSE_SECONDS)
            self._due = now + self._pause
            log.warning("%s ended with status %s; starting it again", " ".join(self.arguments), status)
        if self._process is None and now >= self._due:
            self._start()

    def _start(self) -> None:
        environment = os.environ | self.variables
        if IN_CHECKOUT:
            paths = [str(PACKAGE.parent), environment.get("PYTHONPATH")]
            environment["PYTHONPATH"] = os.pathsep.join(filter(None, paths))
        self._started = time.monotonic()
        self._process = subprocess.Popen(
            # -P keeps the working directory, which may hold anything, off the import path.
            [sys.executable, "-P", "-m", "portal.cli", *self.arguments, "--supervised"],
            stdin=subprocess.PIPE,
            pass_fds=self.descriptors,
            env=environment,
            start_new_session=True,
        )

    def ask_to_stop(self) -> None:
        if self._process:
            self._process.terminate()

    def wait(self, deadline: float) -> None:
        if self._process:
            with contextlib.suppress(subprocess.TimeoutExpired):
                self._process.wait(max(0, deadline - time.monotonic()))

    def kill(self) -> None:
        """End the whole group, since a dead child can leave its own children behind."""
        if self._process:
            with contextlib.suppress(ProcessLookupError, PermissionError):
                os.killpg(self._process.pid, signal.SIGKILL)
            self._process.communicate()
            self._process = None

    def stopped(self) -> None:
        """Called once the child has been stopped on purpose."""


def supervise(children: Iterable[Child]) -> None:
    """Run the children until a signal says to stop. A second signal stops them without waiting."""
    children = list(children)
    signals = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)
    received: list[int] = []
    for number in signals:
        if number != signal.SIGHUP or signal.getsignal(number) != signal.SIG_IGN:  # Respects nohup.
            signal.signal(number, lambda number, frame: received.append(number))
    try:
        while not received:
            for child in children:
                child.keep_running()
            time.sleep(0.1)
        for child in children:
            child.ask_to_stop()
        signal.signal(signal.SIGINT, signal.default_int_handler)
        deadline = time.monotonic() + STOP_SECONDS
        for child in children:
            child.wait(deadline)
    finally:
        for child in children:
            child.kill()
        for child in children:
            child.stopped()


def die_with_parent() -> None:
    """End this process group when the supervisor's end of standard input closes, however it died."""
    lifeline = os.dup(0)

    def watch() -> None:
        os.read(lifeline, 1)
        os.killpg(0, signal.SIGKILL)

    threading.Thread(target=watch, daemon=True).start()
