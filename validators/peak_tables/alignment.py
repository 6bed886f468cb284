"""Finds which peaks of different runs are the same compound."""

import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import groupby
from statistics import median
from typing import Any, NamedTuple

from validators.peak_tables.peaks import Peak
from validators.peak_tables.runs import Run

# How far apart peaks of one name and ion may lie, once each run's shift is taken out.
DRIFT_SECONDS = 12.0
# For a named compound that no run has twice. Beyond it, they are different derivatives.
NAMED_DRIFT_SECONDS = 30.0
LARGEST_SHIFT_SECONDS = 60.0
FEWEST_ANCHORS, ANCHORS_USED = 3, 7
ROWS_TRIED = 4
_UNNAMED = re.compile(r"(?:unknown|unidentified|unk|n/?a|peak|\?+|-+)", re.IGNORECASE)


class Found(NamedTuple):
    seconds: float
    run: int
    peak: Peak
    corrected: float
    """The time without its run's shift."""


@dataclass
class Alignment:
    rows: list[list[Found]] = field(default_factory=list)
    doubts: list[tuple[Found, str]] = field(default_factory=list)


def align_peaks(runs: Sequence[Run]) -> Alignment:
    """Each readable peak is in one row, with at most one peak of each other run. Their order is kept."""
    groups: dict[tuple[str, int], list[Found]] = defaultdict(list)
    for number, run in enumerate(runs):
        for peak in run.table.peaks:
            if peak.name and peak.time and peak.ion and peak.value:
                # An absurd time in minutes overflows in seconds, and no gap lies between two infinities.
                seconds = max(-1e300, min(float(peak.time) * run.seconds_per_unit, 1e300))
                groups[peak.name.casefold(), round(float(peak.ion))].append(
                    Found(seconds, number, peak, seconds)
                )
    anchors, alignment = (
        _anchors([group for group in groups.values() if _is_one_compound(group)]),
        Alignment(),
    )
    for group in groups.values():
        peaks = [one._replace(corrected=one.seconds - _shift(anchors[one.run], one.seconds)) for one in group]
        _align_group(sorted(peaks, key=lambda one: (one.run, one.seconds)), runs, alignment)
    return alignment


def _is_one_compound(group: list[Found]) -> bool:
    return len({one.run for one in group}) == len(group) and not _UNNAMED.fullmatch(group[0].peak.name)


def _anchors(compounds: list[list[Found]]) -> dict[int, list[tuple[float, float]]]:
    """For each run, the time of each compound that other runs have too, and how much later than theirs."""
    anchors = defaultdict(list)
    for group in (group for group in compounds if len(group) > 1):
        usual = median(one.seconds for one in group)
        for one in group:
            if abs(one.seconds - usual) <= LARGEST_SHIFT_SECONDS:
                anchors[one.run].append((one.seconds, one.seconds - usual))
    return defaultdict(list, {run: sorted(found) for run, found in anchors.items()})


def _shift(anchors: list[tuple[float, float]], seconds: float) -> float:
    if len(anchors) < FEWEST_ANCHORS:
        return 0
    start = max(0, min(bisect_left(anchors, (seconds,)) - ANCHORS_USED // 2, len(anchors) - ANCHORS_USED))
    return median(shift for _, shift in anchors[start : start + ANCHORS_USED])


def _align_group(peaks: list[Found], runs: Sequence[Run], alignment: Alignment) -> None:
    """Adds one run after the other to the rows so far."""
    is_one = _is_one_compound(peaks)
    rows: list[list[Found]] = []
    for _, of_run in groupby(peaks, key=lambda one: one.run):
        # The latest run is the best guide where times drift on.
        rows.sort(key=lambda row: row[-1].corrected)
        times, own = [row[-1].corrected for row in rows], list(of_run)
        matches = _match_in_order(times, own, NAMED_DRIFT_SECONDS if is_one else DRIFT_SECONDS)
        for index, one in enumerate(own):
            if doubt := _doubt(one, matches.get(index), times, rows, runs, is_one):
                alignment.doubts.append((one, doubt))
        for index, one in enumerate(own):
            if index in matches:
                rows[matches[index]].append(one)
            else:
                rows.append([one])
    alignment.rows += (sorted(row) for row in rows)


def _match_in_order(times: list[float], peaks: list[Found], furthest: float) -> dict[int, int]:
    """The row of each peak that has one: as many and as near as can be, with no two pairs crossing."""
    # The best score so far for each last row used, with its pairs as a linked list.
    best: dict[int, tuple[float, Any]] = {-1: (0.0, None)}
    for index, one in enumerate(peaks):
        # Peaks at one and the same time are dealt out in turn.
        nearest = max(bisect_left(times, one.corrected), max(best) - ROWS_TRIED + 2)
        tried = range(max(0, nearest - ROWS_TRIED), min(len(times), nearest + ROWS_TRIED))
        extended = {}
        for row in tried:
            earlier = [state for last, state in best.items() if last < row]
            if earlier and (gap := abs(times[row] - one.corrected)) <= furthest:
                score, pairs = max(earlier, key=lambda state: state[0])
                extended[row] = (score + 1.01 - gap / furthest, (index, row, pairs))
        best |= {row: state for row, state in extended.items() if state[0] > best.get(row, (0, None))[0]}
        if passed := [last for last in best if last < tried.start]:
            kept = max(passed, key=lambda last: best[last][0])
            best = {last: state for last, state in best.items() if last >= tried.start or last == kept}
    matches, pairs = {}, max(best.values(), key=lambda state: state[0])[1]
    while pairs:
        index, matches[index], pairs = pairs
    return matches


def _doubt(
    one: Found,
    row: int | None,
    times: list[float],
    rows: list[list[Found]],
    runs: Sequence[Run],
    is_one: bool,
) -> str | None:
    def gap(index: int) -> float:
        return abs(times[index] - one.corrected)

    def named(index: int) -> str:
        return f"the peak at {rows[index][-1].peak.time} in {runs[rows[index][-1].run].name}"

    if row is None:
        if not (is_one and times):
            return None
        other = min(range(len(times)), key=gap)
        return f"It lies {gap(other):.0f} s from {named(other)}, so it gets a row of its own."
    if gap(row) > DRIFT_SECONDS:
        return f"It is merged with {named(row)}, although they lie {gap(row):.0f} s apart."
    for other in (row - 1, row + 1):
        if 0 <= other < len(times) and gap(other) <= DRIFT_SECONDS and gap(other) < 2 * gap(row):
            return f"It is merged with {named(row)}, but could also be {named(other)}."
    return None
