"""Importing a feature table of 30,000 features and 500 runs, as MZmine writes it."""

import csv
import random
import resource
import time
from collections.abc import Iterator
from pathlib import Path
from statistics import median

from benchmarks.data.study import sample_name
from benchmarks.harness import MB, Bench, Line, against, amount, apart, require, timed, under
from benchmarks.large_maf import FEATURES, SAMPLES, TINY
from benchmarks.site import SECONDS_BETWEEN_POLLS, Session, fresh_site

MOST_BYTES = 400 * MB


def _write_table(path: Path, features: int) -> None:
    chance = random.Random(1)
    levels = [f"{chance.lognormvariate(9, 2):.2f}" for _ in range(100_000)]
    runs = (f"{sample_name(number)}.mzML Peak area" for number in range(SAMPLES))
    with path.open("w", encoding="utf-8") as table:
        table.write(",".join(["row ID", "row m/z", "row retention time", *runs]) + ",\n")
        for row in range(features):
            place = [f"{row + 1}", f"{100 + row * 0.618 % 800:.4f}", f"{row % 1500 / 100:.2f}"]
            table.write(",".join([*place, *chance.choices(levels, k=SAMPLES)]) + ",\n")


def _table(bench: Bench, features: int) -> Path:
    return bench.generated(f"quant-{features}.csv", lambda path: _write_table(path, features))


def _with_csv(path: Path) -> float:
    with path.open(newline="", encoding="utf-8") as stream:
        return timed(lambda: sum(1 for _ in csv.reader(stream)))[0]


def _imported(path: Path, warm_up: Path, output: Path, features: int) -> tuple[float, int]:
    from validators.study.importing.local import import_paths

    import_paths([warm_up], output / "warm-up", {})
    seconds, imported = timed(lambda: import_paths([path], output / "study", {}))
    (table,) = imported.summary.assay_tables
    require((table.features, table.assays) == (features, SAMPLES), f"Wrong import: {table.features}")
    return seconds, 1024 * resource.getrusage(resource.RUSAGE_SELF).ru_maxrss


def _ready(session: Session, route: str) -> dict[str, object]:
    while (answer := session.api.get(route)).status_code == 202:
        time.sleep(5 * SECONDS_BETWEEN_POLLS)
    return dict(answer.raise_for_status().json())


def _as_job(session: Session, path: Path, features: int) -> float:
    submission = session.create()
    route = f"/submissions/{submission}/import"
    session.upload(submission, path)
    session.report(submission)
    _ready(session, route)
    session.wait_for_jobs()
    seconds, _ = timed(lambda: (session.api.post(route, json={}).raise_for_status(), _ready(session, route)))
    require(session.report(submission)["summary"]["metabolites"] == features, "The MAF lacks features.")
    return seconds


def importing(bench: Bench) -> Iterator[Line]:
    features = max(TINY, bench.scaled(FEATURES))
    path, tiny, runs = _table(bench, features), _table(bench, TINY), []
    for _ in range(3):
        with bench.scratch() as output:
            runs.append((*apart(_imported, path, tiny, output, features), _with_csv(path)))
    seconds, peak, reading = map(median, zip(*runs, strict=True))
    work = f"Import of a feature table of {features:,} × {SAMPLES} ({amount(path.stat().st_size)})"
    yield against(work, seconds, "`csv`", reading, most=3)
    yield under("Memory for that import", peak, MOST_BYTES)
    with fresh_site(bench) as session:
        _as_job(session, tiny, TINY)
        seconds = _as_job(session, path, features)
        yield against("That import in the portal, from confirmed to done", seconds, "`csv`", reading, most=3)
        yield under("Largest worker, for that import and its check", session.workers_peak_bytes(), MOST_BYTES)
