"""The custom database, whose columns MS_targeted reads by position."""

from validators.chemistry.formulas import FormulaError, is_generic, parse_formula
from validators.chemistry.identifiers import DATABASES, parse_identifier
from validators.ms_targeted import rules
from validators.ms_targeted.layout import DATABASE_WIDTH, NO_VALUE
from validators.report import Findings
from validators.rules import Rule
from validators.tables.table import Table
from validators.tables.values import parse_number

_FLAG, _FORMULA, _INCHI = 3, 10, 21
_MASSES = range(12, 16)
_IDENTIFIERS = {
    0: "hmdb",
    18: "cas",
    23: "inchikey",
    59: "chemspider",
    60: "kegg",
    62: "metlin",
    63: "pubchem",
    65: "lipidmaps",
    67: "chebi",
}
_CHECKED = sorted({_FLAG, _FORMULA, _INCHI, *_MASSES, *_IDENTIFIERS})


def check_database(table: Table, findings: Findings) -> None:
    rows = [(number, row) for number, row in enumerate(table.rows, 1) if any(row)]
    if not rows:
        findings.add(rules.DATABASE_WIDTH, "The database is empty.", table.place())
        return
    first_number, headings = rows[0]
    if len(headings) > _FLAG and _problem(_FLAG, headings[_FLAG].strip()) is None:
        findings.add(rules.DATABASE_HEADER, "The first row is a metabolite.", table.place(first_number))
        headings = [""] * DATABASE_WIDTH
    elif len(headings) != DATABASE_WIDTH:
        message = f"The header has {len(headings)} columns."
        findings.add(rules.DATABASE_WIDTH, message, table.place(first_number))
        return
    for number, row in rows[1:]:
        if len(row) < _MASSES[0] or any(row[DATABASE_WIDTH:]):
            findings.add(rules.DATABASE_WIDTH, f"This row has {len(row)} columns.", table.place(number))
            continue
        for index in _CHECKED:
            # Editors drop the tabs before empty last cells. The export puts them back.
            cell = row[index].strip() if index < len(row) else ""
            if problem := _problem(index, cell):
                findings.add(*problem, table.place(number, headings[index] or None, index + 1), value=cell)


def _problem(index: int, cell: str) -> tuple[Rule, str] | None:
    if index == _FLAG:
        return (
            None
            if cell.upper() in ("TRUE", "FALSE")
            else (rules.DATABASE_VALUE, "This must be TRUE or FALSE.")
        )
    if index in _MASSES:
        is_number = "," not in cell and parse_number(cell) is not None
        return None if is_number else (rules.DATABASE_VALUE, "This must be a number with a decimal point.")
    if not cell or cell.casefold() in NO_VALUE:
        return None
    message = _malformed(index, cell)
    return (rules.DATABASE_IDENTIFIER, message) if message else None


def _malformed(index: int, cell: str) -> str | None:
    if index == _INCHI:
        return None if cell.startswith("InChI=") else "An InChI starts with InChI=."
    if index == _FORMULA:
        try:
            parse_formula(cell)
        except FormulaError as error:
            return None if is_generic(cell) else str(error)
        return None
    database = _IDENTIFIERS[index]
    return None if parse_identifier(cell, database) else f"This is no {DATABASES[database].name} identifier."
