"""Starts the process that reads a run, and takes its records."""

import io
import json
import shutil
import subprocess
import tempfile
from collections.abc import Collection, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple

import numpy as np
from numpy.typing import NDArray

from validators.children import child_command, child_environment
from validators.datafiles.facts import Facts, printable
from validators.datafiles.readers.base import Reader
from validators.datafiles.readers.times import note_acquisition
from validators.limits import MIB

_LEAST_MEMORY, _MOST_MEMORY = 1536 * MIB, 8192 * MIB
_LEAST_SECONDS = 30


class NotRead(Exception):
    """The reader gave up, crashed or passed a cap. These readers are young, so the file may well be sound."""


class Record(NamedTuple):
    facts: dict[str, Any]
    x: NDArray[np.float64]
    y: NDArray[np.float64]


@contextmanager
def on_disk(files: Iterable[tuple[str, AbstractContextManager[BinaryIO]]]) -> Iterator[Path]:
    """A folder with these files, since the readers take paths. What is on this disk is only linked."""
    with tempfile.TemporaryDirectory(prefix="metaboport-") as folder:
        for name, opened in files:
            target = Path(folder, name)
            target.parent.mkdir(parents=True, exist_ok=True)
            with opened as stream:
                if isinstance(stream, io.BufferedReader) and isinstance(
                    source := getattr(stream.raw, "name", 0), str
                ):
                    target.symlink_to(Path(source).resolve())
                else:
                    stream.seek(0)
                    with target.open("wb") as copy:
                        shutil.copyfileobj(stream, copy, MIB)
        yield Path(folder)


def read_records(
    reader: str, path: Path, size: int, wanted: Collection[int] | None = None
) -> Iterator[Record]:
    """`reader` is one of the child's. Only the records with `wanted` numbers, from 0, get their arrays."""
    request = {
        "reader": reader,
        "path": str(path),
        "wanted": None if wanted is None else list(wanted),
        "memory": min(_LEAST_MEMORY + 2 * size, _MOST_MEMORY),
        "seconds": _LEAST_SECONDS + size // (2 * MIB),
    }
    command, pipe = child_command("validators.datafiles.external.child"), subprocess.PIPE
    with (
        tempfile.TemporaryFile() as errors,
        subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=errors, env=child_environment()) as child,
    ):
        assert child.stdin and child.stdout
        try:
            with child.stdin:
                child.stdin.write(json.dumps(request).encode())
            while (line := child.stdout.readline()).endswith(b"\n"):
                facts = json.loads(line)
                data = child.stdout.read(16 * facts["sent"])
                if len(data) == 16 * facts["sent"]:
                    yield Record(facts, *np.frombuffer(data, "<f8").reshape(2, -1))
            if child.wait():
                errors.seek(max(errors.tell() - 1000, 0))
                last = errors.read().decode(errors="replace").strip().rpartition("\n")[2]
                raise NotRead(
                    printable(last.replace(str(path.parent), "")) or "It passed a cap on time or memory."
                )
        finally:
            child.kill()


def index_scans(reader: str, path: Path, facts: Facts) -> bytes | None:
    """Enter a run's scans in its facts, and return their index. Raises `NotRead`, and then enters nothing."""
    found = Facts(facts.format, facts.size, "", "")
    records, tally = read_records(reader, path, facts.size, wanted=()), _Tally(found)
    run = next(records).facts
    for record in records:
        tally.add(record.facts)
    index = tally.summarise()
    for name in ("spectra", "ms_levels", "polarities", "time_range", "mz_range"):
        setattr(facts, name, getattr(found, name))
    facts.instrument = printable(run.get("instrument") or "") or None
    note_acquisition(facts, run.get("acquired") or "")
    return index


class _Tally(Reader):
    def add(self, scan: dict[str, Any]) -> None:
        def real(name: str) -> float:
            return np.nan if scan.get(name) is None else float(scan[name])

        number = scan.get("number") or self.facts.spectra + 1
        if None not in scan["range"]:
            self._add_masses(*scan["range"])
        self._add_scan(
            (
                scan.get("id", f"scan={number}").encode(),
                number,
                min(max(scan["level"], 1), 99),
                scan["polarity"],
                real("seconds"),
                real("precursor"),
                min(max(scan.get("charge") or 0, -999), 999),
                scan["points"],
                real("total"),
                0,
            )
        )
