"""Two jobs: one judges the levels after each check, and one reads the raw files that it still needs."""

import json
import time
from collections import Counter
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import numpy as np
from django.db.models import F

from submissions.core.addresses import without_addresses
from submissions.core.jobs.queue import DERIVE, LONG_QUEUE, Task, enqueue
from submissions.core.kinds import Built, Product
from submissions.core.models import Job, State, Version
from submissions.core.refusals import NotFound
from submissions.core.services.changes import locked
from submissions.core.text import storable
from submissions.files.archives import members_of
from submissions.files.deposits import deposit_of
from submissions.files.storage.blobs import open_blob
from submissions.quality.cache import StoredCache
from submissions.quality.models import Summary
from validators.quality.assess import Assessment, Judged
from validators.quality.numbers import figure
from validators.quality.summary import table_summary

READ_RUNS = Task("read-runs", LONG_QUEUE, holds_report=False)
FEATURES_IN_A_PART = 1000
# Then the job goes to the back of its queue, so that uploads are unpacked in between.
SECONDS_AT_A_TIME = 20


def _assessment(version: Version, cache: StoredCache) -> Assessment:
    deposit = deposit_of(version)
    deposit.open_file = open_blob
    for path, sha256 in version.files.filter(is_archive=True).values_list("path", "blob"):
        if path in deposit.files:
            deposit.files[path].members = members_of(version, sha256)
    measurements = version.kind.measurements(version, deposit)
    assert measurements is not None
    for assay in (assay for table in measurements.tables for assay in table.assays):
        assay.traits, assay.factors = _without_addresses(assay.traits), _without_addresses(assay.factors)
    assessment = Assessment(measurements, deposit, cache)
    for path in measurements.raw_paths:
        assessment.reading.need_picture(assessment.reading.run_at(path))
    return assessment


def _without_addresses(cells: Mapping[str, str]) -> dict[str, str]:
    return {without_addresses(heading): without_addresses(text) for heading, text in cells.items()}


def _build(version: Version, _: bytes | None) -> Built:
    cache = StoredCache(version)
    assessment = _assessment(version, cache)
    (result, judged), reading = assessment.judge(), assessment.reading
    runs = {
        path: {
            "files": {name: entry.facts.sha256 for name, entry in run.files.items()} if run.reader else {},
            "picture": cache.blob(reading.need_picture(run)),
        }
        for path in assessment.measurements.raw_paths
        for run in [reading.run_at(path)]
    }
    parts = {"tables": [_stored_table(one, cache) for one in judged], "runs": runs}
    content = {"result": result, "parts": parts, "is_complete": not reading.owed}
    warnings = Counter(one["rule"] for one in result["findings"] if one["severity"] == "warning")
    summary = {
        "tables": storable([[one["file"], table_summary(one), one["checked"]] for one in result["tables"]]),
        "warnings": {rule: count + result["omitted"].get(rule, 0) for rule, count in warnings.items()},
        "runs_read": len(reading.needed) - len(reading.owed),
        "runs_to_read": len(reading.needed),
    }

    def store() -> None:
        cache.remove_unused()
        Summary.objects.update_or_create(version=version, defaults=summary)
        if reading.owed:
            enqueue(READ_RUNS, version)

    return Built(json.dumps(content, separators=(",", ":")).encode(), store)


QUALITY = Product("quality", 1, _build)


def _stored_table(judged: Judged, cache: StoredCache) -> dict[str, Any]:
    """In parts, so that a page reads one of them, and an edit writes one."""
    profiles, reading = judged.profiles, judged.reading
    table = profiles.table
    assert reading is not None
    lacking = 1 - profiles.present[:, profiles.alike or slice(None)].mean(axis=1)
    numbers = np.column_stack([table.mz, table.seconds / 60, profiles.qc_rsd, 100 * lacking]).tolist()
    targets = reading.rows.tolist() or [-1] * len(numbers)
    features = [
        [name, *(figure(value, 9) for value in own), target]
        for name, own, target in zip(table.features, numbers, targets, strict=True)
    ]
    with np.errstate(over="ignore"):
        levels = [
            cache.keep(table.levels[start : start + FEATURES_IN_A_PART].astype("<f4").tobytes())
            for start in range(0, len(features), FEATURES_IN_A_PART)
        ]
    traces = (
        (at, cache.blob(reading.traces_name(at, run))) for at, runs in enumerate(reading.runs) for run in runs
    )
    return {
        "features": cache.keep(json.dumps(features, separators=(",", ":")).encode()),
        "levels": levels,
        "traces": [[at, blob] for at, blob in traces if blob],
    }


def read_runs(job: Job) -> None:
    version = job.version
    assert version is not None
    if not version.is_checked or version.state == State.WITHDRAWN:
        return
    owed = list(_assessment(version, StoredCache(version)).reading.owed.values())
    deadline = time.monotonic() + SECONDS_AT_A_TIME
    while owed:
        owed.pop(0)[1]()
        Summary.objects.filter(version=version, runs_read__lt=F("runs_to_read")).update(
            runs_read=F("runs_read") + 1
        )
        if time.monotonic() >= deadline:
            break
    with suppress(NotFound), locked(version):
        if owed:
            enqueue(READ_RUNS, version)
        else:
            enqueue(DERIVE, version, QUALITY.name)
