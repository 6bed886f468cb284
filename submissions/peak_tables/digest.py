"""The merged matrix and the list of runs, as the check stores them."""

from typing import Any

from submissions.core.models import Version
from submissions.core.refusals import Conflict
from submissions.measurements.kinds import digest_of, require_valid
from validators.deposit import Deposit
from validators.measurements.levels import Levels
from validators.peak_tables.merge import Merged, Metabolite, TooLargeToMerge, merge
from validators.peak_tables.runs import read_runs


def make_digest(deposit: Deposit) -> dict[str, Any]:
    runs = read_runs(deposit)
    listed = [
        {
            "name": run.name,
            "file": run.table.file,
            "sheet": run.table.sheet.table.sheet or "",
            "raw": run.raw and run.raw.facts.sha256,
            "seconds_per_unit": run.seconds_per_unit,
            "unit": run.time_unit,
        }
        for run in runs
    ]
    try:
        merged = merge(runs)
    except TooLargeToMerge as error:
        return {"runs": listed, "unmerged": str(error)}
    return {
        "runs": listed,
        "metabolites": merged.metabolites,
        "labels": merged.levels.metabolites,
        "cells": merged.levels.cells,
    }


def merged_from(digest: dict[str, Any]) -> Merged:
    levels = Levels(digest["labels"], [run["name"] for run in digest["runs"]], digest["cells"])
    return Merged([Metabolite(*metabolite) for metabolite in digest["metabolites"]], levels)


def valid_merged(version: Version) -> Merged:
    require_valid(version)
    digest = digest_of(version)
    if "unmerged" in digest:
        raise Conflict(digest["unmerged"])
    return merged_from(digest)
