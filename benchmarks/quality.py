"""How fast the quality of a large table and a large run is judged, and how often its findings are right."""

import os
import resource
import tempfile
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from dataclasses import replace
from functools import partial
from pathlib import Path
from statistics import median

import numpy as np

from benchmarks.data.mzml import run_of, write_mzml
from benchmarks.harness import MB, Bench, Line, against, amount, apart, require, timed, under, within
from benchmarks.large_maf import FEATURES, SAMPLES, TINY, study_with_maf
from tests.support.files.batches import Batch, judge, plant, warnings_in
from tests.support.files.studies import write_files
from validators.deposit import Deposit
from validators.offline import open_deposit
from validators.quality.extraction import extract, survey_scans
from validators.quality.local import quality_of_paths
from validators.quality.model import LevelTable
from validators.quality.reading import MemoryCache, Reading
from validators.study.importing.local import import_paths

RUN_BYTES, EXTRACTED = 300 * MB, 2000
OF_LEVELS = ("drift", "blank-signal", "assay-empty", "assay-duplicate", "assay-unlike-group")
OF_RAW_FILES = ("assay-swapped", "table-unsupported")
PLANTED = 40


def _peak_bytes() -> int:
    return 1024 * resource.getrusage(resource.RUSAGE_SELF).ru_maxrss


def _judged(folder: Path, features: int) -> tuple[float, int]:
    sheets = sorted(folder.glob("*.txt"))
    seconds, result = timed(lambda: quality_of_paths(sheets, metadata_only=True))
    (table,) = result["tables"]
    require((table["features"], table["assays"]) == (features, SAMPLES), "The table was not read whole.")
    return seconds, _peak_bytes()


def _write_run(path: Path, size: int) -> None:
    with path.open("wb") as stream:
        write_mzml(stream, "run", run_of(size))


def _extracted(path: Path) -> tuple[float, int]:
    with open_deposit([path]) as local:
        reading = Reading(replace(local.deposit, open_file=local.store.open), MemoryCache())
        run, chance = reading.run_at(path.name), np.random.default_rng(1)
        facts = run.entry.facts
        mz, times = chance.uniform(100, 900, EXTRACTED), chance.uniform(*facts.time_range, EXTRACTED)
        read = partial(run.peaks, reading.open_file)
        seconds, found = timed(lambda: extract(mz, times, "LC", survey_scans(reading.scans(run), ""), read))
    require((found.signals[:, 1] > 0).mean() > 0.5, "Most features have no signal.")
    return seconds, _peak_bytes()


def _with_pymzml(path: Path) -> float:
    import pymzml

    return timed(lambda: sum(len(scan.mz) + len(scan.i) for scan in pymzml.run.Reader(str(path))))[0]


def speed(bench: Bench) -> Iterator[Line]:
    features = max(TINY, bench.scaled(FEATURES))
    folder = study_with_maf(bench, features)
    seconds, peak = map(median, zip(*(apart(_judged, folder, features) for _ in range(3)), strict=True))
    yield within(f"Quality of a MAF of {features:,} × {SAMPLES}", seconds, 10)
    yield under("Memory for those figures", peak, 600 * MB)
    size = bench.scaled(RUN_BYTES)
    path = bench.generated(f"quality-{size}.mzML", lambda path: _write_run(path, size))
    seconds, peak = apart(_extracted, path)
    work = f"Extracting {EXTRACTED:,} features from an mzML of {amount(path.stat().st_size)}"
    yield against(work, seconds, "pymzml", apart(_with_pymzml, path), most=0.5)
    yield under("Memory for that extraction", peak, 300 * MB)


Case = tuple[LevelTable, Deposit | None, MemoryCache]


def _found(name: str, cases: list[Case], rules: Iterable[str]) -> Iterator[Line]:
    for rule in (f"quality.{one}" for one in rules):
        found = planted = wrong = 0
        for seed, (table, deposit, cache) in enumerate(cases):
            faulty, columns = plant(rule, table, np.random.default_rng(seed))
            reported = {column for own, column in warnings_in(judge(faulty, deposit, cache)) if own == rule}
            found, planted, wrong = (
                found + len(reported & columns),
                planted + len(columns),
                wrong + len(reported - columns),
            )
        yield Line(f"`{rule}` in {name}", f"{found} of {planted} found, {wrong} at another assay")


def _false_alarms(name: str, cases: list[Case]) -> Line:
    warned = [{rule for rule, _ in warnings_in(judge(*case))} for case in cases]
    rules = ", ".join(
        f"`{rule}` {count}" for rule, count in Counter(one for own in warned for one in own).items()
    )
    return Line(f"Warnings in {name}, with no fault", f"{sum(map(bool, warned))} of {len(cases)}", rules)


def _case(stack: ExitStack, *paths: Path) -> Case:
    local = stack.enter_context(open_deposit(paths))
    deposit = replace(local.deposit, open_file=local.store.open)
    return local.kind.measurements(deposit).tables[0], deposit, MemoryCache()


def rates(bench: Bench) -> Iterator[Line]:
    tables = [
        (Batch.by_chance(seed).table(), None, MemoryCache()) for seed in range(1000, 1000 + bench.scaled(500))
    ]
    yield _false_alarms("simulated tables", tables)
    yield from _found("simulated tables", tables[:100], OF_LEVELS)
    with ExitStack() as stack:
        scratch, batches = Path(stack.enter_context(tempfile.TemporaryDirectory())), []
        for seed in range(1000, 1000 + bench.scaled(PLANTED)):
            batch = Batch.by_chance(seed, features=(60, 200)[seed % 2], per_group=6)
            write_files(batch.files(), scratch / str(seed))
            batches.append(_case(stack, scratch / str(seed)))
        yield _false_alarms("simulated batches with raw files", batches)
        yield from _found("simulated batches with raw files", batches, OF_RAW_FILES)
        if not (shared := os.environ.get("METABOPORT_SHARED")):
            return
        real = {
            "nPYc's urine batch": (["table/runs-in-rows"], OF_LEVELS),
            "faahKO": (["table/xcms-in-three-files", "runs/faahKO"], (*OF_LEVELS[1:], *OF_RAW_FILES)),
        }
        for name, (folders, rules) in real.items():
            inputs = [Path(shared, "pipelines", folder) for folder in folders]
            import_paths(inputs, scratch / name, {})
            case = _case(stack, scratch / name, *inputs)
            yield _false_alarms(name, [case])
            yield from _found(name, [case] * bench.scaled(PLANTED), rules)
