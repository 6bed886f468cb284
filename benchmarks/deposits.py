"""Deposits into a running site: uploading, unpacking, checking, and what the workers need for it."""

from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path
from statistics import median

from benchmarks import inputs
from benchmarks.data.study import SDRF, sdrf_rows, write_sheets
from benchmarks.harness import (
    GB,
    Bench,
    Line,
    against,
    amount,
    command,
    growth,
    memory,
    require,
    timed,
    within,
)
from benchmarks.site import Session, fresh_site, slowest_but_five_percent

METABOLITES = 1000
REPORT_SECONDS = 1


def _copy_and_sum(bench: Bench, path: Path) -> float:
    with bench.scratch() as scratch:
        copying, _ = command("cp", "--reflink=never", path, scratch / "copy")
        return copying + command("md5sum", scratch / "copy")[0]


def _unzip_and_sum(bench: Bench, path: Path) -> float:
    with bench.scratch() as scratch:
        unzipping, _ = command("unzip", "-q", path, "-d", scratch)
        return unzipping + command("md5sum", *filter(Path.is_file, scratch.rglob("*")))[0]


@contextmanager
def _without_data_files(session: Session, submission: str) -> Iterator[None]:
    """Takes the stored data files away, so that a check which read one would never end well."""
    listed = session.api.get(f"/submissions/{submission}/files", params={"limit": 1000}).json()["items"]
    hidden = {file["sha256"] for file in listed if file["path"].endswith(".mzML")}
    blobs = [path for path in (session.site.data / "files" / "blobs").glob("*/*") if path.name in hidden]
    require(len(blobs) == len(hidden) > 0, "The data files were not found in storage.")
    moved = [blob.rename(blob.with_suffix(".away")) for blob in blobs]
    yield
    for blob in moved:
        blob.rename(blob.with_suffix(""))


def _edit_and_check(session: Session, submission: str, text: str) -> float:
    tables = session.api.get(f"/submissions/{submission}/tables").json()["items"]
    sdrf = next(table for table in tables if table["path"] == SDRF)
    change = {"revision": sdrf["revision"], "edits": [{"op": "set", "cells": [[2, 6, text]]}]}
    url = f"/submissions/{submission}/tables/{sdrf['id']}"
    saving, _ = timed(lambda: session.api.patch(url, json=change).raise_for_status())
    return saving + session.seconds_to_valid_report(submission)


def study_zip(bench: Bench) -> Iterator[Line]:
    path = inputs.study_zip(bench, 100, bench.scaled(inputs.RUN_BYTES), METABOLITES)
    size = amount(path.stat().st_size)
    copying, unzipping = _copy_and_sum(bench, path), _unzip_and_sum(bench, path)
    with fresh_site(bench) as session:
        submission = session.create()
        uploading, _ = timed(lambda: session.upload(submission, path))
        reading = session.seconds_to_valid_report(submission, assays=100, metabolites=METABOLITES)
        yield against(f"Upload of {size} over tus", uploading, "`cp`, `md5sum`", copying, most=2)
        work = f"A zip of {size} with 100 mzML files, from uploaded to report"
        yield against(work, reading, "`unzip`, `md5sum`", unzipping, most=1)
        with _without_data_files(session, submission) if bench.stack == "embedded" else nullcontext():
            again = median(_edit_and_check(session, submission, f"class {run + 10}") for run in range(5))
        away = ", with its data files away" * (bench.stack == "embedded")
        yield within(f"That study, from one edited cell to the report{away}", again, 1)
        yield memory("Largest worker, for that study", session.workers_peak_bytes())


def large_file(bench: Bench) -> Iterator[Line]:
    uploading, reading = [], []
    with fresh_site(bench) as session:
        for size in (GB // 2, 5 * GB):
            path, submission = inputs.mzml(bench, size), session.create()
            uploading.append(timed(lambda: session.upload(submission, path))[0])  # noqa: B023
            reading.append(timed(lambda: session.report(submission))[0])  # noqa: B023
            (file,) = session.api.get(f"/submissions/{submission}/files").json()["items"]
            require(file["size"] == path.stat().st_size, f"Wrong file: {file}")
        name = f"one mzML of {amount(file['size'])}"
        yield growth(f"Upload of {name}", uploading[1], uploading[0])
        yield growth(f"Reading {name}, from uploaded to report", reading[1], reading[0])
        yield memory(f"Largest worker, for {name}", session.workers_peak_bytes())


def many_files(bench: Bench) -> Iterator[Line]:
    usual, times = bench.scaled(1000), []
    with fresh_site(bench) as session:
        for files in (usual, 10 * usual):
            submission = session.create()
            session.upload(submission, inputs.study_zip(bench, files, 1))
            times.append(session.seconds_to_valid_report(submission, data_files=files))
        yield growth(f"A zip of {files:,} small mzML files, from uploaded to report", times[1], times[0])
        yield memory(f"Largest worker, for those {files:,} files", session.workers_peak_bytes())


def _faulty_sheets(bench: Bench, count: int) -> Path:
    """Each row names a missing file, and has ten other mistakes."""

    def write(path: Path) -> None:
        headings, *rows = sdrf_rows(count)
        faulty = [at for at, heading in enumerate(headings) if heading == "Protocol REF"]
        faulty += map(headings.index, ("Characteristics[taxonomy_id]", "Comment[Raw Data File md5]"))
        faulty += map(headings.index, ("Parameter Value[Scan polarity]", "Parameter Value[Temperature]"))
        for number, row in enumerate(rows):
            for at in faulty:
                row[at] = f"wrong {number}"
        write_sheets(path, [headings, *rows])

    return bench.generated(f"faulty-{count}", write)


def findings(bench: Bench) -> Iterator[Line]:
    usual, times = bench.scaled(10_000), []
    with fresh_site(bench) as session, session.browser(session.account) as browser:
        for rows in (usual, 10 * usual):
            folder, submission = _faulty_sheets(bench, rows), session.create()
            session.upload_folder(submission, folder)
            times.append(timed(lambda: session.report(submission))[0])  # noqa: B023
        report = session.report(submission)
        found = sum(report["counts"].values())
        require(found >= 10 * rows, f"Too few findings: {report['counts']} {report['omitted']}")
        yield growth(f"{found:,} findings in {rows:,} rows, from uploaded to report", times[1], times[0])
        page = f"/submissions/{submission}/report/"
        urls = [page, *(f"{page}?rule={rule}&page=3" for rule in report["omitted"])] * 8
        seconds = slowest_but_five_percent(browser, urls)
        yield within("The pages of that report, 95th percentile", seconds, REPORT_SECONDS)
        seconds = slowest_but_five_percent(session.api, [f"/submissions/{submission}/report"] * 20)
        yield within("That report from the API, 95th percentile", seconds, REPORT_SECONDS)
        yield memory(f"Largest worker, for that SDRF of {rows:,} rows", session.workers_peak_bytes())


def library(bench: Bench) -> Iterator[Line]:
    files = bench.scaled(100)
    folder, count = inputs.library(bench, files), files * inputs.SPECTRA_PER_FILE
    with fresh_site(bench) as session, session.browser(session.account) as browser:
        submission = session.create("library")
        uploading, _ = timed(lambda: session.upload_folder(submission, folder))
        seconds = uploading + session.seconds_to_valid_report(submission, spectra=count)
        page = f"/submissions/{submission}/spectra"
        require(session.api.get(page).json()["count"] == count, "Some spectra were not built.")
        yield within(f"{count:,} spectra from {files} files: uploaded, checked and built", seconds, 60)
        # Pages that differ, so that their structures are not yet drawn.
        urls = [f"{page}/?{query}page={number}" for query in ("", "q=flavone+7&") for number in range(1, 51)]
        yield within(
            "The pages of that library, 95th percentile", slowest_but_five_percent(browser, urls), 0.2
        )
        yield memory("Largest worker, for that library", session.workers_peak_bytes())
