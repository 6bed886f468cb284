"""What the preview of MS_targeted matrices shows in each of its views."""

from typing import Any

from django.http import HttpRequest

from submissions.core.models import Version
from submissions.measurements.browsing import ROWS, chosen_view, matching, window
from submissions.measurements.heat_map import heat_map
from validators.measurements.levels import Levels

VIEWS = {
    "heat-map": "Heat map",
    "levels": "Levels and missing values",
    "metabolites": "Metabolites",
    "samples": "Samples",
}
SAMPLES = 30
_FLAG_LABELS = {
    "PROBLEMATIC": ("problematic", "warning"),
    "MSMS_CONFIRMED": ("MS/MS confirmed", "success"),
    "IN_BLANK": ("in blank", "warning"),
    "MS_PROBLEMATIC": ("MS problematic", "warning"),
}


def preview_context(request: HttpRequest, version: Version, data: dict[str, Any]) -> dict[str, Any]:
    matrices = {str(number): matrix for number, matrix in enumerate(data.get("matrices", []), 1)}
    number = request.GET.get("matrix", "")
    number = number if number in matrices else "1"
    context = chosen_view(request, VIEWS, matrix=number) | {"entered": version.metadata, "matrices": matrices}
    if not matrices:
        return context
    matrix = matrices[number]
    levels = Levels(*matrix["levels"])
    groups = [data["groups"].get(sample, "") for sample in levels.samples]
    context |= {"number": number, "decision": data.get("decision")}
    if context["view"] == "heat-map":
        return context | heat_map(request, levels, groups)
    if context["view"] == "levels":
        return context | _levels(request, levels, groups)
    if context["view"] == "metabolites":
        described = matrix["described"]
        found = [described[index] for index in matching(request, [row["name"] for row in described])]
        flagged = [row | {"flags": [_FLAG_LABELS[flag] for flag in row["flags"]]} for row in found]
        return context | {"rows": window(request, "rows", flagged, ROWS, "Metabolites")}
    headings, _, *rows = data.get("metadata", [[], []])
    return context | {"headings": headings, "rows": window(request, "rows", rows, 100, "Samples")}


def _levels(request: HttpRequest, levels: Levels, groups: list[str]) -> dict[str, Any]:
    by_metabolite, by_sample = levels.missing_by_metabolite, levels.missing_by_sample
    found, samples = matching(request, levels.metabolites), list(range(len(levels.samples)))
    if by_gaps := request.GET.get("order") == "missing":
        found.sort(key=lambda row: -by_metabolite[row])
        samples.sort(key=lambda column: -by_sample[column])
    rows = window(request, "rows", found, ROWS, "Metabolites")
    columns = window(request, "columns", samples, SAMPLES, "Samples")
    return {
        "rows": rows,
        "columns": columns,
        "by_gaps": by_gaps,
        "missing": sum(by_sample),
        "cell_count": len(levels.metabolites) * len(levels.samples),
        "samples": [
            {"name": levels.samples[c], "group": groups[c], "missing": by_sample[c]} for c in columns.page
        ],
        "lines": [
            {
                "name": levels.metabolites[row],
                "missing": by_metabolite[row],
                "cells": [levels.cells[row][c] for c in columns.page],
            }
            for row in rows.page
        ],
    }
