"""The pages of one assay, of a table's features, and of one feature."""

import math
from collections import defaultdict
from itertools import chain, islice, zip_longest

from django.core.paginator import Paginator
from django.http import HttpResponse

from submissions.quality.charts import Chart
from submissions.quality.colours import Colours
from submissions.quality.figures import Feature, Json, item_at, read_trace
from submissions.quality.views.findings import finding_groups
from submissions.quality.views.overview import ROWS_PER_PAGE, in_order, scatter
from submissions.quality.views.scope import Scope
from validators.quality.extraction import NARROW, WIDE
from validators.tables.values import parse_number

MOST_TRACES = 24
SORTS = {"": "As in the table", "qc_rsd": "Highest QC RSD first", "missing": "Most missing first"}
_MZ_SEARCHED = 0.01
# Spreads the points of one group sideways, evenly and always alike.
_GOLDEN_RATIO = 0.618


def assay(scope: Scope, table: int, number: int) -> HttpResponse:
    figures = scope.figures.table(table)
    shown = item_at(figures["by_assay"], number)
    own = [
        one
        for one in scope.figures.findings
        if (one["file"], one["column"]) == (figures["file"], shown["name"])
    ]
    runs = [(path, scope.url("run", path=path)) for path in shown["raw"]]
    context = finding_groups(scope, own) | {"assay": shown, "table": figures, "runs": runs}
    context["described"] = [*shown["factors"].items(), *shown["traits"].items()]
    return scope.render("assay", shown["name"], **context)


def features(scope: Scope, table: int) -> HttpResponse:
    text, sort = (scope.request.GET.get(name, "").strip() for name in ("q", "sort"))
    words, mz = text.casefold(), parse_number(text) or math.inf
    found = [
        one
        for one in scope.figures.features(table)
        if words in one.name.casefold() or (one.mz and abs(one.mz - mz) <= _MZ_SEARCHED)
    ]
    if sort and sort in SORTS:
        found.sort(key=lambda one: -(getattr(one, sort) or 0))
    page = Paginator(found, ROWS_PER_PAGE).get_page(scope.request.GET.get("page"))
    rows = [(one, scope.url("feature", table, one.number)) for one in page]
    context = {"table": scope.figures.table(table), "page": page, "rows": rows, "text": text, "sort": sort}
    return scope.render("features", "Features", sorts=SORTS, **context)


def feature(scope: Scope, table: int, number: int) -> HttpResponse:
    figures, shown = scope.figures.table(table), item_at(scope.figures.features(table), number)
    assays = [one | {"url": scope.url("assay", table, at)} for at, one in enumerate(figures["by_assay"], 1)]
    colours = Colours(assays, scope.request.GET.get("colour", ""))
    levels = [
        level if level and math.isfinite(level) else None
        for level in scope.figures.levels(table, shown).tolist()
    ]
    sideways = [colours.series(at) - 1.25 + at * _GOLDEN_RATIO % 1 / 2 for at in range(len(assays))]
    by_group = scatter(
        ("Levels by group", colours.column, "Level"),
        assays,
        colours,
        list(zip(sideways, levels, strict=True)),
        from_zero=True,
        reach=(-0.5, len(colours.legend) - 0.5),
    )
    if by_group:
        by_group.name_columns(list(colours.legend))
    label, orders = in_order(assays)
    places = list(zip(orders, levels, strict=True))
    over_time = scatter(("Levels in order", label, "Level"), assays, colours, places, from_zero=True)
    context = {
        "feature": shown,
        "table": figures,
        "colours": colours,
        "charts": list(filter(None, (by_group, over_time))),
        "traces": _chromatograms(scope, table, figures, shown, colours),
        "features_url": scope.url("features", table),
    }
    return scope.render("feature", shown.name, **context)


def _chromatograms(scope: Scope, table: int, figures: Json, shown: Feature, colours: Colours) -> Chart | None:
    """Of some runs from each group."""
    by_group = defaultdict(list)
    for run in scope.figures.traced(table) if shown.target >= 0 else ():
        by_group[colours.groups[run[0]]].append(run)
    is_narrow, lines = figures["raw_files"]["tolerance"] == "narrow", []
    for at, blob, size in islice(filter(None, chain(*zip_longest(*by_group.values()))), MOST_TRACES):
        seconds, trace = read_trace(blob, size, shown.target, NARROW if is_narrow else WIDE)
        drawn = zip((seconds / 60 + (shown.minutes or 0)).tolist(), trace.tolist(), strict=True)
        lines.append((at, [pair for pair in drawn if math.isfinite(pair[1])]))
    points = [pair for _, pairs in lines for pair in pairs]
    if not points:
        return None
    window = f"m/z {shown.mz:.4f} ± {'25 ppm' if is_narrow else 0.35}"
    title = f"Extracted ion chromatograms of {len(lines)} runs, at {window}"
    heights = [0, *(y for _, y in points)]
    chart = Chart(title, "Retention time (min)", "Intensity", (x for x, _ in points), heights, wide=True)
    for at, pairs in lines:
        chart.add_line(pairs, colours.series(at), figures["by_assay"][at]["name"])
    return chart
