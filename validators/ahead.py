"""Has helpers work through a list from its end, while the caller goes through it from the start."""

import threading
from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import Generic, Self, TypeVar

from validators.helpers import MOST_HELPERS, Helpers, cores

T = TypeVar("T")

# Only after this many answers is it clear that the caller does not have them all in a cache.
PATIENCE = 50
# Fewer are done sooner than a helper starts.
WORTH_HELP = 1500
BATCH = 100


class Ahead(Generic[T]):
    """The caller never waits for a helper: what none has finished, it works out itself."""

    def __init__(self, job: Callable[[str], T], texts: Iterable[str]) -> None:
        self._job = job
        self._waiting = dict.fromkeys(texts)
        self._ready: dict[str, T] = {}
        self._asked = 0
        self._threads: list[threading.Thread] = []

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._waiting.clear()
        for thread in self._threads:
            thread.join()

    def answer(self, text: str) -> T:
        self._waiting.pop(text, None)
        self._asked += 1
        if self._asked == PATIENCE:
            for _ in range(min(cores() - 1, MOST_HELPERS, len(self._waiting) // WORTH_HELP)):
                self._threads.append(threading.Thread(target=self._help, name="ahead"))
                self._threads[-1].start()
        return self._ready.pop(text) if text in self._ready else self._job(text)

    def _help(self) -> None:
        with suppress(OSError), Helpers() as helpers, helpers.borrow() as helper:
            while batch := self._take_batch():
                helper.begin(_answers, self._job, batch)
                self._ready.update(helper.result())

    def _take_batch(self) -> list[str]:
        batch: list[str] = []
        with suppress(KeyError):
            while len(batch) < BATCH:
                batch.append(self._waiting.popitem()[0])
        return batch


def _answers(job: Callable[[str], T], texts: list[str]) -> dict[str, T]:
    answers = {}
    for text in texts:
        # The caller meets the same failure when it gets there, and knows what to say of it.
        with suppress(Exception):
            answers[text] = job(text)
    return answers
