"""The numbers behind the plots of one table."""

from typing import Any

import numpy as np

from validators.quality.numbers import Array, figure, unit_columns
from validators.quality.profiles import Profiles

RSD_STEP, RSD_BINS = 5, 21
MISSING_BINS = 10
LARGEST_MAP = 96


def plot_data(profiles: Profiles) -> dict[str, Any]:
    rsd = profiles.qc_rsd[~np.isnan(profiles.qc_rsd)]
    lacking = 1 - profiles.present[:, profiles.alike].mean(axis=1) if profiles.alike else np.empty(0)
    return {
        "qc_rsd": np.bincount(
            np.minimum(rsd // RSD_STEP, RSD_BINS - 1).astype(int), minlength=RSD_BINS
        ).tolist(),
        "missing": np.histogram(lacking, MISSING_BINS, (0, 1))[0].tolist(),
        **_correlations(profiles),
    }


def principal_components(profiles: Profiles) -> tuple[Array, list[float]]:
    """Two coordinates for each assay, and the share of the variance along each axis.

    Samples and pooled QCs set the axes, and other assays are projected. Blanks would else take the first.
    """
    alike, coordinates = profiles.alike, np.full((len(profiles.counts), 2), np.nan)
    if len(alike) < 3 or len(profiles.scores) < 2:
        return coordinates, []
    products = profiles.products[:, alike] - profiles.products[np.ix_(alike, alike)].mean(axis=0)
    products -= products.mean(axis=1, keepdims=True)
    variances, axes = np.linalg.eigh(products[alike])
    if variances[-2] < 1e-9:
        return coordinates, []
    axes = axes[:, :-3:-1]
    # The sign of an axis is arbitrary, and must not flip with an edit.
    axes *= np.sign(axes[np.abs(axes).argmax(axis=0), [0, 1]])
    coordinates[profiles.measured] = (products @ axes / np.sqrt(variances[:-3:-1] / len(profiles.scores)))[
        profiles.measured
    ]
    return coordinates, (variances[:-3:-1] / variances.sum()).tolist()


def _correlations(profiles: Profiles) -> dict[str, Any]:
    """Assays of one group lie together. In a large study, a cell is the mean of some neighbours."""
    assays = profiles.table.assays
    order = sorted(profiles.measured, key=lambda at: (assays[at].role, *assays[at].factors.values()))
    if len(order) < 2 or len(profiles.scores) < 3:
        return {"correlated": [], "correlations": []}
    blocks = np.array_split(np.array(order), min(len(order), LARGEST_MAP))
    scaled = unit_columns(profiles.scores)
    means = np.column_stack([scaled[:, block].mean(axis=1) for block in blocks])
    return {
        "correlated": [block.tolist() for block in blocks],
        "correlations": [[figure(value, 2) for value in row] for row in (means.T @ means).round(2).tolist()],
    }
