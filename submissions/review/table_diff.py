"""What changed between two states of a table, cell by cell.

Rows are paired by content, not by number, so an inserted row or a sorted sheet is not a thousand changes.
"""

from collections import defaultdict, deque
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field
from difflib import SequenceMatcher
from hashlib import sha256
from itertools import zip_longest
from operator import itemgetter
from typing import NamedTuple

from validators.tables.lines import Lines
from validators.tables.table import sharing_repeats
from validators.tables.tsv import load_row

Rows = Sequence[Sequence[str]]
Numbered = dict[int, tuple[str, ...]]

HEADER_WITHIN = 30
KEY_COLUMNS = 20
MOST_CELLS_COMPARED = 1_000_000


class CellChange(NamedTuple):
    """Numbered as in the newer table."""

    row: int
    column_number: int
    column: str
    old: str
    new: str


class RowChange(NamedTuple):
    row: int
    cells: Sequence[str]


@dataclass
class TableDiff:
    cells: list[CellChange] = field(default_factory=list)
    added_rows: list[RowChange] = field(default_factory=list)
    removed_rows: list[RowChange] = field(default_factory=list)
    added_columns: list[str] = field(default_factory=list)
    removed_columns: list[str] = field(default_factory=list)
    reordered: bool = False
    too_large: bool = False
    """So much has changed in a large table that its cells were not compared."""

    def __bool__(self) -> bool:
        return any(vars(self).values())


def compare_tables(old: Rows, new: Rows, *, headed: bool = True) -> TableDiff:
    """The differences of two tables. Without `headed`, as in an IDF, a row's first cell names it."""
    old_header, new_header = (header_of(rows) if headed else [""] * _width(rows) for rows in (old, new))
    columns = _pair_columns(old_header, new_header)
    shared = [(i, j) for i, j in columns if i is not None and j is not None] if headed else columns
    before, after = _project(old, [i for i, _ in shared]), _project(new, [j for _, j in shared])
    pairs = _pair_rows(dict(before), dict(after))

    diff = TableDiff(reordered=list(pairs.values()) != sorted(pairs.values()))
    if headed:
        diff.added_columns = [new_header[j] for i, j in columns if i is None and j is not None]
        diff.removed_columns = [old_header[i] for i, j in columns if j is None and i is not None]
    kept = set(pairs.values())
    diff.added_rows = [RowChange(n + 1, new[n]) for n in after if n not in pairs]
    diff.removed_rows = [RowChange(o + 1, old[o]) for o in before if o not in kept]
    for n, o in pairs.items():
        for i, j in columns:
            was, now = _cell(old[o], i), _cell(new[n], j)
            if was == now:
                continue
            if not headed:
                diff.cells.append(CellChange(n + 1, (j or i or 0) + 1, new[n][0], was, now))
            elif j is not None and not (i is None and now == new_header[j]):
                diff.cells.append(CellChange(n + 1, j + 1, new_header[j], was, now))
    return diff


def compare_large_tables(old: Lines, new: Lines) -> TableDiff:
    """Only the rows whose lines differ are split into cells."""
    places: defaultdict[bytes, deque[int]] = defaultdict(deque)
    for index, line in enumerate(old.text()):
        places[_digest(line)].append(index)
    same = {n: found.popleft() for n, line in enumerate(new.text()) if (found := places.get(_digest(line)))}
    # The header is needed, wherever it is among the first rows.
    same = {n: o for n, o in same.items() if min(n, o) >= HEADER_WITHIN}
    left = [sorted(set(range(len(old))) - set(same.values())), sorted(set(range(len(new))) - same.keys())]
    if max(len(left[0]) * old.width, len(left[1]) * new.width) > MOST_CELLS_COMPARED:
        return TableDiff(too_large=True)
    diff = compare_tables(_only(old, left[0]), _only(new, left[1]))
    diff.reordered |= list(same.values()) != sorted(same.values())
    return diff


def _digest(line: bytes) -> bytes:
    return sha256(line).digest()


def _only(lines: Lines, indexes: list[int]) -> Rows:
    """These rows at their places, among empty ones."""
    rows: list[Sequence[str]] = [()] * len(lines)
    for index, row in zip(indexes, sharing_repeats(map(load_row, lines.text(indexes))), strict=True):
        rows[index] = row
    return rows


def _width(rows: Rows) -> int:
    return max((i + 1 for row in rows for i, cell in enumerate(row) if cell), default=0)


def header_of(rows: Rows) -> list[str]:
    """The first of the fullest rows: titles above a header are shorter than it."""
    fullest = max(rows[:HEADER_WITHIN], key=lambda row: sum(map(bool, row)), default=())
    return [_cell(fullest, i) for i in range(_width(rows))]


def _cell(row: Sequence[str], index: int | None) -> str:
    return row[index] if index is not None and index < len(row) else ""


def _pair_columns(old: list[str], new: list[str]) -> list[tuple[int | None, int | None]]:
    pairs: list[tuple[int | None, int | None]] = []
    for _, i1, i2, j1, j2 in SequenceMatcher(None, old, new, autojunk=False).get_opcodes():
        pairs += zip_longest(range(i1, i2), range(j1, j2))
    return pairs


def _project(rows: Rows, columns: list[int | None]) -> Numbered:
    return {n: tuple(_cell(row, i) for i in columns) for n, row in enumerate(rows) if any(row)}


def _pair_rows(old: Numbered, new: Numbered) -> dict[int, int]:
    """Map new row indexes to old ones, in linear time. Paired rows are taken out of both arguments."""
    pairs: dict[int, int] = {}

    def pair_by(key: Callable[[tuple[str, ...]], Hashable]) -> None:
        candidates: defaultdict[Hashable, deque[int]] = defaultdict(deque)
        for o, cells in old.items():
            candidates[key(cells)].append(o)
        for n, cells in list(new.items()):
            same = candidates.get(key(cells)) if key(cells) else None
            if same and _alike(old[same[0]], cells):
                pairs[n] = same.popleft()
                del old[pairs[n]], new[n]

    pair_by(tuple)
    width = min(KEY_COLUMNS, len(next(iter(new.values()), ())))
    # The column with the most distinct values is the best guess at what identifies a row.
    for column in sorted(range(width), key=lambda i: -len({cells[i] for cells in new.values()})):
        pair_by(itemgetter(column))
    pairs |= {n: n for n in new if n in old}
    return dict(sorted(pairs.items()))


def _alike(old: tuple[str, ...], new: tuple[str, ...]) -> bool:
    equal = [was == now for was, now in zip(old, new, strict=True) if was or now]
    return 2 * sum(equal) >= len(equal)
