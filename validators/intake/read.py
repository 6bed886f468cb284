"""Reads an upload once: every byte is hashed, inspected and stored in that pass."""

from collections.abc import Iterator
from dataclasses import replace
from typing import BinaryIO

from validators.archives import rules
from validators.archives.budget import Budget, in_units
from validators.archives.member import ArchiveError
from validators.archives.names import is_archive
from validators.archives.source import Source
from validators.datafiles.facts import Facts
from validators.helpers import Helpers, cores
from validators.intake.blobs import Nowhere, keep_file, keep_uninspected
from validators.intake.failures import Crash
from validators.intake.model import Node, Problem, Progress, Store
from validators.intake.rules import INSPECTION_FAILED
from validators.intake.thread_group import ThreadGroup
from validators.intake.unpack import Job, Unpacking
from validators.limits import DEFAULT_LIMITS, MIB, Limits

# The format of a file that was refused for its size. It has no checksums, and is not in the store.
UNREAD = "unread"
# A smaller archive is read sooner than helpers start.
HELPED_FROM = 24 * MIB


def read_upload(
    name: str,
    stream: BinaryIO,
    store: Store,
    *,
    limits: Limits = DEFAULT_LIMITS,
    progress: Progress | None = None,
) -> Node:
    """Store the upload and all its members. What is wrong with them is in `Node.problems`.

    Whatever the store, the stream or `progress` raises is raised here, once every thread has ended.
    The stream is used by several threads, one at a time; `progress` only by the caller's.
    """
    source = Source(stream)
    job = Job(store, Budget(limits, source.size), ThreadGroup(source.size, progress))
    job.threads.at_hand = name
    try:
        if source.size > limits.upload_bytes:
            sizes = in_units(source.size), in_units(limits.upload_bytes)
            raise ArchiveError(
                rules.UPLOAD_SIZE, "It has {}, and the limit for one upload is {}.".format(*sizes)
            )
        if not is_archive(name):
            job.budget.claim(1, source.size)
    except ArchiveError as error:
        return unread(name, source.size, Problem(error.rule.id, error.message))
    node = _read_archive(name, source, job) if is_archive(name) else _read_file(name, source, job)
    job.threads.finish()
    return node


def unread(name: str, size: int, problem: Problem) -> Node:
    """An upload that gives no file, only a finding."""
    return Node(name, Facts(UNREAD, size, "", ""), problems=[problem])


def gather_facts(stream: BinaryIO, store: Store, *, limits: Limits = DEFAULT_LIMITS) -> Facts:
    """The facts of a blob that is already stored."""
    source = Source(stream)
    try:
        return keep_file(source.chunks(), Nowhere(), store, limits, stream)
    except Crash:
        return keep_uninspected(source.chunks(), Nowhere())


def _read_file(name: str, source: Source, job: Job) -> Node:
    store = job.store
    try:
        chunks = _counted(source, job.threads, 1)
        return Node(
            name, keep_file(chunks, store.create(name, source.size), store, job.budget.limits, source.stream)
        )
    except Crash as crash:
        facts = keep_uninspected(_counted(source, job.threads, 0), store.create(name, source.size))
        return Node(name, facts, problems=[Problem(INSPECTION_FAILED.id, str(crash))])


def _read_archive(name: str, source: Source, job: Job) -> Node:
    kept: list[Facts] = []
    whole = source.again()

    def keep_archive() -> None:
        kept.append(keep_uninspected(_counted(whole, job.threads, 0), job.store.create(name, source.size)))

    with Helpers() as helpers, job.threads.beside(keep_archive):
        if source.size >= HELPED_FROM and cores() > 1:
            job = replace(job, helpers=helpers)
        members, problems = Unpacking(job, source, name).run()
    return Node(name, kept[0], members, problems)


def _counted(source: Source, threads: ThreadGroup, weight: int) -> Iterator[bytes]:
    for chunk in source.chunks():
        threads.advance(len(chunk) * weight)
        yield chunk
