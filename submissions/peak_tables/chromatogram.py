"""Lays out a total ion chromatogram, with a table's peaks marked on it."""

import math
from bisect import bisect_left
from collections.abc import Sequence
from typing import Any

from submissions.core.ticks import short, ticks
from validators.datafiles.facts import Scan
from validators.datafiles.index import chromatogram
from validators.peak_tables.peaks import Peak

LEFT, RIGHT, TOP, BOTTOM = 56, 884, 24, 268
NUMBER_WIDTH, NUMBER_HEIGHT = 8, 13


def plot(
    scans: Sequence[Scan], peaks: Sequence[tuple[int, Peak]], seconds_per_unit: int
) -> dict[str, Any] | None:
    """`peaks` come with the number that labels each. Time is in the table's unit. None without a trace."""
    points = chromatogram(scans, points=1600)
    trace = [
        (seconds / seconds_per_unit, height) for seconds, height in points if math.isfinite(seconds + height)
    ]
    if len(trace) < 2 or trace[0][0] == trace[-1][0]:
        return None
    times = [time for time, _ in trace]
    start, span, highest = times[0], times[-1] - times[0], max(1.0, *(height for _, height in trace))

    def x_of(time: float) -> float:
        return round(LEFT + (RIGHT - LEFT) * (time - start) / span, 1)

    def y_of(height: float) -> float:
        return round(BOTTOM - (BOTTOM - TOP) * max(0, height) / highest, 1)

    marks: list[dict[str, Any]] = []
    for number, peak in peaks:
        if peak.time and start <= (time := float(peak.time)) <= times[-1]:
            after = bisect_left(times, time)
            y = y_of(max(height for _, height in trace[max(0, after - 1) : after + 1]))
            marks.append({"number": number, "peak": peak, "x": x_of(time), "y": y})
    _label_tallest(marks)
    return {
        "line": " ".join(f"{x_of(time)},{y_of(height)}" for time, height in trace),
        "marks": marks,
        "x_ticks": [(x_of(tick), f"{tick:g}") for tick in ticks(start, times[-1], 10)],
        "y_ticks": [(y_of(tick), short(tick)) for tick in ticks(0, highest, 5)],
    }


def _label_tallest(marks: list[dict[str, Any]]) -> None:
    """Where numbers would overlap, the taller peak keeps its own."""
    labelled: list[dict[str, Any]] = []
    for mark in sorted(marks, key=lambda mark: mark["y"]):
        room = NUMBER_WIDTH * len(str(mark["number"])) + 3
        if all(
            abs(mark["x"] - other["x"]) > room or mark["y"] - other["y"] > NUMBER_HEIGHT for other in labelled
        ):
            mark["is_labelled"] = True
            labelled.append(mark)
