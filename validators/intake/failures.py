"""Tells our own crashes from the faults of the user's files and of the machine."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager

from validators.archives.names import printable

logger = logging.getLogger("validators")


class Crash(Exception):
    """Our code failed. It has been logged, and the message is fit for a finding."""


@contextmanager
def our_fault(doing: str, *expected: type[Exception]) -> Iterator[None]:
    """Turn a bug into a Crash. An OSError is the machine's, and is left for the caller to retry."""
    try:
        yield
    except Exception as bug:
        if isinstance(bug, (OSError, Crash, *expected)):
            raise
        logger.exception("Metaboport failed while %s.", doing)
        raise Crash(
            f"Metaboport failed while {doing} ({type(bug).__name__}: {printable(str(bug))})."
        ) from bug
