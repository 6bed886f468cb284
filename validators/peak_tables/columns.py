"""The headings of a peak table."""

import re

PEAK_TABLE = "peak-table"

NAME = "Name"
RETENTION_TIME = "Ret_Time"
ION = "Peak_Ion"
VALUE = "Value"
REQUIRED = (NAME, RETENTION_TIME, ION, VALUE)

SOFTWARE_MARK = "::"
RESERVED_FIELDS = ("annotation", "library")


def _letters(heading: str) -> str:
    return re.sub(r"[\s_.-]", "", heading).casefold()


_REQUIRED_BY_LETTERS = {_letters(heading): heading for heading in REQUIRED}


def required_column(heading: str) -> str | None:
    """The required column that a heading stands for, whatever its case and spacing."""
    return _REQUIRED_BY_LETTERS.get(_letters(heading))


def is_header(row: list[str]) -> bool:
    """`Name` and `Value` head many tables, so one of the two other columns must be there as well."""
    found = {required_column(cell) for cell in row} - {None}
    return len(found) >= 2 and bool(found & {RETENTION_TIME, ION})
