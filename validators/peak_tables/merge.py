"""Merges the tables of all replicates into one matrix of metabolites by replicates."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from validators.measurements.levels import Levels, Values, mean_and_deviation
from validators.peak_tables.alignment import Found, align_peaks
from validators.peak_tables.runs import Run

MOST_CELLS = 10_000_000


class TooLargeToMerge(ValueError):
    """Tables that share few names make a matrix that grows with the square of their number."""


class Metabolite(NamedTuple):
    name: str
    time: str
    """The median peak's, as its table writes it."""
    ion: str
    seconds: float


class Spread(NamedTuple):
    """For each metabolite, how the technical replicates of one biological sample agree."""

    sample: str
    columns: list[int]
    mean: Values
    variation: Values
    """The coefficient of variation, in per cent. NaN with fewer than two values or a mean of zero."""


@dataclass(slots=True)
class Merged:
    metabolites: list[Metabolite]
    levels: Levels

    def spreads(self, samples: Mapping[str, str]) -> list[Spread]:
        """`samples` gives each replicate's biological sample. One that it lacks stands alone."""
        columns: dict[str, list[int]] = defaultdict(list)
        for column, replicate in enumerate(self.levels.samples):
            columns[samples.get(replicate) or replicate].append(column)
        spreads = []
        for sample, members in columns.items():
            mean, deviation = mean_and_deviation(self.levels.values[:, members])
            with np.errstate(all="ignore"):
                variation = np.where(mean != 0, 100 * deviation / np.abs(mean), np.nan)
            spreads.append(Spread(sample, members, mean, variation))
        return spreads


def merge(runs: Sequence[Run]) -> Merged:
    """Every readable peak lands in exactly one cell. The rows are in order of retention time."""
    units, clusters = Counter(run.seconds_per_unit for run in runs), align_peaks(runs).rows
    if len(clusters) * len(runs) > MOST_CELLS:
        raise TooLargeToMerge(
            f"The {len(runs):,} tables have {len(clusters):,} different peaks, which is more than "
            f"the {MOST_CELLS:,} cells of a merged matrix hold."
        )
    rows = []
    for cluster in clusters:
        cells = [""] * len(runs)
        for found in cluster:
            cells[found.run] = found.peak.value or ""
        rows.append((_metabolite(cluster, runs, units.most_common(1)[0][0]), cells))
    rows.sort(key=lambda row: (row[0].seconds, row[0].name))
    metabolites = [metabolite for metabolite, _ in rows]
    names = Counter(metabolite.name for metabolite in metabolites)
    labels = [m.name if names[m.name] == 1 else f"{m.name} ({m.time}, m/z {m.ion})" for m in metabolites]
    return Merged(metabolites, Levels(labels, [run.name for run in runs], [cells for _, cells in rows]))


def _metabolite(cluster: list[Found], runs: Sequence[Run], unit: int) -> Metabolite:
    in_unit = [found for found in cluster if runs[found.run].seconds_per_unit == unit]
    choices = in_unit or cluster
    seconds, _, peak, _ = choices[(len(choices) - 1) // 2]
    time = peak.time if in_unit and peak.time else f"{seconds / unit:.6g}"
    return Metabolite(peak.name, time, peak.ion or "", seconds)
