"""Reads raw runs, and keeps what they gave, so that an edit of a table reads none of them again."""

import hashlib
import io
import json
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, Protocol

import numpy as np

from validators.datafiles.external.read import NotRead
from validators.datafiles.facts import Damage, Scan
from validators.datafiles.index import load_scans
from validators.deposit import Deposit
from validators.quality.extraction import POINTS, extract, survey_scans
from validators.quality.model import LevelTable
from validators.quality.numbers import Array
from validators.quality.raw_runs import IMAGE, NMR, WITH_SCANS, RawRun, find_run, preferred
from validators.study.files.tree import Tree

# Raise it when a run would give other signals or pictures.
EXTRACTION_VERSION = 1
MOST_FEATURES = 50_000
TIME_FACTORS = (1 / 60, 60)
TRIED_IN_OTHER_UNITS = 1000
TRACE_BYTES = 2 * POINTS * 4
# Chromatograms are kept for this many pairs of feature and run, and always for some runs.
_MOST_TRACES, _FEWEST_RUNS_TRACED = 250_000, 8
_NMR_POINTS = 8000


class Cache(Protocol):
    def has(self, name: str) -> bool: ...

    def load(self, name: str) -> bytes: ...

    def save(self, name: str, data: bytes) -> None: ...


class MemoryCache:
    """Nobody looks at chromatograms here, so it keeps none."""

    def __init__(self) -> None:
        self._kept: dict[str, bytes] = {}

    def has(self, name: str) -> bool:
        return name in self._kept

    def load(self, name: str) -> bytes:
        return self._kept[name]

    def save(self, name: str, data: bytes) -> None:
        self._kept[name] = b"" if name.endswith("traces") else data


class Reading:
    """`owed` has the work that is still to do, by the name of its result, with the path of its run."""

    def __init__(self, deposit: Deposit, cache: Cache) -> None:
        assert deposit.open_file
        self.deposit, self.cache, self.open_file = deposit, cache, deposit.open_file
        self.tree = Tree(deposit.files)
        self.runs: dict[str, RawRun] = {}
        self.owed: dict[str, tuple[str, Callable[[], None]]] = {}
        self.needed: set[str] = set()

    def run_at(self, path: str) -> RawRun:
        if path not in self.runs:
            self.runs[path] = find_run(self.tree, path)
        return self.runs[path]

    def need(self, name: str, run: RawRun, read: Callable[[], bytes], *, again: bool = False) -> None:
        """A run that cannot be read leaves an empty result, and is not tried again."""

        def work() -> None:
            try:
                data = read()
            except (Damage, NotRead):
                data = b""
            self.cache.save(name, data)

        self.needed.add(name)
        if again or not self.cache.has(name):
            self.owed.setdefault(name, (run.path, work))

    def need_picture(self, run: RawRun) -> str:
        """The name under which a folder's index of scans, an NMR spectrum or ion images are kept, if any."""
        if run.reader not in ("folder", *NMR, IMAGE):
            return ""
        name = f"{EXTRACTION_VERSION} {run.digest} picture"
        self.need(name, run, partial(self._picture, run))
        return name

    def scans(self, run: RawRun) -> Sequence[Scan]:
        if run.reader == "folder":
            return load_scans(self.cache.load(self.need_picture(run)))
        return self.deposit.scans(run.entry)

    def _picture(self, run: RawRun) -> bytes:
        if run.reader == "folder":
            return run.index(self.open_file) or b""
        pictures: list[dict[str, Any]] = []
        for facts, x, y in run.records(self.open_file):
            y = np.nan_to_num(y, posinf=0, neginf=0)
            if run.reader in NMR and len(x) > _NMR_POINTS:
                # The highest point of each stretch, so that no peak is lost.
                kept = [
                    part[np.abs(y[part]).argmax()] for part in np.array_split(np.arange(len(x)), _NMR_POINTS)
                ]
                x, y = x[kept], y[kept]
            heights = np.rint(9999 * y / (np.abs(y).max(initial=0) or 1)).astype(int)
            pictures.append(facts | {"x": np.nan_to_num(x).round(4).tolist(), "y": heights.tolist()})
        return json.dumps(pictures, separators=(",", ":")).encode()


class TableReading:
    """The signals of one table's features in the runs of its assays."""

    def __init__(self, table: LevelTable, reading: Reading) -> None:
        self.table, self._reading = table, reading
        self.runs = [self._readable(assay.raw) for assay in table.assays]
        self.targets, self.rows = self._choose_targets()
        """Pairs of m/z and seconds, and for each feature its place among them, or -1."""
        self._stem = (
            f"{EXTRACTION_VERSION} {table.separation} {hashlib.sha256(self.targets.tobytes()).hexdigest()}"
        )
        digests = sorted({run.digest for runs in self.runs for run in runs})
        self._traced = set(digests[: max(_FEWEST_RUNS_TRACED, _MOST_TRACES // max(len(self.targets), 1))])
        for at, runs in enumerate(self.runs if len(self.targets) else ()):
            for run in runs:
                reading.need_picture(run)
                traces = self.traces_name(at, run)
                lacks_traces = bool(traces) and not reading.cache.has(traces)
                reading.need(self._name(at, run), run, partial(self._extract, at, run), again=lacks_traces)

    def traces_name(self, at: int, run: RawRun) -> str:
        """What is kept under it has `TRACE_BYTES` for each target, and then half the window in seconds."""
        return f"{self._name(at, run)} traces" * (run.digest in self._traced and bool(len(self.targets)))

    def signals(self, at: int) -> Array | None:
        """Of the targets, then of the first ones at each of `TIME_FACTORS`. Of several runs, the highest."""
        kept = (self._reading.cache.load(self._name(at, run)) for run in self.runs[at] if len(self.targets))
        arrays = [np.frombuffer(data, np.float32).reshape(-1, 2) for data in kept if data]
        return np.fmax.reduce(arrays) if arrays else None

    def _readable(self, raw: Sequence[Sequence[str]]) -> list[RawRun]:
        runs = (preferred([self._reading.run_at(path) for path in paths]) for paths in raw)
        return [run for run in runs if run and run.reader in WITH_SCANS]

    def _name(self, at: int, run: RawRun) -> str:
        has_both = run.reader == "folder" or len(run.entry.facts.polarities) > 1
        return f"{self._stem} {run.digest} {self.table.assays[at].polarity * has_both}"

    def _choose_targets(self) -> tuple[Array, Array]:
        """Those of last time, while they are nearly all that is wanted. Edited features then go without."""
        if not any(self.runs):
            return np.empty((0, 2)), np.empty(0, int)
        table, cache = self.table, self._reading.cache
        pairs = np.column_stack(
            [table.mz, table.seconds if table.separation != "none" else np.zeros(len(table.mz))]
        )
        located = (pairs[:, 0] > 0) & (pairs[:, 1] >= 0) & bool(table.separation)
        wanted = np.unique(pairs[located], axis=0)
        # In an order by chance, so that the first ones are a fair sample.
        wanted = np.random.default_rng(0).permutation(wanted)[:MOST_FEATURES]
        name = f"targets {table.name}"
        if cache.has(name):
            earlier = np.load(io.BytesIO(cache.load(name)))
            lacking = int((_places(wanted, earlier) < 0).sum())
            if lacking <= min(max(2, len(wanted) // 10), len(wanted) // 2):
                return earlier, _places(pairs, earlier)
        np.save(stream := io.BytesIO(), wanted)
        cache.save(name, stream.getvalue())
        return wanted, _places(pairs, wanted)

    def _extract(self, at: int, run: RawRun) -> bytes:
        reading, traces = self._reading, self.traces_name(at, run)
        tried = (self.targets[:TRIED_IN_OTHER_UNITS] * [1, factor] for factor in TIME_FACTORS)
        mz, seconds = np.vstack([self.targets, *tried]).T
        kept = b""
        try:
            if not (times := survey_scans(reading.scans(run), self.table.assays[at].polarity)):
                return b""
            found = extract(mz, seconds, self.table.separation, times, partial(run.peaks, reading.open_file))
            kept = found.traces[: len(self.targets)].tobytes() + np.float32(found.half_window).tobytes()
            return found.signals.tobytes()
        finally:
            if traces:
                reading.cache.save(traces, kept)


def _places(pairs: Array, among: Array) -> Array:
    known = {pair: at for at, pair in enumerate(map(tuple, among.tolist()))}
    return np.array([known.get(pair, -1) for pair in map(tuple, pairs.tolist())], dtype=int)
