"""Checks the cells of a MAF that can be judged each by itself."""

import re
from functools import partial

from validators.chemistry.adducts import Adduct, AdductError, parse_adduct
from validators.chemistry.identifiers import DATABASES, claimed_database, parse_identifier, read_cas
from validators.report import Findings
from validators.study.maf import rules
from validators.study.maf.cells import Fault, parts
from validators.study.maf.sheet import Maf
from validators.tables.values import SPREADSHEET_ERRORS

_CHARGE = re.compile(r"([+-]?)([0-9]{1,3})(?:[.,]0+)?([+-]?)")
_POLARITY = re.compile(r"[+-]|pos(?:itive)?|neg(?:ative)?", re.IGNORECASE)
_LOOKS_LIKE_ADDUCT = re.compile(r"[\[(]?[1-9]?M[1-9]?(?: ?[-+−–\])]|$)")
_MSI_LEVEL = re.compile(r"MSI:[1-4]")
_MSI_SPELLING = re.compile(r"(?:msi[ :_-]*(?:level)?|level)[ :_-]*([1-4])", re.IGNORECASE)
_OLD_SCALE = re.compile(r"[0-5] ?: ?[a-z -]+", re.IGNORECASE)
_FORMATTED_NUMBER = re.compile(r"([1-9][0-9]{0,7}(?:[., ][0-9]{3}){0,2})(?:[.,]00?)?")
_TAXID = re.compile(r"(?:(?:ncbi|newt|taxid|txid|https?://)\S*?[:_/=]?)?[1-9][0-9]{0,7}", re.IGNORECASE)


def read_charge(text: str) -> tuple[int, int] | None:
    """The size of a charge, and its sign, which is 0 where none is written."""
    found = _CHARGE.fullmatch(text.replace("−", "-"))
    if not found or (found[1] and found[3]):
        return None
    return int(found[2]), {"+": 1, "-": -1, "": 0}[found[1] or found[3]]


def read_adducts(text: str) -> list[Adduct]:
    """The adducts of a cell. None at all if it also holds something else, such as a derivative."""
    try:
        return list(map(parse_adduct, parts(text, "|;,")))
    except AdductError:
        return []


def check_fields(maf: Maf, findings: Findings) -> None:
    maf.judge_column("modifications", _judge_adduct, findings)
    maf.judge_column("charge", _judge_charge, findings)
    maf.judge_column("taxid", _judge_taxid, findings)
    maf.judge_column("reliability", _judge_reliability, findings)
    names_database = any(maf.column("database"))
    maf.judge_column("database_identifier", partial(_judge_identifiers, names_database), findings)
    for row, text in zip(maf.headed.row_numbers, maf.column("reliability"), strict=True):
        if _OLD_SCALE.fullmatch(text):
            fault = Fault(rules.RELIABILITY_OLD_SCALE, f"The column has values such as “{text}”.")
            maf.report(findings, fault, row, maf.indexes["reliability"], text)
            break
    for row, column in sorted(maf.headed.table.date_cells):
        cells = maf.lines[row - 1] if row <= len(maf.lines) else []
        is_version = column - 1 == maf.indexes.get("database_version")
        if (
            row > maf.headed.header_row
            and column <= min(len(cells), len(maf.headed.headings))
            and not is_version
        ):
            fault = Fault(rules.DATE_CELL, f"The workbook holds this cell as the date {cells[column - 1]}.")
            maf.report(findings, fault, row, column - 1, cells[column - 1])


def _judge_adduct(text: str) -> Fault | None:
    # The column also takes derivatives and free text, so only what sets out to be an adduct is judged.
    for part in filter(_LOOKS_LIKE_ADDUCT.match, parts(text, "|;,")):
        try:
            parse_adduct(part)
        except AdductError as problem:
            return Fault(rules.ADDUCT_INVALID, f"{part} cannot be read as an adduct. {problem}")
    return None


def _judge_charge(text: str) -> Fault | None:
    for part in parts(text):
        if read_charge(part) is None and not _POLARITY.fullmatch(part):
            what = "an adduct, not a charge" if read_adducts(part) else "no charge"
            return Fault(rules.CHARGE_INVALID, f"“{part}” is {what}.")
    return None


def _judge_taxid(text: str) -> Fault | None:
    if all(len(part) < 200 and _TAXID.fullmatch(part) for part in parts(text)):
        return None
    if found := _FORMATTED_NUMBER.fullmatch(text):
        fix = re.sub("[^0-9]", "", found[1])
        return Fault(rules.TAXID_INVALID, f"“{text}” is formatted like an amount.", f"Write {fix}.", fix)
    return Fault(rules.TAXID_INVALID, f"“{text}” is no NCBI taxonomy id.")


def _judge_reliability(text: str) -> Fault | None:
    if _OLD_SCALE.fullmatch(text) or all(map(_MSI_LEVEL.fullmatch, parts(text))):
        return None
    # A bare number gets no fix: on the older scale, 1 is poor and 4 is good.
    fix = f"MSI:{level[1]}" if (level := _MSI_SPELLING.fullmatch(text)) else None
    return Fault(
        rules.RELIABILITY_INVALID, f"“{text}” is none of MSI:1 to MSI:4.", fix and f"Write {fix}.", fix
    )


def _judge_identifiers(names_database: bool, text: str) -> Fault | None:
    """Identifiers of databases that we do not know pass, since there are hundreds."""
    for part in parts(text, "|;,"):
        if parse_identifier(part):
            continue
        if key := claimed_database(part):
            database = DATABASES[key]
            message = f"{part} is no {database.name} identifier."
            return Fault(rules.IDENTIFIER_INVALID, message, f"Write it like {database.example}.")
        if re.fullmatch(r"[0-9]+-[0-9]+-[0-9]+", part):
            likely = read_cas(part).number
            message = f"{part} is no CAS number: its form or its check digit is wrong."
            return Fault(rules.IDENTIFIER_INVALID, message, likely and f"Did you mean {likely}?")
        if part in SPREADSHEET_ERRORS or (part.isdecimal() and not names_database):
            return Fault(rules.IDENTIFIER_INVALID, f"{part} does not say which database it is from.")
    return None
