"""A progress bar on stderr that appears only once work proves to be long."""

import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import TYPE_CHECKING

from portal.cli.terminal.text import plain
from validators.intake.model import Progress

if TYPE_CHECKING:
    import rich.progress

PATIENCE_SECONDS = 0.7


@contextmanager
def progress_bar() -> Iterator[Progress | None]:
    if not sys.stderr.isatty():
        yield None
        return
    appears_at = time.monotonic() + PATIENCE_SECONDS
    bar: rich.progress.Progress | None = None
    with ExitStack() as stack:

        def report(done: int, total: int, name: str) -> None:
            nonlocal bar
            if bar is None and time.monotonic() >= appears_at:
                bar = stack.enter_context(_new_bar())
                bar.add_task("")
            if bar is not None:
                doing = "Checking" if done >= total else plain(name.rpartition("/")[2])[-30:]
                bar.update(bar.task_ids[0], completed=done, total=total, description=doing)

        yield report


def _new_bar() -> "rich.progress.Progress":
    from rich import progress
    from rich.console import Console

    return progress.Progress(
        progress.BarColumn(bar_width=20),
        progress.DownloadColumn(binary_units=True),
        progress.TimeRemainingColumn(),
        progress.TextColumn("{task.description}", markup=False),
        console=Console(stderr=True),
        transient=True,
        redirect_stdout=False,
    )
