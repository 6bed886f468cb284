"""Finds the rows that do not fit under the headings, each of which would otherwise give many findings."""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import Any

from validators.report import NOWHERE, Findings, Place
from validators.rules import Rule
from validators.study.sdrf import headings as h
from validators.study.sdrf import rules
from validators.study.sdrf.sheet import Column, Sdrf
from validators.tables.table import Table

_SHIFTS = (1, -1, 2, -2, 3, -3)


def realign_rows(sdrf: Sdrf, findings: Findings) -> tuple[Sdrf, Findings]:
    """Report them. Returns the SDRF as it was probably meant, and a collector that is silent on those rows.

    A shifted row is put back in line, so that its files and its sample still count as named.
    """
    fixed = _stray_rows(sdrf, findings)
    fixed |= _shifted_rows(sdrf, fixed, findings)
    if not fixed:
        return sdrf, findings
    rows = [fixed.get(number, row) for number, row in enumerate(sdrf.table.rows, 1)]
    return Sdrf.find(replace(sdrf.table, rows=rows)) or sdrf, _Except(findings, sdrf.table, fixed.keys())


def _stray_rows(sdrf: Sdrf, findings: Findings) -> dict[int, list[str]]:
    names = sdrf.of_kind(*h.NAMES)
    if len(names) < 2:
        return {}
    telling = [*names[1:], *sdrf.of_kind(h.PROTOCOL, *h.FILES)]
    messages = {}
    for position, number in enumerate(sdrf.row_numbers):
        first, last = names[0].cells[position], names[-1].cells[position]
        if (first, last) == (names[0].written, names[-1].written):
            messages[number] = "This row repeats the headings.", first
        elif not last and not any(column.cells[position] for column in telling):
            text = next(filter(None, (column.cells[position] for column in sdrf.columns)))
            messages[number] = "This row names no sample, protocol, assay or file.", text
    if len(messages) == len(sdrf):
        return {}
    for number, (message, value) in messages.items():
        findings.add(rules.ROW_STRAY, message, sdrf.place(sdrf.columns[0], number), value=value)
    return {number: [] for number in messages}


def _shifted_rows(sdrf: Sdrf, stray: Collection[int], findings: Findings) -> dict[int, list[str]]:
    """The names of the protocols are the same in most rows, and so show where a row has slipped."""
    steps = sdrf.of_kind(h.PROTOCOL)
    if all(len(column.distinct) == 1 for column in steps):
        return {}
    usual = {column: Counter(column.cells).most_common(1)[0][0] for column in steps}
    usual = {column: name for column, name in usual.items() if name}
    fixed = {}
    for position, number in enumerate(sdrf.row_numbers):
        odd = [column for column, name in usual.items() if column.cells[position] != name]
        if len(odd) < 2 or number in stray:
            continue
        cells = [column.cells[position] for column in sdrf.columns]
        if shift := next((by for by in _SHIFTS if all(_at(cells, c, by) == usual[c] for c in odd)), 0):
            start = odd[0].index
            fixed[number] = cells[:start] + cells[start + shift :]
            way = f"{abs(shift)} column{'s' * (abs(shift) > 1)} too far {'right' if shift > 0 else 'left'}"
            message = f"From here on, or from a little earlier, the cells stand {way}."
            findings.add(rules.ROW_SHIFTED, message, sdrf.place(odd[0], number), value=cells[start])
    return fixed


def _at(cells: Sequence[str], column: Column, shift: int) -> str | None:
    index = column.index + shift
    return cells[index] if 0 <= index < len(cells) else None


class _Except(Findings):
    def __init__(self, findings: Findings, table: Table, rows: Collection[int]) -> None:
        super().__init__()
        self._findings = findings
        self._silent = {(table.file, table.sheet, row) for row in rows}

    def add(self, rule: Rule, message: str, at: Place = NOWHERE, **details: Any) -> None:
        if (at.file, at.sheet, at.row) not in self._silent:
            self._findings.add(rule, message, at, **details)

    def explain(self, at: Place) -> None:
        self._findings.explain(at)

    def is_explained(self, at: Place) -> bool:
        return self._findings.is_explained(at)

    def is_full(self, rule: Rule) -> bool:
        return self._findings.is_full(rule)
