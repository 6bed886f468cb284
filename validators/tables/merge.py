"""Applies the edits that were made to one sheet to a newer sheet, wherever that has not changed the cell."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from validators.tables.align import Pairs, Rows, align, cell, header_index, width_of


class Edit(NamedTuple):
    """A changed cell, or a whole row or column, which then has no `column` or no `row`."""

    row: int | None
    """As numbered in the edited table, or for a deleted row in the sheet before the edits."""
    row_name: str
    column: str | None
    before: str
    edited: str
    conflict: str | None = None
    """What the newer sheet has instead, if that is why the edit is left out."""


@dataclass
class Merge:
    rows: list[list[str]]
    applied: list[Edit] = field(default_factory=list)
    left_out: list[Edit] = field(default_factory=list)


class _Line(NamedTuple):
    """One row or column of the result, by its index in each table that has it."""

    base: int | None
    edited: int | None
    newer: int | None


def merge(base: Rows, edited: Rows, newer: Rows, *, headed: bool = True) -> Merge:
    """`edited` and `newer` both come from `base`. An edit that `newer` already holds is in neither list."""
    return _Merging(base, edited, newer, headed).result


def rows_lost(typed: Rows, newer: Rows, *, headed: bool = True) -> list[Edit]:
    """The rows that `newer` lacks. A label alone is no loss."""
    kept = align(typed, newer, headed=headed).rows
    return [
        Edit(index + 1, _name(row), None, "", "row typed", "its row is gone")
        for index, row in enumerate(typed)
        if index not in kept and any(row[0 if headed else 1 :])
    ]


class _Merging:
    def __init__(self, base: Rows, edited: Rows, newer: Rows, headed: bool) -> None:
        self.base, self.edited, self.newer, self.headed = base, edited, newer, headed
        self.result = Merge([])
        self.header_rows = (header_index(base), header_index(edited))
        mine = align(base, edited, headed=headed, guess=True)
        theirs, both = align(base, newer, headed=headed), align(edited, newer, headed=headed)
        if headed:
            widths = (width_of(edited), width_of(newer))
            self.columns, lost_columns = _lines(mine.columns, theirs.columns, both.columns, *widths)
        else:
            width = max(map(width_of, (base, edited, newer)))
            self.columns, lost_columns = [_Line(index, index, index) for index in range(width)], []
        self.rows, lost_rows = _lines(mine.rows, theirs.rows, both.rows, len(edited), len(newer))
        if headed:
            self.columns = [column for column in self.columns if self._keeps_column(column)]
        self.rows = [row for row in self.rows if self._keeps_row(row)]
        self.result.rows = [self._merged_row(row) for row in self.rows]
        for row in lost_rows:
            self._lose(row, self.columns + lost_columns, "its row is gone")
        for row in self.rows if lost_columns else ():
            self._lose(row, lost_columns, "its column is gone")

    def _keeps_column(self, column: _Line) -> bool:
        if column.base is None and column.newer is None:
            self.result.applied.append(Edit(None, "", self._heading(None, column), "", "column added"))
        if column.base is None or column.edited is not None:
            return True
        shared = (row for row in self.rows if row.base is not None and row.newer is not None)
        is_changed = any(self._is_changed(row, column) for row in shared)
        return self._keeps_deleted(
            Edit(None, "", self._heading(None, column), "", "column deleted"), is_changed
        )

    def _keeps_row(self, row: _Line) -> bool:
        if row.edited is not None and row.base is None and row.newer is None and any(self.edited[row.edited]):
            self.result.applied.append(
                Edit(row.edited + 1, _name(self.edited[row.edited]), None, "", "row added")
            )
        if row.base is None or row.edited is not None or not any(self.base[row.base]):
            return True
        is_changed = any(self._is_changed(row, column) for column in self.columns if column.base is not None)
        return self._keeps_deleted(
            Edit(row.base + 1, _name(self.base[row.base]), None, "", "row deleted"), is_changed
        )

    def _keeps_deleted(self, edit: Edit, is_changed: bool) -> bool:
        if is_changed:
            self.result.left_out.append(edit._replace(conflict="its cells have changed"))
        else:
            self.result.applied.append(edit)
        return is_changed

    def _is_changed(self, row: _Line, column: _Line) -> bool:
        return cell(self.base, row.base, column.base) != cell(self.newer, row.newer, column.newer)

    def _merged_row(self, row: _Line) -> list[str]:
        cells = []
        for column in self.columns:
            text, mine = (
                cell(self.newer, row.newer, column.newer),
                cell(self.edited, row.edited, column.edited),
            )
            was = cell(self.base, row.base, column.base)
            if mine not in (was, text) and row.edited is not None and column.edited is not None:
                edit = self._edit(row, column)
                if text != was:
                    self.result.left_out.append(edit._replace(conflict=text))
                else:
                    text = mine
                    # The cells of an added row are listed as that row, and a new heading as its column.
                    is_new_heading = column.newer is None and row.edited == self.header_rows[1]
                    if row.newer is not None and not is_new_heading:
                        self.result.applied.append(edit)
            cells.append(text)
        while cells and not cells[-1]:
            cells.pop()
        return cells

    def _lose(self, row: _Line, columns: list[_Line], why: str) -> None:
        for column in columns if row.edited is not None else ():
            edit = self._edit(row, column)
            if column.edited is not None and edit.before != edit.edited:
                self.result.left_out.append(edit._replace(conflict=why))

    def _edit(self, row: _Line, column: _Line) -> Edit:
        assert row.edited is not None
        before, mine = cell(self.base, row.base, column.base), cell(self.edited, row.edited, column.edited)
        name = _name(self.edited[row.edited]) if self.headed else ""
        return Edit(row.edited + 1, name, self._heading(row, column), before, mine)

    def _heading(self, row: _Line | None, column: _Line) -> str:
        if row and row.edited is not None and not self.headed:
            return _name(self.edited[row.edited])
        return cell(self.edited, self.header_rows[1], column.edited) or cell(
            self.base, self.header_rows[0], column.base
        )


def _name(row: Sequence[str]) -> str:
    return next(filter(None, row), "")


def _lines(
    mine: Pairs, theirs: Pairs, both: Pairs, edited: int, newer: int
) -> tuple[list[_Line], list[_Line]]:
    """The lines of the result in order, and those of the edited table that the newer sheet lacks."""
    base_of_edited = {index: base for base, index in mine.items()}
    base_of_newer = {index: base for base, index in theirs.items()}
    places = {mine[base]: index for base, index in theirs.items() if base in mine}
    taken = set(places.values())
    # What was added or renamed alike on both sides is one line.
    for index, place in both.items():
        if index not in places and place not in taken and place not in base_of_newer:
            places[index] = place
    added: dict[int, list[_Line]] = {}
    lost, after = [], -1
    for index in range(edited):
        if index in places:
            after = places[index]
        elif index in base_of_edited:
            lost.append(_Line(base_of_edited[index], index, None))
        else:
            added.setdefault(after, []).append(_Line(None, index, None))
    edited_of_newer = {place: index for index, place in places.items()}
    lines = added.get(-1, [])
    for place in range(newer):
        own = edited_of_newer.get(place)
        base = base_of_newer.get(place) if own is None else base_of_edited.get(own)
        lines += [_Line(base, own, place), *added.get(place, ())]
    return lines, lost
