"""Arithmetic on matrices with gaps. NumPy's own `nanmedian` loops over rows, and warns of empty ones."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
_SD_PER_MAD = 1.4826


def medians(values: Array, axis: int = 0) -> Array:
    """Without NaN, and NaN where nothing else is left."""
    if not values.shape[axis]:
        return np.full(np.delete(values.shape, axis), np.nan)
    ordered, counts = np.sort(values, axis), np.sum(~np.isnan(values), axis, keepdims=True)
    low, high = (np.take_along_axis(ordered, np.maximum(at // 2, 0), axis) for at in (counts - 1, counts))
    return np.asarray(np.squeeze(low / 2 + high / 2, axis))


def median(values: Array) -> float:
    return float(medians(np.ravel(values)))


def deviation(values: Array) -> float:
    """A standard deviation that outliers do not move."""
    return _SD_PER_MAD * median(np.abs(values - median(values)))


def ranks(values: Array) -> Array:
    """Equal values share their mean rank."""
    _, inverse, counts = np.unique(values, return_inverse=True, return_counts=True)
    return np.asarray((np.cumsum(counts) - (counts - 1) / 2)[inverse])


def unit_columns(values: Array) -> Array:
    """Centred and of length 1, so that their products are correlations. A constant column becomes zeros."""
    centred = values - values.mean(axis=0)
    lengths = np.linalg.norm(centred, axis=0)
    return np.asarray(centred / np.where(lengths > 1e-9, lengths, np.inf))


def spearman(first: Array, second: Array) -> float:
    both = ~(np.isnan(first) | np.isnan(second))
    if both.sum() < 3:
        return 0.0
    return float(unit_columns(ranks(first[both])) @ unit_columns(ranks(second[both])))


def figure(value: float, digits: int = 4) -> float | None:
    """For JSON, which has no NaN."""
    return float(f"{value:.{digits}g}") if np.isfinite(value) else None
