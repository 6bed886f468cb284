"""Checks a MAF's numbers: where each signal was found, and how strong it was in each sample."""

import re
from collections import defaultdict
from collections.abc import Iterator
from functools import partial
from itertools import chain

from validators.report import Findings
from validators.study.maf import rules
from validators.study.maf.cells import Fault, is_given, parts
from validators.study.maf.sheet import Maf
from validators.tables.rules import NUMBER_AMBIGUOUS
from validators.tables.values import SPREADSHEET_ERRORS, decimal_mark, number_ambiguity, parse_number

_POSITIONS = ("mass_to_charge", "retention_time")
# Lists, ranges, transitions (150.1>104.1) and the two times of GC×GC, with or without units.
_BETWEEN_NUMBERS = re.compile(
    r"[\s|;/>→_:&()\[\]~±…'\"]|\.\.+|(?<=[0-9\s])[-–]|,\s|m/z|min(?:utes?)?|sec(?:onds?)?|\b(?:and|to)\b|s\b|da\b",
    re.IGNORECASE,
)
_OUT_OF_RANGE = re.compile(r"[<>≤≥].*|(?:below |b)?(?:[lu]?lo[dq]|[dq]l|lq)|tr(?:ace)?\.?", re.IGNORECASE)


def numbers_in(text: str) -> list[str]:
    """The numbers of a cell that may hold several, as written. Empty if it holds anything else."""
    if parse_number(text) is not None:
        return [text]
    numbers: list[str] = []
    for piece in filter(is_given, _BETWEEN_NUMBERS.split(text)):
        listed = [piece] if parse_number(piece) is not None else piece.split(",")
        if any(parse_number(number) is None for number in listed):
            return []
        numbers += listed
    return numbers


def check_numbers(maf: Maf, samples: list[int], findings: Findings) -> None:
    for name in _POSITIONS:
        maf.judge_column(name, partial(_judge_position, name), findings)
    maf.judge_column("chemical_shift", _judge_shift, findings)
    _check_measurements(maf, samples, findings)


def _judge_position(name: str, text: str) -> Fault | None:
    if text.replace(".", "", 1).isdecimal() and text.isascii() and len(text) < 20:
        return None
    numbers = [parse_number(number) or 0 for number in numbers_in(text)]
    if not numbers and parts(text):
        return Fault(rules.NUMBER_INVALID, _no_number(text))
    if any(number < 0 for number in numbers):
        return Fault(rules.NUMBER_INVALID, f"{name} cannot be negative.", "Remove the minus sign.")
    return None


def _judge_shift(text: str) -> Fault | None:
    # Shifts come as ranges, lists and with their multiplets, so only the want of any number is certain.
    return (
        None if re.search(r"\d", text) and text[0] != "#" else Fault(rules.NUMBER_INVALID, _no_number(text))
    )


def _no_number(text: str) -> str:
    if text in SPREADSHEET_ERRORS:
        return f"{text} is what a spreadsheet shows when a formula fails."
    return f"“{text}” is no number."


def _check_measurements(maf: Maf, samples: list[int], findings: Findings) -> None:
    headed = maf.headed
    invalid: dict[int, list[tuple[int, str]]] = defaultdict(list)
    ambiguous: dict[int, tuple[int, str, str]] = {}
    for row, index, cell in _unplain(maf, samples):
        if parse_number(cell) is None:
            if not _OUT_OF_RANGE.fullmatch(cell) and (row, index + 1) not in headed.table.date_cells:
                invalid[index].append((row, cell))
        elif index not in ambiguous and (ambiguity := number_ambiguity(cell)):
            ambiguous[index] = (row, cell, ambiguity)
    if ambiguous and not _knows_decimal_mark(maf, samples):
        row, cell, ambiguity = ambiguous[min(ambiguous)]
        maf.report(findings, Fault(NUMBER_AMBIGUOUS, ambiguity), row, min(ambiguous), cell)
    without_numbers = _holding_only(maf, {index: cells for index, cells in invalid.items() if len(cells) > 1})
    for index, cells in sorted(invalid.items()):
        if index in without_numbers:
            message = f"The column {headed.headings[index]} is among the measurements, but holds no number."
            maf.report(findings, Fault(rules.MEASUREMENT_INVALID, message), cells[0][0], index, cells[0][1])
            continue
        for row, cell in cells:
            maf.report(findings, Fault(rules.MEASUREMENT_INVALID, _no_number(cell)), row, index, cell)


def _knows_decimal_mark(maf: Maf, samples: list[int]) -> bool:
    levels = (row[index] for row in maf.whole_rows() for index in samples)
    return decimal_mark(chain(*map(maf.column, _POSITIONS), levels)) is not None


def _holding_only(maf: Maf, cells: dict[int, list[tuple[int, str]]]) -> set[int]:
    """The columns that hold nothing but these cells."""
    left = {index: len(listed) for index, listed in cells.items()}
    rows = maf.whole_rows()
    while left and (row := next(rows, None)):
        left = {index: n for index, count in left.items() if (n := count - is_given(row[index])) >= 0}
    return set(left)


def _unplain(maf: Maf, samples: list[int]) -> Iterator[tuple[int, int, str]]:
    """The row, column and text of the cells that need a closer look."""
    numbers = maf.headed.row_numbers
    with_text = [number for number in numbers if number in maf.rows_with_text]
    early = [index for index in samples if index < maf.described]
    for row_numbers, rows, indexes in (
        (numbers, maf.headed.rows, early),
        (with_text, maf.whole_rows(with_text), samples[len(early) :]),
    ):
        for number, row in zip(row_numbers, rows, strict=True) if indexes else ():
            for index in indexes:
                cell = row[index]
                if cell and not cell.replace(".", "", 1).isdecimal() and is_given(cell):
                    yield number, index, cell
