"""Moves several files at once, with progress bars on a terminal."""

import sys
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from typing import Protocol, TypeVar

from rich import filesize, progress
from rich.console import Console

from portal.cli.remote.client import Portal
from portal.cli.remote.options import Failure, note
from portal.cli.terminal.text import counted, plain

AT_ONCE = 4
PIECE = 1024 * 1024

Position = Callable[[int], None]
"""Takes how many of the file's bytes have arrived. It raises once the command is stopping."""


class Sized(Protocol):
    @property
    def name(self) -> str: ...

    @property
    def size(self) -> int: ...


File = TypeVar("File", bound=Sized)


def amount(files: Sequence[Sized]) -> str:
    return f"{counted(len(files), 'file')} ({filesize.decimal(sum(file.size for file in files))})"


def transfer(
    portal: Portal,
    doing: str,
    files: Sequence[File],
    move: Callable[[File, Position], None],
    grouped: Sequence[File] = (),
) -> None:
    """`grouped` holds the same files, if some are moved together. The first failure stops all."""
    if not files:
        return
    note(f"{doing} {amount(files)}.")
    with _bars() as bars, ThreadPoolExecutor(AT_ONCE) as pool:
        overall = bars.add_task("All files", total=sum(file.size for file in files))

        def move_one(file: File) -> None:
            bar, shown = bars.add_task(plain(file.name)[-32:], total=file.size), 0

            def show(position: int) -> None:
                nonlocal shown
                if portal.stopping.is_set():
                    raise Failure("Stopped.")
                bars.advance(overall, position - shown)
                bars.update(bar, completed=position)
                shown = position

            move(file, show)
            show(file.size)
            bars.remove_task(bar)

        try:
            for done in as_completed([pool.submit(move_one, file) for file in grouped or files]):
                done.result()
        except BaseException:
            portal.stopping.set()
            pool.shutdown(cancel_futures=True)
            raise


def _bars() -> progress.Progress:
    return progress.Progress(
        progress.TextColumn("{task.description:32}", markup=False),
        progress.BarColumn(bar_width=None),
        progress.DownloadColumn(),
        progress.TransferSpeedColumn(),
        progress.TimeRemainingColumn(),
        console=Console(stderr=True),
        transient=True,
        redirect_stdout=False,
        expand=True,
        disable=not sys.stderr.isatty(),
    )
