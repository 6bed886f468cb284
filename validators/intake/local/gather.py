"""Reads local files into nodes: in this process if they are small, and on every core if not."""

import io
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from validators.archives.names import is_archive, is_incidental
from validators.helpers import Helpers, cores, tell
from validators.intake.local.store import LocalStore
from validators.intake.local.walk import LocalFile, unreadable
from validators.intake.model import Node, Progress, limits_left
from validators.intake.read import read_upload, unread
from validators.intake.thread_group import ThreadGroup
from validators.limits import MIB, Limits

# Less than this is read sooner than helpers start.
PARALLEL_FROM = 48 * MIB
BATCH_BYTES = 8 * MIB
# A file takes about as long to set up as this many of its bytes take to read.
FILE_COST = 32 * 1024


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
    batches = list(_batches(files))
    costs = [sum(map(_cost, batch)) for batch in batches]
    # Where one file is most of the work, it is better read here: an archive then has helpers of its own.
    if cores() > 1 and sum(costs) >= PARALLEL_FROM and max(costs) < 0.75 * sum(costs):
        nodes = _read_with_helpers(batches, store.scratch, limits, progress)
    else:
        nodes = _read_serially(files, store, limits, progress)
    for file, node in zip(files, nodes, strict=True):
        store.remember(file.path, node)
    return nodes


def _read_serially(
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


def _cost(file: LocalFile) -> int:
    return file.size * (4 if is_archive(file.name) else 1) + FILE_COST


def _batches(files: Sequence[LocalFile]) -> Iterator[Sequence[LocalFile]]:
    start = cost = 0
    for number, file in enumerate(files, 1):
        cost += _cost(file)
        if cost >= BATCH_BYTES or number == len(files):
            yield files[start:number]
            start, cost = number, 0


def _read_with_helpers(
    batches: list[Sequence[LocalFile]], scratch: Path, limits: Limits, progress: Progress | None
) -> list[Node]:
    threads = ThreadGroup(sum(file.size for batch in batches for file in batch), progress)
    nodes: dict[int, list[Node]] = {}

    def listen(news: tuple[int, str]) -> None:
        amount, threads.at_hand = news
        threads.advance(amount)

    def read(number: int) -> None:
        with helpers.borrow() as helper:
            helper.begin(_read_batch, batches[number], scratch, limits)
            nodes[number] = helper.result(listen)

    with Helpers() as helpers:
        threads.each(read, range(len(batches)))
    threads.finish()
    return [node for number in sorted(nodes) for node in nodes[number]]


def _read_batch(files: Sequence[LocalFile], scratch: Path, limits: Limits) -> list[Node]:
    counted = 0

    def count(done: int, total: int, name: str) -> None:
        nonlocal counted
        tell((done - counted, name))
        counted = done

    return _read_serially(files, LocalStore(scratch), limits, count)
