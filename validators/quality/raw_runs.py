"""The raw files of one run, in whatever format, and reading their scans."""

import gzip
import hashlib
import shutil
import tempfile
from collections.abc import Callable, Collection, Generator, Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass
from functools import cached_property
from importlib.util import find_spec
from pathlib import Path
from typing import BinaryIO

from validators.datafiles import vendors
from validators.datafiles.andi_peaks import read_andi_peaks
from validators.datafiles.external.read import Record, index_scans, on_disk, read_records
from validators.datafiles.facts import Facts
from validators.datafiles.peaks import read_peaks
from validators.deposit import Entry
from validators.quality.model import Values
from validators.study.files.tree import Tree

Opener = Callable[[str], BinaryIO]
# Those that are not file formats are readers of the child process. Where a run comes twice, the first counts.
WITH_SCANS = ("mzML", "mzXML", "cdf", "thermo", "folder")
NMR = ("bruker", "varian", "nmrml")
IMAGE = "image"
_OF_FORMAT = {"mzML": "mzML", "mzXML": "mzXML", "cdf": "cdf", "thermo-raw": "thermo", "nmrML": "nmrml"}
_OF_FOLDER = {
    vendors.WATERS: ("folder", "run.raw"),
    vendors.AGILENT: ("folder", "run.D"),
    vendors.BRUKER_NMR: ("bruker", "run"),
    vendors.VARIAN_NMR: ("varian", "run"),
}
_NAMES = {"thermo": "run.raw", "nmrml": "run.nmrML", IMAGE: "run.imzML"}


@dataclass
class RawRun:
    path: str
    reader: str
    """Empty where none can read it."""
    files: dict[str, Entry]
    """By the name that the reader expects. The first part of the first name is what it opens."""

    @property
    def entry(self) -> Entry:
        return next(iter(self.files.values()))

    @cached_property
    def digest(self) -> str:
        parts = sorted((name, entry.facts.sha256) for name, entry in self.files.items())
        return hashlib.sha256(repr((self.reader, parts)).encode()).hexdigest()

    @property
    def size(self) -> int:
        return sum(entry.facts.size for entry in self.files.values())

    def peaks(self, open_file: Opener, positions: Collection[int]) -> Iterator[tuple[int, Values, Values]]:
        """Raises `Damage` or `NotRead`."""
        facts = self.entry.facts
        if self.reader in ("thermo", "folder"):
            with closing(self.records(open_file, positions)) as records:
                for position, record in zip(range(max(positions, default=0) + 1), records, strict=False):
                    if position in positions:
                        yield position, record.x, record.y
        elif self.reader == "cdf":
            with _unpacked(facts, open_file) as stream:
                yield from read_andi_peaks(stream, positions)
        else:
            with open_file(facts.sha256) as stream:
                yield from read_peaks(stream, facts, positions, in_bulk=len(positions) > 1)

    def records(
        self, open_file: Opener, wanted: Collection[int] | None = None
    ) -> Generator[Record, None, None]:
        with self._on_disk(open_file) as path:
            yield from read_records(self.reader, path, self.size, wanted)

    def index(self, open_file: Opener) -> bytes | None:
        """The scans of a vendor's folder, which unlike a file has none among its facts."""
        with self._on_disk(open_file) as path:
            return index_scans(self.reader, path, Facts("folder", self.size, "", ""))

    @contextmanager
    def _on_disk(self, open_file: Opener) -> Iterator[Path]:
        with on_disk(
            (name, _unpacked(entry.facts, open_file)) for name, entry in self.files.items()
        ) as folder:
            yield folder / next(iter(self.files)).partition("/")[0]


def find_run(tree: Tree, path: str) -> RawRun:
    """`path` is a file, a vendor's folder, or a folder or an archive with a run in it."""
    entry = tree.entry(path)
    if entry and entry.members:
        return _best(path, Tree({member.path: member for member in entry.members}))
    if entry:
        return _file_run(path, entry, [tree.files[other] for other in tree.companions(path)])
    return _best(path, Tree({entry.path: entry for entry in tree.folders.get(path, ())}))


def preferred(runs: Sequence[RawRun]) -> RawRun | None:
    order = (*WITH_SCANS, *NMR, IMAGE)
    return min((run for run in runs if run.reader), key=lambda run: order.index(run.reader), default=None)


def _best(path: str, tree: Tree) -> RawRun:
    runs = [_folder_run(path, tree, folder, vendor) for folder, vendor in sorted(tree.vendor_folders.items())]
    for inner, entry in tree.files.items():
        runs.append(_file_run(path, entry, [tree.files[other] for other in tree.companions(inner)]))
    # Of an archive with several runs of one kind, nothing tells which a column belongs to.
    best = preferred(runs)
    is_one = best and (best.reader in NMR or sum(run.reader == best.reader for run in runs) == 1)
    return best if best and is_one else RawRun(path, "", {})


def _file_run(path: str, entry: Entry, companions: list[Entry]) -> RawRun:
    facts = entry.facts
    if facts.format == "imzML" and companions and not facts.damage:
        return RawRun(path, IMAGE, {_NAMES[IMAGE]: entry, "run.ibd": companions[0]})
    reader = _OF_FORMAT.get(facts.format, "")
    is_readable = not facts.damage and (facts.spectra or reader in NMR)
    return RawRun(path, reader if is_readable else "", {_NAMES.get(reader, "run"): entry})


def _folder_run(path: str, tree: Tree, folder: str, vendor: str) -> RawRun:
    reader, name = _OF_FOLDER.get(vendor, ("", "run"))
    if reader == "folder" and find_spec("rainbow") is None:
        reader = ""
    entries = tree.folders[folder] if folder else tree.files.values()
    return RawRun(path, reader, {f"{name}/{one.path[len(folder) :].lstrip('/')}": one for one in entries})


@contextmanager
def _unpacked(facts: Facts, open_file: Opener) -> Iterator[BinaryIO]:
    with open_file(facts.sha256) as stream:
        if facts.format not in ("cdf", "nmrML", "imzML") or "compression" not in facts.details:
            yield stream
            return
        with tempfile.TemporaryFile() as copy:
            shutil.copyfileobj(gzip.GzipFile(fileobj=stream), copy)
            copy.seek(0)
            yield copy
