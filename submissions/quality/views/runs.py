"""The raw files: all chromatograms together, and one run with its scans, its NMR spectrum or its images."""

from collections.abc import Callable, Sequence
from itertools import groupby
from typing import Any

import numpy as np
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.views.decorators.http import require_safe

from submissions.core.refusals import Conflict
from submissions.quality.charts import Chart, raster
from submissions.quality.figures import Json, item_at, stored_json
from submissions.quality.scans import StoredRun, public_scan
from submissions.quality.views.scope import Scope
from submissions.review.overlay import overlay
from validators.datafiles.external.images import HALF_WINDOW
from validators.datafiles.facts import Scan
from validators.datafiles.index import chromatogram
from validators.quality.raw_runs import IMAGE, NMR
from validators.tables.values import parse_number

RUNS_PER_PAGE = 48
_STRETCHES = 120
_POINTS_DRAWN = 2000


def runs(scope: Scope) -> HttpResponse:
    figures = scope.figures
    page = Paginator(figures.result["runs"] * figures.is_current, RUNS_PER_PAGE).get_page(
        scope.request.GET.get("page")
    )
    traces = {one["path"]: chromatogram(StoredRun(figures, one["path"]).scans, 400) for one in page}
    plot = overlay(traces)
    others = [one for one in page if len(traces[one["path"]]) < 2]
    return scope.render("runs", "Raw files", page=page, plot=plot, others=others, run_url=scope.url("run"))


def run(scope: Scope) -> HttpResponse:
    stored = StoredRun(scope.figures, scope.request.GET.get("path", ""))
    pictures = stored_json(stored.picture) if stored.picture and stored.reader != "folder" else []
    context: dict[str, Any] = {"run": stored, "runs_url": scope.url("runs")}
    if stored.scans:
        context |= _with_scans(scope, stored)
    elif pictures and stored.reader in NMR:
        context |= _nmr(scope, pictures[0])
    elif pictures and stored.reader == IMAGE:
        context |= _image(scope, pictures)
    return scope.render("run", stored.path, **context)


@require_safe
def scan_by_usi(request: HttpRequest) -> HttpResponse:
    stored, scan = public_scan(request.GET.get("usi", ""))
    return redirect(
        Scope(request, stored.figures, True).url("run", path=stored.path, scan=stored.lookup.number_of(scan))
    )


def _with_scans(scope: Scope, stored: StoredRun) -> Json:
    def address(scan: Scan) -> str:
        return scope.url("run", path=stored.path, scan=stored.lookup.number_of(scan))

    asked, scans = scope.request.GET.get("scan", "").strip(), stored.scans
    scan = next(iter(stored.lookup.find(asked)), None) if asked else None
    context: Json = {"asked": asked, "scan": scan, "chart": _chromatogram(scans, scan, address)}
    if scan:
        context |= {"usi": stored.usi(scan), "is_public": bool(stored.figures.version.published_at)}
        context["previous"] = scan.position > 1 and address(scans[scan.position - 2])
        context["next"] = scan.position < len(scans) and address(scans[scan.position])
        try:
            masses, heights = stored.peaks(scan)
            context["plot"] = {
                "spectra": [{"label": f"scan {asked}", "mz": masses.tolist(), "intensity": heights.tolist()}]
            }
            context["problem"] = "" if len(masses) else "This scan has no peak that can be read."
        except Conflict as refusal:
            context["problem"] = str(refusal)
    return context


def _chromatogram(scans: Sequence[Scan], chosen: Scan | None, address: Callable[[Scan], str]) -> Chart | None:
    """Each stretch of it leads to its strongest scan."""
    points = [(seconds / 60, height) for seconds, height in chromatogram(scans, _POINTS_DRAWN)]
    if len(points) < 2 or points[0][0] == points[-1][0]:
        return None
    start, end = points[0][0], points[-1][0]
    heights = [0, *(height for _, height in points)]
    chart = Chart(
        "Total ion chromatogram",
        "Retention time (min)",
        "Total ion current",
        [start, end],
        heights,
        wide=True,
    )
    chart.add_line(points, 1, "")
    timed = sorted((scan for scan in scans if scan.seconds is not None), key=lambda scan: scan.seconds or 0)
    step = (end - start) / _STRETCHES
    for stretch, members in groupby(timed, lambda scan: ((scan.seconds or 0) / 60 - start) // step):
        best = max(members, key=lambda scan: (-scan.ms_level, scan.total_intensity or 0))
        label = f"The scan at {(best.seconds or 0) / 60:.2f} min"
        chart.add_link(start + stretch * step, start + (stretch + 1) * step, label, address(best))
    if chosen and chosen.seconds is not None:
        chart.add_link(chosen.seconds / 60, chosen.seconds / 60, "This scan", address(chosen), is_marked=True)
    return chart


def _nmr(scope: Scope, picture: Json) -> Json:
    shifts, heights = np.array(picture["x"]), np.array(picture["y"]) / 100
    low, high = (parse_number(scope.request.GET.get(name, "")) for name in ("from", "to"))
    low, high = sorted([shifts.min() if low is None else low, shifts.max() if high is None else high])
    inside = (shifts >= low) & (shifts <= high)
    chart = Chart(
        "NMR spectrum",
        "Chemical shift (ppm)",
        "Intensity (% of highest)",
        [low, high],
        heights[inside],
        wide=True,
    )
    chart.run_leftward()
    chart.add_line(zip(shifts[inside].tolist(), heights[inside].tolist(), strict=True), 1, "")
    return {"chart": chart, "how": picture["how"], "shifts": [f"{low:.2f}", f"{high:.2f}"]}


def _image(scope: Scope, pictures: list[Json]) -> Json:
    number = scope.number("ion")
    picture = item_at(pictures, number)
    cells = np.full(picture["shape"], np.nan)
    # A few hot pixels would else leave all others dark.
    cells.flat[np.array(picture["x"], int)] = np.array(picture["y"]) / (
        np.percentile(picture["y"], 99) or max(*picture["y"], 1)
    )
    labels = [
        f"m/z {one['mz']:.2f} ± {HALF_WINDOW}" if one["mz"] else "Total ion current" for one in pictures
    ]
    return {"image": raster(cells), "ions": labels, "ion": number, "ion_label": labels[number - 1]}
