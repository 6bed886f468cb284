"""Checks a MAF's numbers: where each signal was found, and how strong it was in each sample."""

import re
from collections.abc import Iterator
from functools import cache, partial
from itertools import chain

from validators.report import Findings
from validators.study.maf import rules
from validators.study.maf.cells import Fault, Maf, is_given, parts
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

    @cache
    def knows_decimal_mark() -> bool:
        columns = chain(map(maf.column, _POSITIONS), map(headed.column, samples))
        return decimal_mark(chain.from_iterable(columns)) is not None

    ambiguity_named = False
    for index in samples:
        cells = headed.column(index)
        invalid = []
        for row, cell in _unplain(headed.row_numbers, cells):
            if parse_number(cell) is None:
                if not _OUT_OF_RANGE.fullmatch(cell) and (row, index + 1) not in headed.table.date_cells:
                    invalid.append((row, cell))
            elif not ambiguity_named and (ambiguity := number_ambiguity(cell)) and not knows_decimal_mark():
                ambiguity_named = True
                maf.report(findings, Fault(NUMBER_AMBIGUOUS, ambiguity), row, index, cell)
        if len(invalid) > 1 and len(invalid) == sum(map(is_given, cells)):
            message = f"The column {headed.headings[index]} is among the measurements, but holds no number."
            maf.report(
                findings, Fault(rules.MEASUREMENT_INVALID, message), invalid[0][0], index, invalid[0][1]
            )
            continue
        for row, cell in invalid:
            maf.report(findings, Fault(rules.MEASUREMENT_INVALID, _no_number(cell)), row, index, cell)


def _unplain(rows: list[int], cells: list[str]) -> Iterator[tuple[int, str]]:
    """The cells that need a closer look. Nearly all are plain digits, which are quick to tell."""
    for row, cell in zip(rows, cells, strict=True):
        if cell and not cell.replace(".", "", 1).isdecimal() and is_given(cell):
            yield row, cell
