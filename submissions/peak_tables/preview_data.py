"""The merged matrix and the list of runs, for the preview and the exports."""

from typing import Any

from submissions.core.models import Version
from submissions.core.refusals import Conflict
from submissions.files.deposits import deposit_of
from submissions.measurements.kinds import require_valid, stored_preview_data
from validators.deposit import Deposit
from validators.measurements.levels import Levels
from validators.peak_tables.merge import Merged, Metabolite, TooLargeToMerge, merge
from validators.peak_tables.runs import read_runs


def make_preview_data(deposit: Deposit) -> dict[str, Any]:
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


def merged_from(data: dict[str, Any]) -> Merged:
    levels = Levels(data["labels"], [run["name"] for run in data["runs"]], data["cells"])
    return Merged([Metabolite(*metabolite) for metabolite in data["metabolites"]], levels)


def valid_merged(version: Version) -> Merged:
    require_valid(version)
    data = stored_preview_data(version) or make_preview_data(deposit_of(version))
    if "unmerged" in data:
        raise Conflict(data["unmerged"])
    return merged_from(data)
