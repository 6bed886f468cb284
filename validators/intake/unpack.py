"""Reads the members of an archive into nodes, within the limits."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from validators.archives import rules
from validators.archives.budget import Budget
from validators.archives.formats import ZIP, archive_format, tar_bytes
from validators.archives.member import ArchiveError, Member
from validators.archives.names import (
    LONGEST_PATH,
    clean_path,
    folders_among,
    is_archive,
    is_incidental,
    is_junk,
    printable,
)
from validators.archives.source import Source
from validators.archives.tar import tar_members
from validators.archives.zip import ZipArchive
from validators.helpers import Helpers
from validators.intake.blobs import keep_file, keep_uninspected
from validators.intake.failures import Crash
from validators.intake.model import Node, Problem, Store
from validators.intake.rules import INSPECTION_FAILED
from validators.intake.thread_group import ThreadGroup
from validators.report import KEPT_PER_RULE
from validators.rules import Rule

# Neighbours in a zip go to one thread in runs of about this size, which keeps reading sequential.
BATCH_BYTES = 4 << 20
# Past this many members, a tar that may break the limit is counted before more is stored.
COUNT_TAR_AFTER = 2000
QUICKLY_COUNTED = 64 << 20


@dataclass(frozen=True, slots=True)
class Job:
    """What all the archives of one upload share."""

    store: Store
    budget: Budget
    threads: ThreadGroup
    helpers: Helpers | None = None


@dataclass(slots=True)
class Unpacking:
    job: Job
    source: Source
    name: str
    """The upload's name, followed by the path of each archive down to this one."""
    depth: int = 1
    _read: dict[int, Node] = field(default_factory=dict)
    _problems: dict[str, list[Problem]] = field(default_factory=dict)

    def run(self) -> tuple[list[Node], list[Problem]]:
        try:
            if self.depth > (most := self.job.budget.limits.archive_depth):
                raise ArchiveError(
                    rules.DEPTH, f"It is archive number {self.depth} in a nest; the limit is {most}."
                )
            packing = archive_format(self.source)
            if packing == ZIP:
                self._read_zip()
            else:
                self._read_tar(packing)
        except ArchiveError as error:
            self._note(error.rule, error.message, error.member)
        members = self._distinct_members()
        if not members and not self._problems:
            self._note(rules.EMPTY, "It holds no files.")
        problems = [problem for found in self._problems.values() for problem in found]
        return members, sorted(problems, key=lambda problem: (problem.member or "", problem.rule))

    def _read_zip(self) -> None:
        archive = ZipArchive(self.source)
        budget = self.job.budget
        files = size = 0
        for name, declared in archive.survey():
            budget.count_entry()
            self.job.threads.advance()
            if _is_wanted(name):
                files += 1
                size += declared
                budget.check_room(files, 0)
        members = [member for member in archive.members() if not member.is_folder and _is_wanted(member.name)]
        budget.check_expansion(self.source.size, size)
        budget.check_room(files, size)
        budget.expand(size)
        budget.claim(files, size)
        if members and all(member.error and member.error.rule is rules.ENCRYPTED for member in members):
            raise ArchiveError(rules.ENCRYPTED, "Every file in it is encrypted.", members[0].name)
        weight = self.source.size / max(size, 1) if self.depth == 1 else 0

        def read_batch(batch: range) -> None:
            for number in batch:
                if rules.EXPANSION.id not in self._problems and (path := self._admitted(members[number])):
                    try:
                        self._read_member(number, path, members[number], weight)
                    except ArchiveError as error:
                        if error.rule is rules.EXPANSION or not is_incidental(path):
                            self._note(error.rule, error.message, path)

        batches = list(_batches(members))
        if len(batches) > 1 and archive.needs_much_memory():
            batches = [range(len(members))]
        self.job.threads.each(read_batch, batches)

    def _read_tar(self, packing: str) -> None:
        budget = self.job.budget
        path = None
        try:
            for number, member in enumerate(tar_members(self._metered(tar_bytes(self.source, packing)))):
                budget.count_entry()
                path = None
                if number == COUNT_TAR_AFTER and self._may_have_too_many():
                    self._count_tar(packing)
                if member.is_folder or not _is_wanted(member.name) or not (path := self._admitted(member)):
                    continue
                budget.check_expansion(self.source.size, member.size)
                budget.claim(1, member.size)
                self._read_member(number, path, member, 0)
                path = None
        except ArchiveError as error:
            raise ArchiveError(error.rule, error.message, path) from error

    def _metered(self, chunks: Iterator[bytes]) -> Iterator[bytes]:
        """Headers, padding and skipped members count too: a bomb may be made of any of them."""
        unpacked = position = 0
        for chunk in chunks:
            unpacked += len(chunk)
            self.job.budget.check_expansion(self.source.size, unpacked)
            self.job.budget.expand(len(chunk), already=True)
            self.job.threads.advance(self.source.furthest - position if self.depth == 1 else 0)
            position = self.source.furthest
            yield chunk

    def _may_have_too_many(self) -> bool:
        # Reading runs ahead of the headers, so this is far too low for a small archive.
        expected = COUNT_TAR_AFTER * self.source.size / self.source.furthest
        return self.source.size < QUICKLY_COUNTED or 2 * expected > self.job.budget.files_left

    def _count_tar(self, packing: str) -> None:
        def chunks() -> Iterator[bytes]:
            unpacked = 0
            for chunk in tar_bytes(self.source.again(), packing):
                unpacked += len(chunk)
                self.job.budget.check_expansion(self.source.size, unpacked)
                self.job.threads.advance()
                yield chunk

        files = -COUNT_TAR_AFTER
        try:
            for member in tar_members(chunks()):
                files += not member.is_folder and not member.error and _is_wanted(member.name)
                self.job.budget.check_room(files, 0)
        except ArchiveError as error:
            # Damage is left to the real pass, which keeps the files before it.
            if error.rule in (rules.MEMBERS, rules.EXPANSION):
                raise

    def _admitted(self, member: Member) -> str | None:
        """The member's path, unless it must not be read."""
        try:
            path = clean_path(member.name, LONGEST_PATH - len(self.name.encode()) - 1)
        except ArchiveError as error:
            self._note(error.rule, error.message, member.name)
            return None
        if member.error and not is_incidental(path):
            self._note(member.error.rule, member.error.message, path)
        return None if member.error else path

    def _read_member(self, number: int, path: str, member: Member, weight: float) -> None:
        store = self.job.store
        name = f"{self.name}/{path}"
        self.job.threads.at_hand = path
        self.job.threads.advance()
        chunks = self._counted(member.chunks(), weight)
        if is_archive(path):
            facts = keep_uninspected(chunks, store.create(name, member.size))
            with store.open(facts.sha256) as stream:
                inner = Unpacking(self.job, Source(stream), name, self.depth + 1)
                self._read[number] = Node(path, facts, *inner.run())
            return
        try:
            writer = store.create(name, member.size)
            facts = keep_file(chunks, writer, store, self.job.budget.limits, helpers=self.job.helpers)
        except Crash as crash:
            self._note(INSPECTION_FAILED, str(crash), path)
            return
        if gunzipped := facts.details.get("unpacked_bytes"):
            self.job.budget.expand(gunzipped, already=True)
        self._read[number] = Node(path, facts)

    def _counted(self, chunks: Iterable[bytes], weight: float) -> Iterator[bytes]:
        for chunk in chunks:
            self.job.threads.advance(len(chunk) * weight)
            yield chunk

    def _distinct_members(self) -> list[Node]:
        members: dict[str, Node] = {}
        for number in sorted(self._read):
            node = self._read[number]
            if node.path in members and members[node.path].facts.sha256 != node.facts.sha256:
                self._note(rules.DUPLICATE_MEMBER, "It is there twice, with different bytes.", node.path)
            members[node.path] = node
        for path in folders_among(members):
            self._note(rules.FILE_AND_FOLDER, "It is both a file and a folder.", path)
            del members[path]
        return list(members.values())

    def _note(self, rule: Rule, message: str, member: str | None = None) -> None:
        found = self._problems.setdefault(rule.id, [])
        if len(found) < KEPT_PER_RULE:
            found.append(Problem(rule.id, message, None if member is None else printable(member)))


def _is_wanted(name: str) -> bool:
    path = name.replace("\\", "/")
    return not path.endswith("/") and not is_junk(path)


def _batches(members: list[Member]) -> Iterator[range]:
    start = size = 0
    for number, member in enumerate(members, 1):
        size += member.size
        if size >= BATCH_BYTES or number == len(members):
            yield range(start, number)
            start, size = number, 0
