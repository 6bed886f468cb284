"""Rows that people add to a table for their own use: units below the header, and totals at the end."""

import re

from validators.study.maf.cells import Maf

_IDENTITY = ("database_identifier", "chemical_formula", "smiles", "inchi", "metabolite_identification")
_SUMMARY = re.compile(r"(?:grand )?totals?:?|sum|mean|average|median", re.IGNORECASE)


def remove_extra_rows(maf: Maf) -> list[tuple[int, str]]:
    """Take them out of `maf`, and return the number of each with what it holds."""
    rows, numbers = maf.headed.rows, maf.headed.row_numbers
    removed = []
    while len(rows) > 1 and _SUMMARY.fullmatch(next(filter(None, rows[-1]))):
        rows.pop()
        removed.append((numbers.pop(), "a summary of the rows above"))
    if len(rows) > 1 and _holds_units(maf, rows[0]):
        del rows[0]
        removed.append((numbers.pop(0), "units"))
    return removed


def _holds_units(maf: Maf, row: list[str]) -> bool:
    names_compound = any(row[maf.indexes[name]].strip("-") for name in _IDENTITY if name in maf.indexes)
    return not names_compound and not re.search("[0-9]", "".join(row))
