"""Ion images of an imzML run, through pyimzML: one record for the total, and one for each strong ion."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

IONS = 24
LONGEST_SIDE = 160
HALF_WINDOW = 0.25
_PIXELS_SAMPLED = 200
_STEP = 0.05
_HIGHEST_MZ = 100_000


def read_image(path: Path) -> Iterator[tuple[dict[str, Any], Any, Any]]:
    """A record's first array numbers the pixels. In a large image, neighbouring pixels are averaged."""
    from pyimzml.ImzMLParser import ImzMLParser

    with ImzMLParser(str(path)) as run:
        places = np.array(run.coordinates)[:, :2]
        places -= places.min(axis=0)
        places //= places.max() // LONGEST_SIDE + 1
        width, height = places.max(axis=0) + 1
        pixels, ions = places[:, 1] * width + places[:, 0], _strongest_ions(run)
        sums = np.zeros((width * height, len(ions) + 1))
        for number, pixel in enumerate(pixels):
            masses, heights = run.getspectrum(number)
            running = np.concatenate([[0], np.cumsum(heights, dtype=float)])
            low, high = np.searchsorted(masses, [ions - HALF_WINDOW, ions + HALF_WINDOW])
            sums[pixel] += [running[-1], *(running[high] - running[low])]
    counts = np.bincount(pixels, minlength=len(sums))
    measured = np.flatnonzero(counts)
    for column, ion in enumerate([None, *ions.tolist()]):
        yield (
            {"mz": ion, "shape": [int(height), int(width)]},
            measured,
            sums[measured, column] / counts[measured],
        )


def _strongest_ions(run: Any) -> Any:
    totals = np.zeros(int(_HIGHEST_MZ / _STEP))
    for number in range(0, len(run.coordinates), len(run.coordinates) // _PIXELS_SAMPLED + 1):
        masses, heights = run.getspectrum(number)
        np.add.at(totals, np.clip(np.rint(masses / _STEP).astype(int), 0, len(totals) - 1), heights)
    ions, reach = list[float](), round(2 * HALF_WINDOW / _STEP)
    while len(ions) < IONS and totals[top := int(totals.argmax())] > 0:
        ions.append(round(top * _STEP, 2))
        totals[max(top - reach, 0) : top + reach + 1] = 0
    return np.array(sorted(ions))
