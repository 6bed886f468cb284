"""What the preview of peak tables shows in each of its views."""

from typing import Any

from django.http import HttpRequest

from submissions.core.models import Version
from submissions.files.storage.blobs import scans_of
from submissions.files.tables import load_table
from submissions.measurements.browsing import ROWS, chosen_view, matching, rounded, window
from submissions.measurements.heat_map import heat_map
from submissions.peak_tables.chromatogram import plot
from submissions.peak_tables.metadata import Replicates
from submissions.peak_tables.preview_data import merged_from
from validators.peak_tables.merge import Merged
from validators.peak_tables.peaks import read_peak_table

VIEWS = {
    "peaks": "Chromatograms",
    "matrix": "Merged matrix",
    "heat-map": "Heat map",
    "replicates": "Replicates",
}
SAMPLES = 12
# Guidelines for quality control in untargeted GC-MS commonly tolerate up to 30%.
WIDE_VARIATION = 30


def preview_context(request: HttpRequest, version: Version, data: dict[str, Any]) -> dict[str, Any]:
    replicates = Replicates(version)
    context = chosen_view(request, VIEWS) | {"entered": version.metadata, "runs": data.get("runs")}
    context["is_proposed"] = bool(replicates.proposed)
    if not context["runs"]:
        return context
    if context["view"] == "peaks":
        return context | _one_run(request, version, data["runs"], replicates)
    if context["view"] == "replicates":
        headings, *rows = replicates.as_table()
        return context | {"headings": headings, "rows": window(request, "rows", rows, 100, "Replicates")}
    if "unmerged" in data:
        return context | {"unmerged": data["unmerged"]}
    merged = merged_from(data)
    if context["view"] == "matrix":
        return context | _matrix(request, merged, replicates)
    treatments = {row.name: row.treatment for row in replicates.rows}
    return context | heat_map(
        request, merged.levels, [treatments.get(name, "") for name in merged.levels.samples]
    )


def _one_run(
    request: HttpRequest, version: Version, runs: list[dict[str, Any]], replicates: Replicates
) -> dict[str, Any]:
    run = next((run for run in runs if run["name"] == request.GET.get("run")), runs[0])
    stored = version.tables.filter(path=run["file"], sheet=run["sheet"]).first()
    table = stored and read_peak_table(load_table(stored))
    context = {"run": run, "replicate": replicates.by_name().get(run["name"])}
    if not table:
        return context
    found = matching(request, [peak.name for peak in table.peaks])
    rows = window(request, "rows", [(index + 1, table.sheet.rows[index]) for index in found], 100, "Peaks")
    marked = [(number, table.peaks[number - 1]) for number, _ in rows.page]
    numeric = [index for column, index in table.positions.items() if column != "Name"]
    return context | {
        "headings": table.sheet.headings,
        "numeric": numeric,
        "rows": rows,
        "plot": run["raw"] and plot(scans_of(run["raw"]), marked, run["seconds_per_unit"]),
    }


def _matrix(request: HttpRequest, merged: Merged, replicates: Replicates) -> dict[str, Any]:
    described, levels = replicates.by_name(), merged.levels
    rows = window(request, "rows", matching(request, levels.metabolites), ROWS, "Metabolites")
    spreads = merged.spreads({name: row.sample for name, row in described.items()})
    columns = window(request, "columns", spreads, SAMPLES, "Samples")

    def replicate_of(column: int) -> dict[str, str]:
        name = levels.samples[column]
        return {"name": name, "label": (name in described and described[name].replicate) or name}

    samples = [
        {"name": spread.sample, "replicates": list(map(replicate_of, spread.columns))}
        for spread in columns.page
    ]
    lines = [
        {
            "metabolite": merged.metabolites[row],
            "samples": [
                {
                    "cells": [levels.cells[row][column] for column in spread.columns],
                    "mean": rounded(spread.mean[row]),
                    "variation": f"{spread.variation[row]:.1f}" if rounded(spread.variation[row]) else "",
                    "is_wide": spread.variation[row] > WIDE_VARIATION,
                }
                for spread in columns.page
            ],
        }
        for row in rows.page
    ]
    return {"rows": rows, "columns": columns, "samples": samples, "lines": lines, "wide": WIDE_VARIATION}
