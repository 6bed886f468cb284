"""A matrix of metabolites by samples, as both kinds show and export it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

Values = NDArray[np.float64]


@dataclass
class Levels:
    metabolites: list[str]
    samples: list[str]
    cells: list[list[str]]
    """One row per metabolite. A cell has the digits that were uploaded, and is empty without a level."""

    @cached_property
    def values(self) -> Values:
        """The cells as numbers, with NaN for a missing level."""
        rows = [np.array([cell or "nan" for cell in row], dtype=float) for row in self.cells]
        return np.array(rows).reshape(len(self.metabolites), len(self.samples))

    @property
    def missing_by_metabolite(self) -> list[int]:
        return [row.count("") for row in self.cells]

    @property
    def missing_by_sample(self) -> list[int]:
        return [int(count) for count in np.isnan(self.values).sum(axis=0)]

    def scores(self) -> Values:
        """How many standard deviations each level lies from its metabolite's mean.

        Intensities are compared on a log scale. A metabolite with a negative level is taken to be
        transformed already, and a zero counts as half of the metabolite's smallest positive level.
        """
        scaled = self.values.copy()
        for row in scaled:
            positive = row[row > 0]
            if positive.size and not (row < 0).any():
                row[:] = np.log(np.maximum(row, positive.min() / 2))
        mean, deviation = mean_and_deviation(scaled)
        varies = deviation > 1e-12
        return (scaled - mean[:, None]) / np.where(varies, deviation, np.inf)[:, None]


def order_by_likeness(scores: Values) -> list[int]:
    """The rows along their first principal component, so that those which vary together lie together."""
    filled = np.nan_to_num(scores)
    if not filled.any():
        return list(range(len(filled)))
    direction = filled[np.argmax(np.abs(filled).sum(axis=1))]
    for _ in range(20):
        direction = (filled @ direction) @ filled
        direction /= np.linalg.norm(direction)
    return [int(row) for row in np.argsort(-(filled @ direction), kind="stable")]


def mean_and_deviation(values: Values) -> tuple[Values, Values]:
    """Each row's mean and sample standard deviation, skipping NaN. NaN where a row has too few values."""
    counts = (~np.isnan(values)).sum(axis=1)
    with np.errstate(all="ignore"):
        mean = np.nansum(values, axis=1) / counts
        squares = np.nansum((values - mean[:, None]) ** 2, axis=1)
        return mean, np.where(counts > 1, np.sqrt(squares / (counts - 1)), np.nan)
