"""What the benchmarks share: sizes, generated files, clocks, and the lines of the table."""

import multiprocessing
import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import NamedTuple, TypeVar

from tests.support.environment import clean_environment

T = TypeVar("T")

MB, GB = 10**6, 10**9
METABOPORT = (sys.executable, "-m", "portal.cli")
MOST_WORKER_BYTES = 300 * MB
# Ten times the job may take this many times as long. The margin is for caches and for noise.
MOST_GROWTH = 12


class Line(NamedTuple):
    work: str
    ours: str
    beside: str = ""
    ratio: str = ""
    target: str = ""
    met: bool | None = None


def duration(seconds: float) -> str:
    return f"{seconds * 1000:.0f} ms" if seconds < 1 else f"{seconds:.{2 if seconds < 10 else 1}f} s"


def amount(size: float) -> str:
    return f"{size / GB:.1f} GB" if size >= 0.95 * GB else f"{size / MB:.0f} MB"


def against(work: str, ours: float, peer: str, theirs: float, *, most: float) -> Line:
    """The ratio is our time over theirs."""
    ratio = ours / theirs
    return Line(
        work,
        duration(ours),
        f"{peer}: {duration(theirs)}",
        f"{ratio:.{2 if ratio >= 0.01 else 4}f}",
        f"≤ {most:.2g}",
        ratio <= most,
    )


def within(work: str, seconds: float, most: float) -> Line:
    return Line(work, duration(seconds), "", "", f"< {duration(most)}", seconds < most)


def growth(work: str, tenfold: float, usual: float) -> Line:
    return against(work, tenfold, "a tenth of it", usual, most=MOST_GROWTH)


def under(work: str, size: float, most: int) -> Line:
    return Line(work, amount(size), "", "", f"< {amount(most)}", size < most)


def memory(work: str, size: int) -> Line:
    return under(work, size, MOST_WORKER_BYTES)


def require(condition: object, failure: str) -> None:
    """A time counts only if the work was done, and done rightly."""
    if not condition:
        raise RuntimeError(failure)


@dataclass(frozen=True)
class Bench:
    folder: Path
    scale: float
    stack: str = "embedded"

    def scaled(self, size: int) -> int:
        return max(1, round(size * self.scale))

    def generated(self, name: str, write: Callable[[Path], object]) -> Path:
        """The file or folder of this name, written unless an earlier run has left it."""
        path = self.folder / name
        if not path.exists():
            with self.scratch() as scratch:
                write(scratch / name)
                (scratch / name).rename(path)
        # Both sides of a comparison then find it in memory, and neither pays for flushing it.
        if path.is_file():
            with path.open("rb") as stream:
                os.fsync(stream.fileno())
                while stream.read(MB):
                    pass
        return path

    @contextmanager
    def scratch(self) -> Iterator[Path]:
        path = Path(tempfile.mkdtemp(prefix="scratch-", dir=self.folder))
        try:
            yield path
        finally:
            shutil.rmtree(path)


def timed(work: Callable[[], T]) -> tuple[float, T]:
    start = time.perf_counter()
    result = work()
    return time.perf_counter() - start, result


def command(*words: object) -> tuple[float, str]:
    """The time of a program from start to end, and what it printed."""
    line = list(map(str, words))
    run = partial(subprocess.run, capture_output=True, text=True, env=clean_environment())
    seconds, done = timed(lambda: run(line))
    require(done.returncode == 0, f"{' '.join(line)} failed:\n{done.stdout[-2000:]}{done.stderr[-2000:]}")
    return seconds, done.stdout


def apart(work: Callable[..., T], *arguments: object) -> T:
    """Call a function in a new process, which no earlier work has warmed or swollen."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(work, *arguments).result()
