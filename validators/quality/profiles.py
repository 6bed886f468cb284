"""A table's levels in the forms that the checks and the plots share."""

from functools import cached_property

import numpy as np

from validators.quality.model import LevelTable
from validators.quality.numbers import Array, median, medians
from validators.study.run_roles import POOLED_QC, SAMPLE

FEWEST_QCS = 3
_LARGEST_SCORE = 4
_LEVELS_SAMPLED = 100_000


class Profiles:
    def __init__(self, table: LevelTable) -> None:
        self.table = table
        self.present = (table.levels != 0) & ~np.isnan(table.levels)
        self.counts = self.present.sum(axis=0)
        self.measured = np.flatnonzero(self.counts).tolist()
        self.samples, self.qcs = (table.having(role, self.measured) for role in (SAMPLE, POOLED_QC))
        self.alike = sorted([*self.samples, *self.qcs]) or self.measured
        """The assays that hold the study's material, and so set what is usual."""
        some = table.levels[:: table.levels.size // _LEVELS_SAMPLED + 1, self.alike]
        some = some[(some != 0) & ~np.isnan(some)]
        low, middle, high = np.percentile(some, [1, 50, 99]) if some.size else (0, 0, 0)
        self.is_centred = bool(some.size and (some < 0).mean() > 0.1)
        self.is_logged = bool(len(table.features) >= 10 and middle > 3 and high < min(45, 5 * low))
        """Intensities span powers of ten, and their logarithms do not."""
        self._base = 10 if high < 12 else 2

    @property
    def has_ratios(self) -> bool:
        return not (self.is_centred or self.is_logged)

    @cached_property
    def logs(self) -> Array:
        """Natural logarithms, with NaN for what is missing. Levels that were centred stay as they are."""
        levels, logs = self.table.levels, np.empty(self.present.shape, np.float32)
        with np.errstate(all="ignore"):
            if self.has_ratios:
                np.log(levels, out=logs)
            else:
                np.multiply(levels, np.log(self._base) if self.is_logged else 1, out=logs)
        logs[~(self.present & np.isfinite(logs))] = np.nan
        return np.asarray(logs)

    @cached_property
    def usual(self) -> Array:
        return medians(self.logs[:, self.alike], 1)

    @cached_property
    def signal(self) -> Array:
        """For each assay, the logarithm of its level over the usual one, in the median feature."""
        return medians(self.logs - self.usual[:, None])

    @cached_property
    def scores(self) -> Array:
        """Each level in standard deviations of its feature, without the assay's overall strength.

        A missing level counts as its feature's lowest. Features that most assays lack are left out.
        """
        logs = self.logs[self.present[:, self.alike].mean(axis=1) >= 0.4 if self.alike else slice(0)]
        if not logs.size:
            return np.zeros((0, len(self.counts)), np.float32)
        # With few features, their median is as much the sample's biology as its dilution.
        logs -= np.nan_to_num(self.signal) * (len(logs) >= 10)
        np.copyto(logs, np.fmin.reduce(logs[:, self.alike], axis=1)[:, None], where=np.isnan(logs))
        logs -= medians(logs[:, self.alike], 1)[:, None]
        spread = logs[:, self.alike].std(axis=1)
        logs /= np.where(spread > 1e-6, spread, np.inf)[:, None]
        return np.asarray(np.clip(np.nan_to_num(logs, copy=False), -_LARGEST_SCORE, _LARGEST_SCORE, out=logs))

    @cached_property
    def products(self) -> Array:
        """Of each two assays' scores, for one feature on average. Distances and the PCA follow from these."""
        return np.asarray((self.scores.T @ self.scores).astype(float) / max(len(self.scores), 1))

    @cached_property
    def distances(self) -> Array:
        lengths = np.diag(self.products)
        return np.asarray(np.sqrt(np.maximum(lengths[:, None] + lengths - 2 * self.products, 0)))

    @cached_property
    def qc_rsd(self) -> Array:
        """Of each feature, in percent. NaN with fewer than three levels."""
        present = self.present[:, self.qcs]
        levels, counts = np.where(present, self.table.levels[:, self.qcs], 0), present.sum(axis=1)
        with np.errstate(all="ignore"):
            means = levels.sum(axis=1) / counts
            squares = (np.where(present, levels - means[:, None], 0) ** 2).sum(axis=1)
            rsd = 100 * np.sqrt(squares / (counts - 1)) / np.abs(means)
        return np.where((counts >= FEWEST_QCS) & np.isfinite(rsd), rsd, np.nan)

    @cached_property
    def qc_rsd_median(self) -> float:
        return median(self.qc_rsd)

    @cached_property
    def missing_share(self) -> float:
        """Among the samples and the pooled QCs. Blanks are meant to lack levels."""
        return 1 - float(self.present[:, self.alike].mean()) if self.alike else 1.0
