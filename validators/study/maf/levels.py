"""A MAF's levels as numbers, in one column for each sample or assay."""

from collections.abc import Iterable
from contextlib import suppress
from typing import NamedTuple

import numpy as np
import orjson
from numpy.typing import NDArray

from validators.study.maf.layout import holds_levels
from validators.study.maf.sheet import Maf
from validators.tables.extra_rows import remove_extra_rows
from validators.tables.table import Table
from validators.tables.tsv import load_row
from validators.tables.values import clean, parse_number


class MafLevels(NamedTuple):
    headings: list[str]
    row_numbers: list[int]
    numbers: NDArray[np.float64]
    """Rows by columns, with each column contiguous. NaN where a cell holds no number."""


def read_levels(table: Table) -> MafLevels | None:
    maf = Maf.read(table)
    return None if maf is None else levels_in(maf)


def levels_in(maf: Maf) -> MafLevels:
    """The numbers of a stored table are kept beside its text, so only edited rows are parsed again."""
    remove_extra_rows(maf.headed, maf.naming_columns)
    headings, row_numbers, source = maf.headed.headings, maf.headed.row_numbers, maf.lines.source
    columns = [index for index, heading in enumerate(headings) if holds_levels(heading)]
    first = columns[0] if columns else len(headings)
    stored = source.cached(
        f"numbers-1-{first}",
        lambda: _parsed(source.lines(0, len(source)), len(source), first, max(first, source.width)),
    )
    all_origins = maf.lines.origins()
    origins = np.array([-1 if (row := all_origins[n - 1]) is None else row for n in row_numbers], dtype=int)
    kept, edited = np.flatnonzero(origins >= 0), np.flatnonzero(origins < 0)
    if (
        len(kept)
        and not len(edited)
        and columns == list(range(first, source.width))
        and (np.diff(origins) == 1).all()
    ):
        return MafLevels([headings[at] for at in columns], row_numbers, stored[origins[0] : origins[-1] + 1])
    fresh = _parsed(maf.lines.text(row_numbers[i] - 1 for i in edited), len(edited), first, len(headings))
    numbers = np.full((len(row_numbers), len(columns)), np.nan, order="F")
    for place, column in enumerate(columns):
        if column - first < stored.shape[1]:
            numbers[kept, place] = stored[origins[kept], column - first]
        numbers[edited, place] = fresh[:, column - first]
    return MafLevels([headings[index] for index in columns], row_numbers, numbers)


def _parsed(lines: Iterable[bytes], height: int, first: int, stop: int) -> NDArray[np.float64]:
    numbers = np.full((height, stop - first), np.nan, order="F")
    for index, line in enumerate(lines):
        row = _plain_numbers(line, first) or _numbers(load_row(line)[first:stop])
        numbers[index, : len(row)] = row[: stop - first]
    return numbers


def _plain_numbers(line: bytes, first: int) -> list[float | None]:
    """Plain numbers are JSON, which is parsed three times as fast. Empty for any other line."""
    cells = b"".join(line[:-1].split(b"\t", first)[first:])
    if b'"' in line or cells.translate(None, b"0123456789.eE+-\t"):
        return []
    listed = b",%b," % cells.replace(b"\t", b",")
    if b",," in listed:
        listed = listed.replace(b",,", b",null,").replace(b",,", b",null,")
    try:
        return list(orjson.loads(b"[%b]" % listed[1:-1]))
    except orjson.JSONDecodeError:
        return []


def _numbers(cells: list[str]) -> NDArray[np.float64]:
    # Python also takes `1_000` and `inf` for numbers.
    with suppress(ValueError):
        row = np.array(["nan" if cell in ("", "NA") else cell for cell in cells], dtype=float)
        if "_" not in "".join(cells) and not np.isinf(row).any():
            return row
    return np.array([parse_number(clean(cell)) for cell in cells], dtype=float)
