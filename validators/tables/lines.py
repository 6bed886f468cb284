"""Rows that are read from a table's text only when they are needed, with later edits applied."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import count, islice
from operator import itemgetter
from typing import overload

from validators.tables.edits import Edit
from validators.tables.source import Source
from validators.tables.tsv import dump_row, dump_rows, load_row

# What was done to a row: the number of the edit, a column from 0, how many cells go there, and which come.
_Splice = tuple[int, int, int, list[str]]


class Lines(Sequence[list[str]]):
    """Read-only: each access gives a new list. An edit costs what it touches, not what the table holds."""

    def __init__(self, source: Source, edits: Iterable[Edit] = ()) -> None:
        self.source, self.edits = source, list(edits)
        self.width = source.width
        """No row is longer. After edits, all may be shorter."""
        # The row of the source at each place. Rows that were added have numbers past its end.
        self._ids = list(range(len(source)))
        self._unused_ids = count(len(source))
        self._cell_edits: dict[int, list[_Splice]] = defaultdict(list)
        self._column_edits: list[_Splice] = []
        for number, edit in enumerate(self.edits):
            self._apply(number, edit, lambda *_: None)
        if self.edits:
            self._remove_empty_end()

    @classmethod
    def of(cls, rows: Iterable[Sequence[str]]) -> "Lines":
        return cls(Source.in_memory(dump_rows(rows)))

    def edited(self, edits: Iterable[Edit], require_room: Callable[[int, int], None]) -> "Lines":
        """`require_room` hears the height and width before the table grows."""
        after = Lines(self.source, self.edits)
        for edit in edits:
            after._apply(len(after.edits), edit, require_room)
            after.edits.append(edit)
        after._remove_empty_end()
        return after

    def __len__(self) -> int:
        return len(self._ids)

    @overload
    def __getitem__(self, index: int) -> list[str]: ...
    @overload
    def __getitem__(self, index: slice) -> list[list[str]]: ...
    def __getitem__(self, index: int | slice) -> list[str] | list[list[str]]:
        if isinstance(index, slice):
            return list(map(load_row, self._lines(self._ids[index])))
        return load_row(next(self._lines([self._ids[index]])))

    def __iter__(self) -> Iterator[list[str]]:
        return map(load_row, self.text())

    def text(self, indexes: Iterable[int] | None = None) -> Iterator[bytes]:
        """The line of each row, or of the rows at these places."""
        return self._lines(self._ids if indexes is None else map(self._ids.__getitem__, indexes))

    def pieces(self) -> Iterator[bytes]:
        """The whole text, in as few pieces as the edits allow."""
        for run in self._runs(self._ids):
            if self._is_as_in_source(run.start):
                yield from (data for _, data in self.source.blocks(run.start, run.stop))
            else:
                yield from self._lines(run)

    def origins(self) -> list[int | None]:
        """For each row its place in the source, or None if it was added or edited."""
        return [row if self._is_as_in_source(row) else None for row in self._ids]

    def matching(self, name: str, holds: Callable[[bytes], bool]) -> list[int]:
        """The places of the lines for which a test holds. Its answers for the source are kept by `name`."""
        source, origins = self.source, self.origins()
        known = list(source.cached(name, lambda: list(map(holds, source.lines(0, len(source))))))
        answers = map(holds, self.text(index for index, row in enumerate(origins) if row is None))
        return [index for index, row in enumerate(origins) if (next(answers) if row is None else known[row])]

    def _is_as_in_source(self, row: int) -> bool:
        return not self._column_edits and row not in self._cell_edits and row < len(self.source.starts) - 1

    def _runs(self, ids: Iterable[int], *, by_edits: bool = True) -> Iterator[range]:
        """Consecutive rows that are all added, or all of the source and then all edited or all not."""
        start = stop = 0
        size, edited = len(self.source), self._cell_edits if by_edits else {}
        for row in ids:
            if row != stop or row == size or (row in edited) != (start in edited):
                if start < stop:
                    yield range(start, stop)
                start = row
            stop = row + 1
        if start < stop:
            yield range(start, stop)

    def _lines(self, ids: Iterable[int]) -> Iterator[bytes]:
        for run in self._runs(ids, by_edits=False):
            is_added = run.start >= len(self.source)
            lines = [b"\n"] * len(run) if is_added else self.source.lines(run.start, run.stop)
            if not self.edits:
                yield from lines
                continue
            for row, line in zip(run, lines, strict=True):
                yield self._with_edits(row, line) if self._column_edits or row in self._cell_edits else line

    def _with_edits(self, row: int, line: bytes) -> bytes:
        cells = load_row(line)
        splices = sorted([*self._cell_edits.get(row, ()), *self._column_edits], key=itemgetter(0))
        for _, column, removed, added in splices:
            cells += [""] * (column - len(cells) if any(added) else 0)
            cells[column : column + removed] = added
        while cells and not cells[-1]:
            cells.pop()
        return dump_row(cells)

    def _apply(self, number: int, edit: Edit, require_room: Callable[[int, int], None]) -> None:
        ids = self._ids
        if edit["op"] == "set":
            height = max(len(ids), max((row for row, _, _ in edit["cells"]), default=0))
            self.width = max(self.width, max((column for _, column, _ in edit["cells"]), default=0))
            require_room(height, self.width)
            ids += islice(self._unused_ids, height - len(ids))
            for row, column, text in edit["cells"]:
                self._cell_edits[ids[row - 1]].append((number, column - 1, 1, [text]))
            return
        start, amount = edit["at"] - 1, edit["count"]
        if edit["op"] == "delete-rows":
            del ids[start : start + amount]
        elif edit["op"] == "delete-columns":
            self._column_edits.append((number, start, amount, []))
            self.width -= max(0, min(amount, self.width - start))
        elif edit["op"] == "insert-rows" and start < len(ids):
            require_room(len(ids) + amount, self.width)
            ids[start:start] = islice(self._unused_ids, amount)
        elif edit["op"] == "insert-columns" and start < self.width:
            self.width += amount
            require_room(len(ids), self.width)
            self._column_edits.append((number, start, 0, [""] * amount))

    def _remove_empty_end(self) -> None:
        starts, ids = self.source.starts, self._ids
        while ids:
            row = ids[-1]
            if self._is_as_in_source(row):
                if starts[row + 1] - starts[row] > 1:
                    return
            elif self[-1]:
                return
            ids.pop()
