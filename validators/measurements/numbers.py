"""Reads the numbers of one table as text with a decimal point, so that no digit is lost or invented."""

import re
import unicodedata
from collections.abc import Iterable

from validators.report import Findings, Place
from validators.tables.rules import NUMBER_AMBIGUOUS
from validators.tables.values import decimal_mark, number_ambiguity, parse_number

# A longer run of digits, or a longer exponent, may overflow a double.
_PLAIN = re.compile(r"[+-]?(?:[0-9]{1,99}(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][+-]?[0-9]{1,2})?")
_POINT_GROUPS = re.compile(r"[+-]?[1-9][0-9]{0,2}\.[0-9]{3}")


class Numbers:
    """`1,234` can mean two things, so a table's unmistakable numbers decide how its others are read."""

    def __init__(self, cells: Iterable[str], fractions: Iterable[str] = ()) -> None:
        """`fractions` are the cells that are likelier to have decimals than thousands, such as times."""
        distinct = set(cells)
        unusual = {cell for cell in distinct if not _PLAIN.fullmatch(cell) and parse_number(cell) is not None}
        self.all_plain = not unusual
        """Whether every number is already written the way programs read it."""
        self._mark = decimal_mark(distinct) if unusual else "."
        self._doubtful = set() if self._mark else set(filter(number_ambiguity, unusual))
        if self._mark == "," and not any("." in cell for cell in unusual):
            # One cell typed with a decimal comma does not prove that 16.545 is sixteen thousand.
            self._mark, self._doubtful = None, set(filter(_POINT_GROUPS.fullmatch, distinct))
        elif self._mark is None and self._doubtful:
            # 6.424 beside 280,551: one mark must group thousands.
            marks = {mark for cell in fractions for mark in ".," if mark in cell}
            if len(marks) == 1 and any(map(_POINT_GROUPS.fullmatch, distinct)):
                self._mark = marks.pop()

    def plain(self, cell: str) -> str | None:
        """The cell's own digits with a decimal point and no grouping, or None if it is no finite number."""
        if self._mark != "," and _PLAIN.fullmatch(cell):
            return cell
        number = parse_number(cell, self._mark)
        if number is None:
            return None
        bare = re.sub(r"[\s'’]", "", unicodedata.normalize("NFKC", cell).replace("−", "-"))
        spellings = (bare.replace(",", ""), bare.replace(".", "").replace(",", "."))
        return next((s for s in spellings if _PLAIN.fullmatch(s) and float(s) == number), repr(number))

    def report_doubt(self, cells: Iterable[tuple[str, Place]], findings: Findings) -> None:
        """Say how the first cell with two readings was read. `cells` is consumed only if there is one."""
        if not self._doubtful:
            return
        for cell, place in cells:
            if cell in self._doubtful:
                message = f"{cell} was read as {self.plain(cell)}, and others like it in the same way."
                findings.add(NUMBER_AMBIGUOUS, message, place, value=cell)
                return
