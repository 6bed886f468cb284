"""The engine and the command line, without a server."""

import csv
import json
from collections.abc import Iterator
from pathlib import Path
from statistics import median

from benchmarks import inputs, peers
from benchmarks.data.study import EXAMPLES, SDRF
from benchmarks.harness import (
    GB,
    METABOPORT,
    Bench,
    Line,
    against,
    amount,
    apart,
    command,
    growth,
    require,
    timed,
    within,
)
from validators.offline import check_paths


def _inspect(path: Path) -> tuple[float, int]:
    seconds, printed = command(*METABOPORT, "inspect", path, "--format", "json")
    facts = json.loads(printed)
    require(not facts["damage"] and facts["size"] == path.stat().st_size, f"Wrong facts: {facts}")
    return seconds, facts["spectra"]


def facts(bench: Bench) -> Iterator[Line]:
    path = inputs.mzml(bench, GB)
    seconds, spectra = sorted(_inspect(path) for _ in range(3))[1]
    work = f"Facts of an mzML of {amount(path.stat().st_size)}, {spectra:,} spectra"
    for name, peer, most in (
        ("pymzml", peers.pymzml_pass, 1 / 3),
        ("pyteomics", peers.pyteomics_pass, 1),
        ("pyOpenMS", peers.pyopenms_pass, 1),
    ):
        theirs, seen = apart(peer, path)
        require(seen == spectra, f"{name} saw {seen} spectra, and Metaboport {spectra}.")
        yield against(work, seconds, name, theirs, most=most)


def _check_sdrf(folder: Path, rows: int) -> float:
    seconds, report = timed(lambda: check_paths([folder], "study", metadata_only=True))
    require(report.valid and report.summary["assays"] == rows, f"Wrong report: {report.findings[:3]}")
    return seconds


def _read_with_csv(path: Path) -> float:
    with path.open(encoding="utf-8", newline="") as stream:
        return timed(lambda: list(csv.reader(stream, delimiter="\t")))[0]


def _sdrf_times(folder: Path, rows: int, runs: int) -> tuple[float, float]:
    check_paths([EXAMPLES / "study"])  # Imports the rules, as a worker has.
    ours, theirs = zip(
        *((_check_sdrf(folder, rows), _read_with_csv(folder / SDRF)) for _ in range(runs)), strict=True
    )
    return median(ours), median(theirs)


def sdrf(bench: Bench) -> Iterator[Line]:
    rows = bench.scaled(10_000)
    ours, theirs = apart(_sdrf_times, inputs.sheets(bench, rows), rows, 5)
    work = f"Check of an SDRF of {rows:,} rows × 60 columns"
    yield against(work, ours, "`csv`", theirs, most=15)
    yield within(work, ours, 1)
    tenfold, _ = apart(_sdrf_times, inputs.sheets(bench, 10 * rows), 10 * rows, 1)
    yield growth(f"Check of an SDRF of {10 * rows:,} rows", tenfold, ours)


def _export(batch: Path, target: Path) -> float:
    return command(*METABOPORT, "library", "export", batch, "--to", "mgf", "--output", target)[0]


def library(bench: Bench) -> Iterator[Line]:
    files = bench.scaled(100)
    count = files * inputs.SPECTRA_PER_FILE
    with bench.scratch() as scratch:
        ours = _export(inputs.library(bench, files), scratch / "ours.mgf")
        theirs, seen = apart(peers.matchms_round_trip, scratch / "ours.mgf", scratch / "theirs.mgf")
        require(seen == count, f"matchms read {seen} of {count} spectra.")
        yield against(
            f"A library of {count:,} spectra, checked and exported", ours, "matchms", theirs, most=1
        )
        tenfold = _export(inputs.library(bench, 10 * files), scratch / "tenfold.mgf")
        yield growth(f"A library of {10 * count:,} spectra, checked and exported", tenfold, ours)


def start(bench: Bench) -> Iterator[Line]:
    seconds = median(command(*METABOPORT, "check", EXAMPLES / "study")[0] for _ in range(9))
    yield within("`metaboport check examples/study`, from start to end", seconds, 0.7)
