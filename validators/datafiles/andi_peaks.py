"""Reads the peaks of an ANDI file's scans, some megabytes at a time."""

from collections.abc import Iterable, Iterator
from typing import IO

import numpy as np
from numpy.typing import NDArray

from validators.datafiles.facts import Damage
from validators.datafiles.readers.andi import LONGEST_HEADER
from validators.datafiles.readers.netcdf import Header, HeaderIncomplete, Variable

Values = NDArray[np.float64]
_POINTS_AT_ONCE = 500_000
_MOST_POINTS_IN_A_SCAN = 10_000_000


def read_andi_peaks(stream: IO[bytes], positions: Iterable[int]) -> Iterator[tuple[int, Values, Values]]:
    """As `read_peaks`. The stream must be able to seek."""
    try:
        variables = Header(stream.read(LONGEST_HEADER)).variables
        index, masses, heights = (
            variables[name] for name in ("scan_index", "mass_values", "intensity_values")
        )
    except (KeyError, HeaderIncomplete):
        raise Damage("It holds no peaks.") from None
    # Programs that cut a run down leave `point_count` as it was, so the index alone tells a scan's points.
    total = min(masses.count, heights.count)
    starts = np.clip(np.nan_to_num(_values(stream, index, 0, index.count)), 0, total).astype(int)
    borders, held, arrays = [*starts.tolist(), total], range(0), [np.empty(0), np.empty(0)]
    for position in sorted(at for at in positions if 0 < at < len(borders)):
        start, stop = borders[position - 1], max(borders[position - 1 : position + 1])
        if stop - start > _MOST_POINTS_IN_A_SCAN:
            raise Damage(f"Spectrum {position:,} is too long to be read.")
        if start < held.start or stop > held.stop:
            held = range(start, min(max(stop, start + _POINTS_AT_ONCE), total))
            arrays = [_values(stream, variable, start, len(held)) for variable in (masses, heights)]
        part = slice(start - held.start, stop - held.start)
        yield position, arrays[0][part], arrays[1][part]


def _values(stream: IO[bytes], variable: Variable, start: int, count: int) -> Values:
    size = max((count - 1) * variable.stride + variable.width, 0) if count else 0
    stream.seek(variable.begin + start * variable.stride)
    if len(data := stream.read(size)) < size:
        raise Damage("It is cut short.")
    raw = np.ndarray((count,), ">" + variable.code.replace("c", "b"), data, strides=(variable.stride,))
    shift = variable.scaled(0)
    with np.errstate(invalid="ignore", over="ignore"):
        values: Values = raw.astype(float) * (variable.scaled(1) - shift) + shift
    return np.nan_to_num(values, posinf=0, neginf=0)
