"""Brings an imported table into one that may have been edited since an earlier import. Edits always win."""

from collections import Counter
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from validators.tables.align import Pairs, align, cell

Rows = list[list[str]]
Keys = Callable[[Rows], Sequence[Sequence[Hashable]]]
"""Gives several ways to name the rows below the headings, the surest first. An empty name says nothing."""


class Kept(NamedTuple):
    """An edit that stays, though the new import says otherwise."""

    row: int
    column: str
    kept: str
    imported: str


@dataclass
class Merged:
    rows: Rows
    places: Pairs = field(default_factory=dict)
    """Where each imported row is in `rows`."""
    kept: list[Kept] = field(default_factory=list)


def merge_table(
    base: Rows, mine: Rows, theirs: Rows, row_keys: Keys, column_key: Callable[[str], Hashable]
) -> Merged:
    """`base` is what was imported last, if anything. Each table starts with its headings.

    An import's rows and columns are known by name alone. Only the user's edits are followed by position.
    """
    base = base or [[]]
    edits = align(base, mine, guess=True) if len(base) > 1 else None
    rows = _Axis(
        len(mine),
        len(theirs),
        edits.rows if edits else {0: 0},
        *(_pair_rows(t, theirs, row_keys) for t in (base, mine)),
    )
    by_heading = (
        _pair(_column_keys(t[0], column_key), _column_keys(theirs[0], column_key)) for t in (base, mine)
    )
    columns = _Axis(len(mine[0]), len(theirs[0]), edits.columns if edits else {}, *by_heading)

    def is_edited(row: _Line, column: _Line) -> bool:
        return cell(mine, row.mine, column.mine) != cell(base, row.base, column.base)

    all_rows, all_columns = rows.lines(), columns.lines()
    kept_columns = [
        c
        for c in all_columns
        if not c.is_gone or any(is_edited(r, c) for r in all_rows if r.mine is not None)
    ]
    kept_rows = [
        r
        for r in all_rows
        if not r.is_gone or any(is_edited(r, c) for c in all_columns if c.mine is not None)
    ]
    merged = Merged([])
    for number, row in enumerate(kept_rows, 1):
        cells = []
        for column in kept_columns:
            was, now = cell(base, row.base, column.base), cell(theirs, row.theirs, column.theirs)
            text = cell(mine, row.mine, column.mine)
            if row.theirs is not None and column.theirs is not None:
                if text == was or row.mine is None or column.mine is None:
                    text = now
                elif number > 1 and now not in ("", was, text):
                    merged.kept.append(Kept(number, theirs[0][column.theirs], text, now))
            cells.append(text)
        merged.rows.append(cells)
        if row.theirs is not None:
            merged.places[row.theirs] = number - 1
        elif row.is_gone:
            merged.kept.append(Kept(number, "", "the row", "no such row"))
    return merged


class _Line(NamedTuple):
    base: int | None
    mine: int | None
    theirs: int | None

    @property
    def is_gone(self) -> bool:
        """The last import brought it, and this one does not."""
        return self.base is not None and self.theirs is None


class _Axis(NamedTuple):
    mine: int
    theirs: int
    base_to_mine: Pairs
    base_to_theirs: Pairs
    mine_to_theirs: Pairs

    def lines(self) -> list[_Line]:
        """The user's lines, with each new one after its neighbour. What they removed stays out."""
        base_of = {mine: base for base, mine in self.base_to_mine.items()}
        to_theirs = {
            mine: self.base_to_theirs[base] for mine, base in base_of.items() if base in self.base_to_theirs
        }
        taken = set(to_theirs.values())
        to_theirs |= {a: b for a, b in self.mine_to_theirs.items() if a not in to_theirs and b not in taken}
        to_mine, removed = (
            {theirs: mine for mine, theirs in to_theirs.items()},
            set(self.base_to_theirs.values()),
        )
        added: dict[int, list[_Line]] = {}
        after = -1
        for theirs in range(self.theirs):
            if theirs in to_mine:
                after = to_mine[theirs]
            elif theirs not in removed:
                added.setdefault(after, []).append(_Line(None, None, theirs))
        lines = added.get(-1, [])
        for mine in range(self.mine):
            lines += [_Line(base_of.get(mine), mine, to_theirs.get(mine)), *added.get(mine, ())]
        return lines


def _column_keys(headings: list[str], column_key: Callable[[str], Hashable]) -> list[Hashable]:
    seen: Counter[Hashable] = Counter()
    keys: list[Hashable] = []
    for name in map(column_key, headings):
        seen[name] += 1
        keys.append((name, seen[name]))
    return keys


def _pair(old: Sequence[Hashable], new: Sequence[Hashable]) -> Pairs:
    """Only names that each side has once."""
    ours, theirs = Counter(old), Counter(new)
    places = {name: place for place, name in enumerate(new)}
    return {at: places[name] for at, name in enumerate(old) if name and ours[name] == theirs[name] == 1}


def _pair_rows(old: Rows, new: Rows, keys: Keys) -> Pairs:
    pairs = {0: 0}
    for ours, theirs in zip(keys(old), keys(new), strict=True) if len(old) > 1 else ():
        taken = set(pairs.values())
        free = [None if at in taken else name for at, name in enumerate(theirs, 1)]
        found = _pair([None if at in pairs else name for at, name in enumerate(ours, 1)], free)
        pairs |= {at + 1: place + 1 for at, place in found.items()}
    return pairs
