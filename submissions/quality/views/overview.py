"""The Quality page: findings, and the plots of one table."""

from typing import Any

import numpy as np
from django.core.paginator import Paginator
from django.http import HttpResponse

from submissions.quality.charts import Chart, raster
from submissions.quality.colours import Colours
from submissions.quality.export import mzqc_response
from submissions.quality.figures import Json
from submissions.quality.models import Summary
from submissions.quality.views.findings import finding_groups
from submissions.quality.views.scope import Scope
from validators.quality.controls import HIGHEST_RSD
from validators.quality.plots import MISSING_BINS, RSD_STEP
from validators.quality.raw_runs import WITH_SCANS
from validators.quality.summary import table_summary

ROWS_PER_PAGE = 50


def overview(scope: Scope) -> HttpResponse:
    figures, findings = scope.figures, scope.figures.findings
    context = finding_groups(scope, findings) | {
        "summary": Summary.objects.filter(version=figures.version).first(),
        "runs_url": scope.url("runs"),
        "has_chromatograms": any(run["reader"] in WITH_SCANS for run in figures.result["runs"]),
        "mzqc_url": scope.url("mzqc"),
        "shown_rule": scope.request.GET.get("rule"),
    }
    if figures.result["tables"]:
        number = scope.number("table")
        table = figures.table(number)
        marked = {
            one["column"] for one in findings if one["severity"] == "warning" and one["file"] == table["file"]
        }
        assays = [
            assay | {"url": scope.url("assay", number, at), "is_marked": assay["name"] in marked}
            for at, assay in enumerate(table["by_assay"], 1)
        ]
        colours = Colours(assays, scope.request.GET.get("colour", ""))
        context |= {
            "number": number,
            "table": table,
            "table_summary": table_summary(table),
            "colours": colours,
            "charts": [
                chart for draw in _CHARTS if table["checked"] and (chart := draw(table, assays, colours))
            ],
            "correlation": _correlation(table, colours),
            "features_url": scope.url("features", number),
            "page": Paginator(assays, ROWS_PER_PAGE).get_page(scope.request.GET.get("page")),
        }
    return scope.render("overview", "Quality", **context)


def mzqc(scope: Scope) -> HttpResponse:
    return mzqc_response(scope.figures)


def scatter(
    labels: tuple[str, str, str],
    assays: list[Json],
    colours: Colours,
    places: list[Any],
    *,
    from_zero: bool = False,
    reach: tuple[float, ...] = (),
) -> Chart | None:
    """`places` has a pair of numbers for each assay. One with a None is left out."""
    shown = {at: place for at, place in enumerate(places) if None not in place}
    if not shown:
        return None
    chart = Chart(
        *labels, reach or (x for x, _ in shown.values()), [*(y for _, y in shown.values()), *[0] * from_zero]
    )
    for at, (x, y) in shown.items():
        assay, series = assays[at], colours.series(at)
        label = f"{assay['name']}, {colours.groups[at]}"
        chart.add_point(x, y, series, label, assay["url"], is_marked=assay.get("is_marked", False))
    return chart


def in_order(assays: list[Json]) -> tuple[str, list[float | None]]:
    """The label of the axis, and each assay's place on it."""
    orders = [assay["injection_order"] for assay in assays]
    if sum(order is not None for order in orders) > 1:
        return "Injection order", orders
    return "Column of the table (no injection order is given)", list(range(1, len(assays) + 1))


def _pca(table: Json, assays: list[Json], colours: Colours) -> Chart | None:
    if not (shares := table["plots"]["variance"]):
        return None
    labels = ("Principal components", f"PC 1 ({shares[0]:.0%})", f"PC 2 ({shares[1]:.0%})")
    return scatter(labels, assays, colours, [assay["pca"] for assay in assays])


def _signal(table: Json, assays: list[Json], colours: Colours) -> Chart | None:
    label, orders = in_order(assays)
    places = list(zip(orders, (assay["signal"] for assay in assays), strict=True))
    return scatter(
        ("Signal of each assay", label, "Median level ÷ usual level"), assays, colours, places, from_zero=True
    )


def _missing_by_assay(table: Json, assays: list[Json], colours: Colours) -> Chart | None:
    label, orders = in_order(assays)
    places = list(zip(orders, (100 * (1 - one["levels"] / table["features"]) for one in assays), strict=True))
    return scatter(
        ("Missing values of each assay", label, "Missing (%)"), assays, colours, places, from_zero=True
    )


def _histogram(
    title: str, label: str, counts: list[int], step: float, limit: float, *, is_open: bool
) -> Chart | None:
    if not any(counts):
        return None
    chart = Chart(title, label, "Features", [0, step * len(counts)], [0, *counts])
    chart.y_ticks = [(y, text) for y, text in chart.y_ticks if "." not in text or "k" in text]
    for at, count in enumerate(counts):
        span = (
            f"{at * step:g}% or more"
            if is_open and at == len(counts) - 1
            else f"{at * step:g} to {(at + 1) * step:g}%"
        )
        chart.add_bar(at * step, (at + 1) * step, count, 8 if at * step < limit else 2, f"{span}: {count:,}")
    return chart


def _rsd(table: Json, assays: list[Json], colours: Colours) -> Chart | None:
    counts = table["plots"]["qc_rsd"]
    return _histogram(
        "QC RSD of each feature", "RSD in the pooled QCs (%)", counts, RSD_STEP, HIGHEST_RSD, is_open=True
    )


def _missing_by_feature(table: Json, assays: list[Json], colours: Colours) -> Chart | None:
    label, counts = "Samples and QCs without a level (%)", table["plots"]["missing"]
    return _histogram("Missing values of each feature", label, counts, 100 / MISSING_BINS, 100, is_open=False)


_CHARTS = (_pca, _signal, _rsd, _missing_by_assay, _missing_by_feature)


def _correlation(table: Json, colours: Colours) -> Json | None:
    blocks = table["plots"].get("correlated")
    if not blocks:
        return None
    bands = [
        {
            "at": at,
            "series": colours.series(block[0]),
            "label": ", ".join(table["by_assay"][n]["name"] for n in block[:3]),
        }
        for at, block in enumerate(blocks)
    ]
    thickness = len(blocks) / 24
    layout = {
        "bands": bands,
        "thickness": thickness,
        "start": -1.3 * thickness,
        "side": len(blocks) + 1.3 * thickness,
    }
    return raster((np.array(table["plots"]["correlations"], dtype=float) + 1) / 2) | layout
