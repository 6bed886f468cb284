"""Writes a MAF afresh, without its titles, comments and empty rows, a piece at a time."""

from collections.abc import Callable, Iterator
from functools import cached_property
from itertools import islice

from validators.study.maf.sheet import Maf
from validators.tables.table import Table
from validators.tables.write import tsv_line

Change = Callable[[list[str]], list[str]]

_ROWS_IN_A_PIECE = 128


class WrittenMaf:
    """`change` is applied to the headings and to each row, without those levels that are plain numbers."""

    def __init__(self, table: Table, change: Change = list) -> None:
        self._table, self._change = table, change

    @cached_property
    def _maf(self) -> Maf | None:
        return Maf.read(self._table)

    @property
    def headings(self) -> list[str]:
        return self._change(self._maf.headed.headings) if self._maf else []

    def __iter__(self) -> Iterator[bytes]:
        yield from self.pieces(self.headings, list)

    def rows(self) -> Iterator[tuple[list[str], bytes]]:
        """As `Maf.rows_and_levels`."""
        for cells, levels in self._maf.rows_and_levels() if self._maf else ():
            yield self._change(cells), levels

    def pieces(self, headings: list[str], arrange: Change) -> Iterator[bytes]:
        if self._maf is None:
            return
        yield tsv_line(headings)
        rows = self._maf.rows_and_levels()
        lines = (tsv_line(arrange(self._change(cells)))[:-1] + levels + b"\n" for cells, levels in rows)
        while piece := b"".join(islice(lines, _ROWS_IN_A_PIECE)):
            yield piece
