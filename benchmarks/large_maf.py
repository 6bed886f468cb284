"""A study whose MAF has 30,000 features and 500 samples, beside one with a tiny MAF."""

import csv
import hashlib
import io
import random
import resource
import zipfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from statistics import median

from benchmarks.data.mzml import run_of, write_mzml
from benchmarks.data.study import MAF, maf_rows, sample_name, sdrf_rows, tsv, write_sheets
from benchmarks.harness import (
    MB,
    Bench,
    Line,
    against,
    amount,
    apart,
    duration,
    memory,
    require,
    timed,
    under,
    within,
)
from benchmarks.site import Session, fresh_site

SAMPLES, FEATURES, TINY = 500, 30_000, 100
MOST_CHECK_BYTES = 400 * MB


def _write_study(folder: Path, features: int) -> None:
    runs = {}
    for name in map(sample_name, range(SAMPLES)):
        write_mzml(stream := io.BytesIO(), name, run_of(1))
        runs[name] = stream.getvalue()
    write_sheets(
        folder, sdrf_rows(SAMPLES, [hashlib.md5(run).hexdigest() for run in runs.values()], maf=True)
    )
    with zipfile.ZipFile(folder / "raw.zip", "w") as archive:
        for name, run in runs.items():
            archive.writestr(f"raw/{name}.mzML", run)
    chance = random.Random(1)
    levels = [f"{chance.lognormvariate(9, 2):.2f}" for _ in range(100_000)]
    headings, *rows = maf_rows(0, features)
    with (folder / MAF).open("wb") as maf:
        maf.write(tsv([[*headings, *runs]]))
        maf.writelines(tsv([[*row, *chance.choices(levels, k=SAMPLES)]]) for row in rows)


def study_with_maf(bench: Bench, features: int) -> Path:
    return bench.generated(f"maf-{features}", lambda path: _write_study(path, features))


def _with_csv(path: Path) -> float:
    with path.open(newline="", encoding="utf-8") as stream:
        return timed(lambda: sum(1 for _ in csv.reader(stream, delimiter="\t")))[0]


def _checked(path: Path, warm_up: Path, features: int) -> tuple[float, int]:
    from validators.offline import check_paths

    check_paths([warm_up])
    seconds, report = timed(lambda: check_paths([path]))
    require(
        report.valid and report.summary["metabolites"] == features, f"Wrong report: {report.findings[:3]}"
    )
    return seconds, 1024 * resource.getrusage(resource.RUSAGE_SELF).ru_maxrss


def maf_check(bench: Bench) -> Iterator[Line]:
    features = max(TINY, bench.scaled(FEATURES))
    path, tiny = study_with_maf(bench, features) / MAF, study_with_maf(bench, TINY) / MAF
    runs = [(*apart(_checked, path, tiny, features), _with_csv(path)) for _ in range(3)]
    seconds, peak, reading = map(median, zip(*runs, strict=True))
    work = f"Check of a MAF of {features:,} × {SAMPLES} ({amount(path.stat().st_size)})"
    yield against(work, seconds, "`csv`", reading, most=2)
    yield under("Memory for that check", peak, MOST_CHECK_BYTES)


def _use(session: Session, folder: Path, features: int) -> dict[str, float]:
    """The seconds of each step, from editing to exporting."""
    api, submission, seconds = session.api, session.create(), {}
    session.upload_folder(submission, folder)
    session.seconds_to_valid_report(submission, metabolites=features)
    route = f"/submissions/{submission}"
    table = next(one["id"] for one in api.get(f"{route}/tables").json()["items"] if one["path"] == MAF)
    edits, checks, pages = [], [], []
    for run in range(9):
        session.wait_for_jobs()
        row = features * (run + 1) // 10
        change = {"revision": run, "edits": [{"op": "set", "cells": [[row, 100, f"{run}.50"]]}]}
        edits.append(timed(partial(api.patch, f"{route}/tables/{table}", json=change))[0])
        checks.append(session.seconds_to_valid_report(submission))
        session.wait_for_jobs()
        took, page = timed(partial(api.get, f"{route}/tables/{table}/rows?offset={row - 1}&limit=10"))
        require(page.json()["items"][0][99] == f"{run}.50", "The edit is not in the table.")
        pages.append(took)
    seconds |= {"edit": median(edits), "check": median(checks), "page": median(pages)}

    curator = session.site.api(session.site.add_user("curator"))
    with session.longest_write() as writes:
        api.post(f"{route}/actions/submit", json={}).raise_for_status()
        curator.post(f"{route}/actions/accept", json={}).raise_for_status()
        seconds["release"], answer = timed(lambda: api.post(f"{route}/actions/release", json={}))
    seconds["write"], record = max(writes), answer.raise_for_status().json()["accession"]
    session.wait_for_jobs()
    with session.browser() as visitor:
        for name, address in {
            "view": f"/records/{record}",
            "idf": f"/api/v1/public/{record}/exports/idf",
            "first isa": f"/api/v1/public/{record}/exports/isa-tab",
            "isa": f"/api/v1/public/{record}/exports/isa-tab",
        }.items():
            seconds[name], answer = timed(partial(visitor.get, address))
            answer.raise_for_status()
    return seconds


def maf_site(bench: Bench) -> Iterator[Line]:
    features = max(TINY, bench.scaled(FEATURES))
    small, large = study_with_maf(bench, TINY), study_with_maf(bench, features)
    with fresh_site(bench) as session:
        tiny, ours = _use(session, small, TINY), _use(session, large, features)
        beside = f"{TINY} features"
        yield against(
            f"One edited cell of a MAF of {features:,} × {SAMPLES}",
            ours["edit"],
            beside,
            tiny["edit"],
            most=3,
        )
        yield within("From that edit to the report", ours["check"], 1)
        yield against("One page of its rows", ours["page"], beside, tiny["page"], most=3)
        yield Line("Its release", duration(ours["release"]))
        yield within("Longest wait of another writer, from submitting to release", ours["write"], 1)
        yield within("First view of the record", ours["view"], 0.2)
        yield against("First export of its IDF", ours["idf"], beside, tiny["idf"], most=1.5)
        yield Line("First export as ISA-Tab", duration(ours["first isa"]))
        yield Line("Each later export as ISA-Tab", duration(ours["isa"]))
        yield memory("Largest web process, for all of that", session.peak_bytes("web"))
