"""Inspecting a file in this process, or in a helper."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import NamedTuple

from validators.datafiles.inspector import Inspection, Inspector
from validators.helpers import Helpers, pieces
from validators.limits import Limits


class Inspecting(NamedTuple):
    feed: Callable[[bytes], None]
    finish: Callable[[], Inspection]


@contextmanager
def inspecting(limits: Limits, helpers: Helpers | None) -> Iterator[Inspecting]:
    if helpers is None:
        inspector = Inspector(limits)
        yield Inspecting(inspector.feed, inspector.finish)
        return
    with helpers.borrow() as helper:
        helper.begin(_inspect, limits)
        try:
            yield Inspecting(helper.feed, helper.result)
        except Exception:
            # An archive may hold thousands of damaged files, and each must not cost a new process.
            if not helper.is_idle:
                with suppress(Exception):
                    helper.result()
            raise


def _inspect(limits: Limits) -> Inspection:
    inspector = Inspector(limits)
    for piece in pieces():
        inspector.feed(piece)
    return inspector.finish()
