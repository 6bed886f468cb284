"""How a MAF's cells are found and split, and how a fault in them is reported."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from validators.report import Findings
from validators.rules import Rule
from validators.study.maf.columns import standard_name
from validators.tables.headed import Headed

_NO_VALUE = re.compile(
    r"[-–—.?/]*|n[./]? ?[adfq]\.?|nan|null|none|unknown|unidentified|missing|restricted access"
    r"|not (?:applicable|available|collected|provided|detected|determined|found|measured|quantified)",
    re.IGNORECASE,
)
_NAMING = ("database_identifier", "chemical_formula", "smiles", "inchi", "metabolite_identification")
_SMILES_EXTENSION = re.compile(r" \|[^| ]*[:$][^| ]*\|")


class Fault(NamedTuple):
    rule: Rule
    message: str
    hint: str | None = None
    fix: str | None = None


def is_given(text: str) -> bool:
    return not _NO_VALUE.fullmatch(text)


def parts(text: str, separators: str = "|;") -> list[str]:
    """The values of a cell: `|` separates candidates, and `;` the identifiers of one."""
    pieces = (piece.strip() for piece in re.split(f"[{separators}]", text))
    return [piece for piece in pieces if is_given(piece)]


def structure_parts(text: str) -> list[str]:
    """An InChI has semicolons of its own, and an extended SMILES has bars."""
    return parts(re.sub(r";\s*(?=InChI)", "|", _SMILES_EXTENSION.sub("", text)), "|")


@dataclass(slots=True)
class Maf:
    headed: Headed
    indexes: dict[str, int]
    """Of each standard column that is there."""

    @classmethod
    def of(cls, headed: Headed) -> "Maf":
        indexes: dict[str, int] = {}
        for index, heading in enumerate(headed.headings):
            if name := standard_name(heading):
                indexes.setdefault(name, index)
        return cls(headed, indexes)

    @property
    def naming_columns(self) -> list[int]:
        return [self.indexes[name] for name in _NAMING if name in self.indexes]

    def column(self, name: str) -> list[str]:
        """A column's cells, all empty if the MAF lacks it."""
        if name in self.indexes:
            return self.headed.column(self.indexes[name])
        return [""] * len(self.headed.rows)

    def report(self, findings: Findings, fault: Fault, row: int, index: int, value: str) -> None:
        place = self.headed.place(row, index)
        findings.add(fault.rule, fault.message, place, value=value, hint=fault.hint, fix=fault.fix)

    def judge_column(self, name: str, judge: Callable[[str], Fault | None], findings: Findings) -> None:
        """Judge each distinct value once.

        A repeated fault is one finding, unless it has a fix: then each cell needs its own.
        """
        if name not in self.indexes:
            return
        index, dates = self.indexes[name], self.headed.table.date_cells
        rows_by_value: dict[str, list[int]] = {}
        for row, value in zip(self.headed.row_numbers, self.column(name), strict=True):
            if value and (row, index + 1) not in dates:
                rows_by_value.setdefault(value, []).append(row)
        for value, rows in rows_by_value.items():
            if not is_given(value) or not (fault := judge(value)):
                continue
            if fault.fix is None and len(rows) > 1:
                fault = fault._replace(message=f"{fault.message} It is in {len(rows):,} rows.")
                rows = rows[:1]
            for row in rows:
                self.report(findings, fault, row, index, value)
