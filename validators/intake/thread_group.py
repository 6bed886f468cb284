"""The threads that read one upload. Only the thread that made the group ever reports progress."""

import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import TypeVar

from validators.helpers import MOST_HELPERS, cores
from validators.intake.model import Progress

T = TypeVar("T")

TICK_SECONDS = 0.1


class _Stopped(BaseException):
    """Unwinds a thread after another has failed."""


class ThreadGroup:
    def __init__(self, total: int, progress: Progress | None) -> None:
        self._total = total
        self._progress = progress
        self._owner = threading.get_ident()
        self._lock = threading.Lock()
        self._failure: BaseException | None = None
        self._next_report = 0.0
        self._done = 0.0
        self.at_hand = ""

    def advance(self, amount: float = 0) -> None:
        """Count bytes of the upload as read. This is also where work stops, once any thread has failed."""
        with self._lock:
            self._done += amount
        if threading.get_ident() != self._owner:
            if self._failure:
                raise _Stopped
        elif self._failure:
            raise self._failure
        elif self._progress and time.monotonic() >= self._next_report:
            self._progress(min(int(self._done), self._total), self._total, self.at_hand)
            self._next_report = time.monotonic() + TICK_SECONDS

    def finish(self) -> None:
        self._done, self._next_report = self._total, 0
        self.advance()

    @contextmanager
    def beside(self, *jobs: Callable[[], object]) -> Iterator[None]:
        """Run each job in a thread while the block runs. No thread outlives the block."""
        threads = [threading.Thread(target=self._work, args=(job,), name="intake") for job in jobs]
        try:
            for thread in threads:
                thread.start()
            yield
            for thread in threads:
                while thread.is_alive():
                    thread.join(TICK_SECONDS)
                    self.advance()
            self.advance()
        except BaseException as failure:
            self._failure = self._failure or failure
            for thread in filter(threading.Thread.is_alive, threads):
                thread.join()
            raise

    def each(self, job: Callable[[T], object], items: Sequence[T]) -> None:
        """Share the items among threads, unless this is already one of them."""
        if threading.get_ident() != self._owner or len(items) < 2:
            for item in items:
                job(item)
            return
        waiting = iter(items)  # A sequence's iterator hands out each item once, whichever thread asks.

        def work_through_items() -> None:
            for item in waiting:
                job(item)

        with self.beside(*[work_through_items] * min(max(2, cores()), MOST_HELPERS, len(items))):
            pass

    def _work(self, job: Callable[[], object]) -> None:
        try:
            job()
        except BaseException as failure:
            self._failure = self._failure or failure
