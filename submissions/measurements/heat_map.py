"""Lays out a heat map as SVG, with one path for each shade."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import groupby
from typing import Any

import numpy as np
from django.http import HttpRequest

from submissions.measurements.browsing import matching, window
from validators.measurements.levels import Levels, order_by_likeness

ROWS = 120
COLUMNS = 96
ROW_HEIGHT = 15
PLOT_WIDTH = 640
LETTER_WIDTH = 6.4
LONGEST_LABEL = 34
# Shades run from -4 to 4, in steps of half a standard deviation.
DARKEST = 4
BAND_HEIGHT = 8
SERIES = 8


def heat_map(request: HttpRequest, levels: Levels, groups: Sequence[str]) -> dict[str, Any]:
    """`groups` has each sample's group, or empty text. The samples of a group are put side by side."""
    scores, found = levels.scores(), set(matching(request, levels.metabolites))
    names = list(dict.fromkeys(groups))
    rank = {name: position for position, name in enumerate(names)}
    rows = window(request, "rows", [r for r in order_by_likeness(scores) if r in found], ROWS, "Metabolites")
    columns = window(
        request, "columns", sorted(range(len(groups)), key=lambda c: rank[groups[c]]), COLUMNS, "Samples"
    )
    shown_rows, shown_columns = list(rows.page), list(columns.page)
    row_labels = [levels.metabolites[row] for row in shown_rows]
    column_labels = [levels.samples[column] for column in shown_columns]
    width = min(56, max(12, PLOT_WIDTH // max(1, len(shown_columns))))
    # With more groups than colours, a band would only mislead.
    legend = [(name, rank[name] + 1) for name in names if name] if len(names) <= SERIES else []
    left, labels_end = _room_for(row_labels), _room_for(column_labels)
    top = labels_end + (BAND_HEIGHT + 4 if legend else 0)

    paths: dict[str, list[str]] = defaultdict(list)
    shades = np.clip(np.round(2 * scores[np.ix_(shown_rows, shown_columns)]), -DARKEST, DARKEST)
    for y, row in enumerate(shades):
        for x, shade in enumerate(row):
            name = "missing" if np.isnan(shade) else f"shade-{int(shade) + DARKEST}"
            paths[name].append(
                f"M{left + x * width} {top + y * ROW_HEIGHT}h{width - 1}v{ROW_HEIGHT - 1}h{1 - width}z"
            )
    bands, x = [], left
    for name, members in groupby(groups[column] for column in shown_columns) if legend else ():
        length = width * len(list(members))
        if name:
            bands.append(
                {
                    "series": rank[name] + 1,
                    "path": f"M{x} {labels_end}h{length - 1}v{BAND_HEIGHT}h{1 - length}z",
                }
            )
        x += length
    return {
        "rows": rows,
        "columns": columns,
        "heat_map": {
            "width": left + width * len(shown_columns),
            "height": top + ROW_HEIGHT * len(shown_rows),
            "paths": {name: "".join(parts) for name, parts in paths.items()},
            "bands": bands,
            "legend": legend,
            "shades": range(2 * DARKEST + 1),
            "row_labels": [
                _label(text, left - 6, top + y * ROW_HEIGHT + 11) for y, text in enumerate(row_labels)
            ],
            "column_labels": [
                _label(text, left + x * width + width // 2 + 3, labels_end - 5)
                for x, text in enumerate(column_labels)
            ],
        },
    }


def _room_for(labels: list[str]) -> int:
    return 16 + round(LETTER_WIDTH * min(LONGEST_LABEL, max(map(len, labels), default=0)))


def _label(text: str, x: int, y: int) -> dict[str, Any]:
    short = text if len(text) <= LONGEST_LABEL else text[: LONGEST_LABEL - 1] + "…"
    return {"text": text, "short": short, "x": x, "y": y}
