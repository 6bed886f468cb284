"""Reads the numbers of one table as text with a decimal point, so that no digit is lost or invented."""

import math
import re
from collections.abc import Iterable

from validators.measurements import rules
from validators.report import Findings, Place

_PLAIN = re.compile(r"[+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]{1,3})?")
_GROUPED_BY_COMMAS = re.compile(r"[+-]?[1-9][0-9]{0,2}(?:,[0-9]{3})+(?:\.[0-9]*)?")
_GROUPED_BY_POINTS = re.compile(r"[+-]?[1-9][0-9]{0,2}(?:\.[0-9]{3})+(?:,[0-9]*)?")
_GROUPED_BY_SPACES = re.compile(r"[+-]?[1-9][0-9]{0,2}(?:[\s'’][0-9]{3})+(?:[.,][0-9]*)?")


class Numbers:
    """`1,234` can mean two things, so a table's unmistakable numbers decide how its others are read."""

    def __init__(self, cells: Iterable[str]) -> None:
        cells = list(cells)
        unusual = {_signs_tidied(cell) for cell in cells if cell and not _PLAIN.fullmatch(cell)}
        by_commas = {cell for cell in unusual if _GROUPED_BY_COMMAS.fullmatch(cell)}
        self._points_group = any(map(_GROUPED_BY_POINTS.fullmatch, unusual))
        decimal_commas = self._points_group or any(
            "," in cell and _PLAIN.fullmatch(cell.replace(",", ".")) for cell in unusual - by_commas
        )
        commas_group = any(cell.count(",") > 1 or "." in cell for cell in by_commas)
        if by_commas and not commas_group and not decimal_commas:
            # Beside decimal points, a comma before three digits most likely groups thousands.
            self._commas_group = any("." in cell and _PLAIN.fullmatch(cell) for cell in cells)
        else:
            self._commas_group = commas_group and not decimal_commas
        self._doubtful = (
            {cell for cell in by_commas if cell.count(",") == 1 and "." not in cell}
            if commas_group == decimal_commas
            else set()
        )
        self.all_plain = not any(map(self.plain, unusual)) and not any("−" in cell for cell in cells)
        """Whether every number is already written the way programs read it."""

    def plain(self, cell: str) -> str | None:
        """The cell's own digits with a decimal point and no grouping, or None if it is no finite number."""
        if self._points_group or not _PLAIN.fullmatch(cell):
            cell = self._ungrouped(_signs_tidied(cell)).replace(",", ".")
            if not _PLAIN.fullmatch(cell):
                return None
        return cell if math.isfinite(float(cell)) else None

    def report_doubt(self, cells: Iterable[tuple[str, Place]], findings: Findings) -> None:
        """Say how the first cell with two readings was read. `cells` is consumed only if there is one."""
        if not self._doubtful:
            return
        for cell, place in cells:
            if cell in self._doubtful:
                message = f"{cell} was read as {self.plain(cell)}, and the table's like numbers the same way."
                findings.add(rules.NUMBER_AMBIGUOUS, message, place, value=cell)
                return

    def _ungrouped(self, cell: str) -> str:
        if _GROUPED_BY_COMMAS.fullmatch(cell) and (self._commas_group or cell.count(",") > 1 or "." in cell):
            return cell.replace(",", "")
        if self._points_group and _GROUPED_BY_POINTS.fullmatch(cell):
            return cell.replace(".", "")
        if _GROUPED_BY_SPACES.fullmatch(cell):
            return re.sub(r"[\s'’]", "", cell)
        return cell


def _signs_tidied(cell: str) -> str:
    return cell.replace("−", "-")
