"""Reads local files into nodes: in this process if they are small, and on every core if not."""

import io
import os
import signal
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from validators.archives.names import is_archive, is_incidental
from validators.intake.crew import TICK_SECONDS
from validators.intake.local.store import LocalStore
from validators.intake.local.walk import LocalFile, unreadable
from validators.intake.model import Node, Progress, limits_left
from validators.intake.read import read_upload, unread
from validators.limits import MIB, Limits

if TYPE_CHECKING:
    from multiprocessing.sharedctypes import Synchronized

# Less than this is read sooner than processes start.
PARALLEL_FROM = 96 * MIB
BATCH_BYTES = 8 * MIB
# A file takes about as long to set up as this many of its bytes take to read.
FILE_COST = 32 * 1024

_bytes_read: "Synchronized[int]"


class _Unreadable(Exception):
    """The user's file failed, and not our temporary folder."""


class _Input(io.BufferedReader):
    def read(self, size: int | None = -1, /) -> bytes:
        try:
            return super().read(size)
        except OSError as failure:
            raise _Unreadable(failure) from failure


def read_files(
    files: Sequence[LocalFile], store: LocalStore, limits: Limits, progress: Progress | None
) -> list[Node]:
    """One node for each file, in their order."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    batches = list(_batches(files))
    cost = sum(file.size + FILE_COST for file in files)
    if cores > 1 and len(batches) > 1 and cost >= PARALLEL_FROM:
        nodes = _read_in_processes(batches, min(cores, len(batches)), store.scratch, limits, progress)
    else:
        nodes = _read_in_turn(files, store, limits, progress)
    for file, node in zip(files, nodes, strict=True):
        store.remember(file.path, node)
    return nodes


def _read_in_turn(
    files: Sequence[LocalFile], store: LocalStore, limits: Limits, progress: Progress | None
) -> list[Node]:
    total = sum(file.size for file in files)
    before = 0

    def overall(done: int, size: int, name: str) -> None:
        if progress:
            progress(before + done, total, name)

    nodes = []
    for file in files:
        nodes.append(_read(file, store, limits, overall))
        limits = limits_left(limits, nodes[-1])
        before += file.size
    store.close()
    return nodes


def _read(file: LocalFile, store: LocalStore, limits: Limits, progress: Progress) -> Node:
    if file.problem:
        return unread(file.name, file.size, file.problem)
    store.reading = file.name
    try:
        try:
            stream = _Input(io.FileIO(file.path))
        except OSError as failure:
            raise _Unreadable(failure) from failure
        with stream:
            return read_upload(file.name, stream, store, limits=limits, progress=progress)
    except _Unreadable as failure:
        node = unread(file.name, file.size, unreadable(failure.args[0]))
        return replace(node, problems=[]) if is_incidental(file.name) else node


def _batches(files: Sequence[LocalFile]) -> Iterator[Sequence[LocalFile]]:
    start = cost = 0
    for number, file in enumerate(files, 1):
        cost += file.size * (4 if is_archive(file.name) else 1) + FILE_COST
        if cost >= BATCH_BYTES or number == len(files):
            yield files[start:number]
            start, cost = number, 0


def _read_in_processes(
    batches: list[Sequence[LocalFile]], workers: int, scratch: Path, limits: Limits, progress: Progress | None
) -> list[Node]:
    import multiprocessing
    from concurrent.futures import ProcessPoolExecutor, wait

    context = multiprocessing.get_context("spawn")  # Forking is unsafe beside the progress bar's thread.
    bytes_read = context.Value("q", 0)
    total = sum(file.size for batch in batches for file in batch)
    nodes: list[Node] = []
    with ProcessPoolExecutor(workers, context, _start_worker, (bytes_read,)) as pool:
        try:
            futures = [pool.submit(_read_batch, batch, scratch, limits) for batch in batches]
            for batch, future in zip(batches, futures, strict=True):
                while True:
                    is_done = wait([future], TICK_SECONDS).done
                    if progress:
                        progress(bytes_read.value, total, batch[0].name)
                    if is_done:
                        break
                nodes += future.result()
        except BaseException:
            bytes_read.value = -1
            pool.shutdown(cancel_futures=True)
            raise
    return nodes


def _start_worker(bytes_read: "Synchronized[int]") -> None:
    global _bytes_read
    _bytes_read = bytes_read
    signal.signal(signal.SIGINT, signal.SIG_IGN)


def _read_batch(files: Sequence[LocalFile], scratch: Path, limits: Limits) -> list[Node]:
    counted = 0

    def count(done: int, total: int, name: str) -> None:
        nonlocal counted
        with _bytes_read.get_lock():
            if _bytes_read.value < 0:
                raise KeyboardInterrupt  # The parent has given up.
            _bytes_read.value += done - counted
        counted = done

    return _read_in_turn(files, LocalStore(scratch), limits, count)
