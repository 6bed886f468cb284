"""Finds which row and which column of a table became which in another state of it."""

from collections import Counter, defaultdict, deque
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

Rows = Sequence[Sequence[str]]
Pairs = dict[int, int]

HEADER_WITHIN = 30
KEY_COLUMNS = 40


class Alignment(NamedTuple):
    """The new index of each old row and column that is still there. Indexes count from 0."""

    rows: Pairs
    columns: Pairs


def cell(rows: Rows, row: int | None, column: int | None) -> str:
    if row is None or column is None or row >= len(rows) or column >= len(rows[row]):
        return ""
    return rows[row][column]


def width_of(rows: Rows) -> int:
    return max(map(len, rows), default=0)


def header_index(rows: Rows) -> int:
    """The first row that is over half as full as the fullest, which a title is not."""
    filled = [sum(map(bool, row)) for row in rows[:HEADER_WITHIN]]
    return next((index for index, cells in enumerate(filled) if 2 * cells > max(filled)), 0)


def align(old: Rows, new: Rows, *, headed: bool = True, guess: bool = False) -> Alignment:
    """Pair the rows and columns of two tables. Without `headed`, as in an IDF, columns stay in place.

    With `guess`, a row that nothing identifies is taken for the one that now stands in its place.
    """
    if headed:
        columns = _pair_columns(old, new)
        rows = _pair_rows(old, new, columns)
    else:
        columns = {index: index for index in range(max(width_of(old), width_of(new)))}
        rows = _pair_equal(*([next(filter(None, row), "") for row in table] for table in (old, new)))
    _pair_in_gaps(rows, len(old), len(new), lambda a, b: guess or not (any(old[a]) or any(new[b])))
    return Alignment(dict(sorted(rows.items())), dict(sorted(columns.items())))


def _pair_equal(old: Iterable[object], new: Iterable[object]) -> Pairs:
    """Values that repeat are paired in their order. Empty ones say nothing."""
    places: dict[object, deque[int]] = defaultdict(deque)
    for index, value in enumerate(new):
        places[value].append(index)
    return {index: places[value].popleft() for index, value in enumerate(old) if value and places[value]}


def _pair_in_gaps(pairs: Pairs, old_count: int, new_count: int, fits: Callable[[int, int], bool]) -> None:
    """Pair what is left over and follows the same neighbour on both sides."""
    taken = set(pairs.values())
    for index in range(old_count):
        beside = pairs.get(index - 1) if index else -1
        if index not in pairs and beside is not None:
            there = beside + 1
            if there < new_count and there not in taken and fits(index, there):
                pairs[index] = there
                taken.add(there)


def _pair_columns(old: Rows, new: Rows) -> Pairs:
    """Pair columns by heading. One whose heading has changed is known by its cells."""

    def headings(rows: Rows) -> list[str]:
        top = header_index(rows)
        return [cell(rows, top, index).strip().casefold() for index in range(width_of(rows))]

    def values(rows: Rows, index: int) -> list[str]:
        return [cell(rows, row, index) for row in range(header_index(rows) + 1, min(len(rows), 500))]

    def contexts(rows: Rows, names: list[str]) -> list[object]:
        """A heading that repeats, such as Protocol REF, is told from its namesakes by its first value."""
        top = header_index(rows)
        return [(name, cell(rows, top + 1, index)) for index, name in enumerate(names)]

    def has_same_cells(was: int, now: int) -> bool:
        before, after = set(values(old, was)) - {""}, set(values(new, now)) - {""}
        return 2 * len(before & after) >= max(len(before), len(after))

    old_names, new_names = headings(old), headings(new)
    pairs = _pair_equal(contexts(old, old_names), contexts(new, new_names))
    taken = set(pairs.values())
    pairs |= _pair_equal(
        ("" if index in pairs else name for index, name in enumerate(old_names)),
        ("" if index in taken else name for index, name in enumerate(new_names)),
    )
    _pair_in_gaps(pairs, len(old_names), len(new_names), has_same_cells)
    return pairs


def _pair_rows(old: Rows, new: Rows, columns: Pairs) -> Pairs:
    """Rows that are equal, and then those that agree on the values which only one row has."""

    def projected(rows: Rows, indexes: Iterable[int]) -> list[tuple[str, ...]]:
        wanted = list(indexes)
        if wanted == list(range(width_of(rows))):
            return [(*row, *[""] * (len(wanted) - len(row))) if any(row) else () for row in rows]
        return [
            tuple(cell(rows, at, index) for index in wanted) if any(row) else ()
            for at, row in enumerate(rows)
        ]

    before, after = projected(old, columns), projected(new, columns.values())
    pairs: Pairs = {}
    if old and new:
        pairs[header_index(old)] = header_index(new)
        before[header_index(old)] = after[header_index(new)] = ()
    pairs |= _pair_equal((row if any(row) else () for row in before), after)
    taken = set(pairs.values())
    left = [index for index, row in enumerate(before) if row and index not in pairs]
    if not left:
        return pairs
    keys = [_places_of_unique(before, after, column) for column in range(min(len(columns), KEY_COLUMNS))]
    ballots = []
    for index in left:
        telling = [key[value] for key, value in zip(keys, before[index], strict=False) if value in key]
        votes = Counter(place for place in telling if place is not None)
        # On a tie the leftmost column wins, which mostly holds the name.
        for place, agreeing in votes.most_common(1):
            if 2 * agreeing >= len(telling) or (agreeing > 1 and len(votes) == 1) or place == telling[0]:
                ballots.append((-agreeing, index, place))
    for _, index, place in sorted(ballots):
        if place not in taken:
            pairs[index] = place
            taken.add(place)
    return pairs


def _places_of_unique(before: Rows, after: Rows, column: int) -> dict[str, int | None]:
    """For each value that only one old row has in this column, the one new row that has it, if any."""
    old_counts, new_counts = (Counter(row[column] for row in rows if row) for rows in (before, after))
    # In a column of groups, a value is unique only by chance.
    if 2 * len(old_counts.keys() - {""}) <= old_counts.total() - old_counts[""]:
        return {}
    places = {row[column]: index for index, row in enumerate(after) if row and new_counts[row[column]] == 1}
    return {value: places.get(value) for value, times in old_counts.items() if value and times == 1}
