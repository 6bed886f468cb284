"""Rows that people add to a table for their own use: units below the header, and totals at the end."""

import re
from collections.abc import Iterable

from validators.tables.headed import Headed

_SUMMARY = re.compile(r"(?:grand )?totals?:?|sum|mean|average|median", re.IGNORECASE)


def remove_extra_rows(sheet: Headed, naming: Iterable[int]) -> list[tuple[int, str]]:
    """Take them out of `sheet`, and return the number of each with what it holds.

    `naming` are the columns that say what a row is about. A row of units has nothing in them.
    """
    rows, numbers = sheet.rows, sheet.row_numbers
    removed = []
    while len(rows) > 1 and is_summary(rows[-1]):
        rows.pop()
        removed.append((numbers.pop(), "a summary of the rows above"))
    if len(rows) > 1 and _holds_units(rows[0], naming):
        del rows[0]
        removed.append((numbers.pop(0), "units"))
    return removed


def is_summary(row: list[str]) -> bool:
    return bool(_SUMMARY.fullmatch(next(filter(None, row), "")))


def _holds_units(row: list[str], naming: Iterable[int]) -> bool:
    return not any(row[index].strip("-") for index in naming) and not re.search("[0-9]", "".join(row))
