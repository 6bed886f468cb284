"""Edits to a table as JSON: what the grid sends, and what a table's history keeps. They count from 1."""

from bisect import bisect_left
from collections.abc import Callable, Iterable, Iterator, Mapping
from itertools import groupby, zip_longest
from typing import Any

from validators.tables.align import Pairs, align, width_of

Rows = list[list[str]]
Edit = Mapping[str, Any]
"""`op` is `set` with `cells`, or inserts or deletes `count` rows or columns `at` a place."""


def apply(
    rows: Rows, edits: Iterable[Edit], require_room: Callable[[int, int], None] = lambda *_: None
) -> Rows:
    """Changes `rows` in place. `require_room` hears the height and width before the table grows."""
    width = width_of(rows)
    for edit in edits:
        if edit["op"] == "set":
            height = max(len(rows), max((row for row, _, _ in edit["cells"]), default=0))
            width = max(width, max((column for _, column, _ in edit["cells"]), default=0))
            require_room(height, width)
            rows += ([] for _ in range(height - len(rows)))
            for row, column, text in edit["cells"]:
                cells = rows[row - 1]
                cells += [""] * (column - len(cells))
                cells[column - 1] = text
            continue
        start, count = edit["at"] - 1, edit["count"]
        if edit["op"] == "delete-rows":
            del rows[start : start + count]
        elif edit["op"] == "delete-columns":
            for cells in rows:
                del cells[start : start + count]
        elif edit["op"] == "insert-rows" and start < len(rows):
            require_room(len(rows) + count, width)
            rows[start:start] = [[] for _ in range(count)]
        elif edit["op"] == "insert-columns" and start < width:
            width += count
            require_room(len(rows), width)
            for cells in rows:
                if start < len(cells):
                    cells[start:start] = [""] * count
    return trimmed(rows)


def trimmed(rows: Rows) -> Rows:
    """A table never ends in empty cells or rows."""
    for row in rows:
        while row and not row[-1]:
            row.pop()
    while rows and not rows[-1]:
        rows.pop()
    return rows


def shifted(index: int, axis: str, edits: Iterable[Edit]) -> int | None:
    """Where one of the `rows` or `columns` is after the edits, counted from 0. None if they delete it."""
    for edit in edits:
        if edit["op"].endswith(axis) and index >= edit["at"] - 1:
            if edit["op"].startswith("insert"):
                index += edit["count"]
            elif index < edit["at"] - 1 + edit["count"]:
                return None
            else:
                index -= edit["count"]
    return index


def edits_between(old: Rows, new: Rows, *, headed: bool = True) -> list[Edit]:
    """Edits that turn `old` into exactly `new`. Rows and columns that only moved along are not rewritten."""
    edits: list[Edit] = []
    if (len(old), width_of(old)) != (len(new), width_of(new)):
        rows, columns = align(old, new, headed=headed, guess=True)
        edits += _reshapes("rows", rows, len(old))
        edits += _reshapes("columns", columns, width_of(old)) if headed else ()
        old = apply([list(row) for row in old], edits)
    cells = [
        [row, column, text]
        for row, (before, after) in enumerate(zip_longest(old, new, fillvalue=list[str]()), 1)
        if before != after
        for column, (was, text) in enumerate(zip_longest(before, after, fillvalue=""), 1)
        if was != text
    ]
    return [*edits, {"op": "set", "cells": cells}] if cells else edits


def _reshapes(axis: str, pairs: Pairs, old_count: int) -> Iterator[Edit]:
    kept = _in_order(pairs)
    places = set(kept.values())
    for start, count in reversed(_runs(index for index in range(old_count) if index not in kept)):
        yield {"op": f"delete-{axis}", "at": start + 1, "count": count}
    for start, count in _runs(index for index in range(max(places, default=0)) if index not in places):
        yield {"op": f"insert-{axis}", "at": start + 1, "count": count}


def _in_order(pairs: Pairs) -> Pairs:
    """As many of the pairs as keep their order: a longest increasing subsequence."""
    ends: list[int] = []
    chains: list[Any] = []
    for old, new in pairs.items():
        length = bisect_left(ends, new)
        ends[length : length + 1] = [new]
        chains[length : length + 1] = [(old, chains[length - 1] if length else None)]
    kept, chain = {}, chains[-1] if chains else None
    while chain:
        old, chain = chain
        kept[old] = pairs[old]
    return kept


def _runs(indexes: Iterable[int]) -> list[tuple[int, int]]:
    runs = ([index for _, index in run] for _, run in groupby(enumerate(indexes), lambda at: at[1] - at[0]))
    return [(run[0], len(run)) for run in runs]
