"""Total ion chromatograms on shared axes, so that a weak or short run stands out."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from statistics import median
from typing import NamedTuple

from submissions.core.ticks import ticks

Points = Sequence[Sequence[float]]

LEFT, RIGHT, TOP, BOTTOM = 64, 884, 14, 296
COLOURS = 8
# How far from the median of the runs a run must be to be pointed out.
SIGNAL_FACTOR = 4
SHORT_FRACTION = 0.75
FEWEST_TO_COMPARE = 3


class Tick(NamedTuple):
    position: int
    label: str


@dataclass(frozen=True)
class Trace:
    path: str
    points: str
    series: int
    minutes: float
    relative_signal: float | None
    """The area under the trace, over the median area of all traces."""
    remark: str


@dataclass(frozen=True)
class Overlay:
    traces: list[Trace]
    x_ticks: list[Tick]
    y_ticks: list[Tick]
    left = LEFT
    right = RIGHT
    bottom = BOTTOM


def overlay(chromatograms: Mapping[str, Points]) -> Overlay | None:
    """Lay out pairs of seconds and intensity, given by file path. Runs that stand out come first."""
    usable = {
        path: [(time / 60, signal) for time, signal in points if 0 <= time < 1e30 and 0 <= signal < 1e30]
        for path, points in chromatograms.items()
    }
    runs = {path: points for path, points in usable.items() if len(points) > 1}
    if not runs:
        return None
    ends = {path: max(time for time, _ in points) for path, points in runs.items()}
    areas = {path: _area(points) for path, points in runs.items()}
    usual_end, usual_area = median(ends.values()), median(areas.values())
    longest = max(max(ends.values()), 1e-3)
    highest = max(1e-3, *(signal for points in runs.values() for _, signal in points))

    def x(time: float) -> float:
        return LEFT + (RIGHT - LEFT) * time / longest

    def y(signal: float) -> float:
        return BOTTOM - (BOTTOM - TOP) * signal / highest

    traces = []
    for number, (path, points) in enumerate(runs.items()):
        relative = areas[path] / usual_area if usual_area else None
        remark = _remark(relative, ends[path], usual_end) if len(runs) >= FEWEST_TO_COMPARE else ""
        line = " ".join(f"{x(time):.1f},{y(signal):.1f}" for time, signal in points)
        traces.append(Trace(path, line, number % COLOURS + 1, ends[path], relative, remark))
    return Overlay(
        sorted(traces, key=lambda trace: not trace.remark),
        [Tick(round(x(value)), f"{value:g}") for value in ticks(0, longest, 10)],
        [Tick(round(y(value)), f"{value:.2g}".replace("e+0", "e")) for value in ticks(0, highest, 5)],
    )


def _area(points: Points) -> float:
    return sum(abs(b[0] - a[0]) * (a[1] + b[1]) / 2 for a, b in pairwise(points))


def _remark(relative_signal: float | None, end: float, usual_end: float) -> str:
    if end < SHORT_FRACTION * usual_end:
        return "Ends early"
    if relative_signal is None or 1 / SIGNAL_FACTOR <= relative_signal <= SIGNAL_FACTOR:
        return ""
    return "Weak signal" if relative_signal < 1 else "Strong signal"
