"""Each cell by itself: defaults, lists, numbers and identifiers."""

import re
from collections.abc import Callable
from functools import lru_cache

from validators.chemistry.identifiers import is_cas, read_cas, tidy_doi, tidy_pubmed
from validators.library import rules
from validators.library.checks.optional import read_optional
from validators.library.checks.sheet import Row
from validators.library.columns import COLUMNS, QUALITIES, UNKNOWN, Column, letters
from validators.library.values import is_unknown
from validators.suggest import closest
from validators.tables.values import parse_number

LONGEST_CELL = 10_000
HIGHEST_MASS = 1_000_000
HIGHEST_CHARGE = 100

_BREAKS = re.compile(r"\s*[\x00-\x1f\x7f-\x9f\u2028\u2029]+\s*")
_WITHOUT_SPACES = ("SMILES", "INCHI")
_SYNONYMS = {
    "IONMODE": {"POS": "Positive", "NEG": "Negative", "+": "Positive", "-": "Negative"},
    "LIBQUALITY": {name.upper(): str(level) for level, name in QUALITIES.items()},
}


def read_cells(row: Row, above: Row | None) -> None:
    """Fill `row.values`."""
    for name, column in COLUMNS.items():
        text = row.written.get(name)
        if text == column.default is not None:
            row.values[name] = column.default
        elif (value := _read_cell(row, column, text)) is not None:
            row.values[name] = value
        else:
            row.usable = False
    read_optional(row, LONGEST_CELL)
    if row.known("CASNUMBER"):
        _read_cas(row, above.written.get("CASNUMBER") if above else None)


def _read_cell(row: Row, column: Column, text: str | None) -> str | None:
    name, default = column.name, column.default
    if text is None:
        return default
    if len(text) > LONGEST_CELL:
        row.report(rules.CELL_LONG, name, f"It has {len(text):,} characters. The limit is {LONGEST_CELL:,}.")
        return None
    if not (raw := row.raw(name).strip()).isprintable() and _BREAKS.search(raw):
        text = _BREAKS.sub(" ", text).strip()
        text = text.replace(" ", "") if name in _WITHOUT_SPACES else text
        row.report(rules.CELL_BREAK, name, "The cell is read as one line.", fix=text)
    if not text:
        if default is None:
            row.report(rules.VALUE_MISSING, name, f"{name} is blank.", hint=f"Fill it in. {column.help}")
        else:
            row.report(
                rules.VALUE_DEFAULTED, name, f"{name} is blank, and is read as {default}.", fix=default
            )
        return default
    if column.choices:
        return _read_choice(row, column, text)
    if default and is_unknown(text):
        return default
    return _READERS[name](row, name, text) if name in _READERS else text


def _read_choice(row: Row, column: Column, text: str) -> str | None:
    if choice := _choice(column.name, text):
        return choice
    if column.name == "LIBQUALITY" and parse_number(text) == 4:
        row.report(rules.QUALITY_UNDEFINED, column.name, "There is no quality 4.", fix="3")
        return "3"
    meant = closest(text, column.choices, cutoff=70)
    hint = (f"Did you mean {meant}? " if meant else "") + f"Choose one of: {', '.join(column.choices)}."
    row.report(rules.VALUE_NOT_LISTED, column.name, f"“{text}” is no choice for {column.name}.", hint=hint)
    return None


@lru_cache(maxsize=256)
def _choice(name: str, text: str) -> str | None:
    if name == "LIBQUALITY" and (number := parse_number(text)) is not None:
        return str(int(number)) if number in QUALITIES else None
    spellings = {letters(choice): choice for choice in COLUMNS[name].choices} | _SYNONYMS.get(name, {})
    return spellings.get(letters(text) or text)


def _read_mass(row: Row, name: str, text: str) -> str | None:
    mass = parse_number(text)
    if mass is None or not 0 <= mass <= HIGHEST_MASS:
        hint = "Write a positive number such as 195.0877, or 0 if you do not know it."
        row.report(rules.NUMBER_INVALID, name, f"“{text}” is no mass.", hint=hint)
        return None
    # The digits are kept as written, since they set the tolerance.
    return text.replace(",", ".") if re.fullmatch(r"[0-9]+([.,][0-9]+)?", text) else repr(mass)


def _read_charge(row: Row, name: str, text: str) -> str | None:
    charge = parse_number(text[-1] + text[:-1] if text[-1] in "+-" else text)
    if charge is None or not abs(charge) <= HIGHEST_CHARGE or charge % 1:
        hint = "Write a whole number such as 1, or 0 to take the charge from the file."
        row.report(rules.NUMBER_INVALID, name, f"“{text}” is no charge.", hint=hint)
        return None
    return str(int(charge))


def _read_scan(row: Row, name: str, text: str) -> str:
    whole = re.fullmatch(r"0*([0-9]{1,18})(?:[.,]0+)?", text)
    return whole[1] if whole else text


def _read_sequence(row: Row, name: str, text: str) -> str:
    if text in ("*.*", "*...*", "*…*"):
        return "*..*"
    row.report(rules.SEQUENCE, name, f"“{text}” is read as a peptide sequence.")
    return text


def _read_pubmed(row: Row, name: str, text: str) -> str:
    ids = [tidy_pubmed(part) for part in re.split("[,;]", text)]
    if all(ids):
        return ",".join(filter(None, ids))
    if text == "0":
        return UNKNOWN
    hint = "This is a DOI. Search PubMed for it to find the paper's id." if tidy_doi(text) else None
    row.report(rules.PUBMED, name, f"“{text}” is no PubMed id.", hint=hint)
    return text


_READERS: dict[str, Callable[[Row, str, str], str | None]] = {
    "MOLECULEMASS": _read_mass,
    "EXACTMASS": _read_mass,
    "CHARGE": _read_charge,
    "EXTRACTSCAN": _read_scan,
    "SEQ": _read_sequence,
    "PUBMED": _read_pubmed,
}
_CAS_PROBLEMS = {
    "date": "A spreadsheet has turned this CAS number into a date.",
    "dragged": "This CAS number was counted up by dragging a cell down in a spreadsheet.",
    "hyphens": "This CAS number lacks its hyphens.",
    "check-digit": "The check digit of this CAS number does not fit, so one of its digits is wrong.",
    "malformed": "This is no CAS number, which looks like 58-08-2.",
}


def _read_cas(row: Row, above: str | None) -> None:
    text = row.values["CASNUMBER"]
    if is_cas(text):
        return
    if text == "0":
        row.values["CASNUMBER"] = UNKNOWN
        return
    number, problem, alternative = read_cas(text, above)
    if not problem:
        return
    hint = fix = None
    if problem == "check-digit":
        hint = f"Look the number up. If only its last digit is wrong, it is {number}."
    elif re.fullmatch(r"[0-9]{3}-[0-9]{3}-[0-9]", text):
        hint = "This has the form of an EC number. Look up the compound's CAS number, or write N/A."
    elif alternative:
        hint = f"It was {number} or {alternative}. Format the column as text, and enter the right one."
    elif number:
        hint, fix = f"The number whose check digit fits is {number}. Format the column as text.", number
    row.report(rules.CAS, "CASNUMBER", _CAS_PROBLEMS[problem], hint=hint, fix=fix)
