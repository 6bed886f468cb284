"""The optional columns. A fault in one is a warning, and the spectrum goes without that value."""

import re
from collections.abc import Callable, Iterable

from validators.chemistry.formulas import FormulaError, parse_formula
from validators.chemistry.structures import Structure, tidy_inchikey
from validators.library import rules
from validators.library.checks.sheet import Row
from validators.library.columns import OPTIONAL
from validators.library.values import amount_in, is_unknown, same_licence, seconds_in


def _formula(text: str) -> str | None:
    try:
        return str(parse_formula(text))
    except FormulaError:
        return None


def _seconds(text: str) -> str | None:
    seconds = seconds_in(text, 60)
    return None if seconds is None else repr(seconds)


_READERS: dict[str, tuple[Callable[[str], str | None], str]] = {
    "RETENTION_TIME": (_seconds, "time, such as 3.9 or 234 s"),
    "RETENTION_INDEX": (amount_in, "positive number"),
    "CCS": (amount_in, "positive number"),
    "FORMULA": (_formula, "formula"),
    "INCHIKEY": (tidy_inchikey, "InChIKey"),
}


def read_optional(row: Row, longest: int) -> None:
    """Fill `row.optional`. The retention time is in seconds there."""
    for name in filter(row.written.__contains__, OPTIONAL):
        text = " ".join(re.sub(r"[\x00-\x1f]", " ", row.written[name]).split())
        if is_unknown(text):
            continue
        read, what = _READERS.get(name, (str, ""))
        if len(text) > longest:
            row.report(rules.OPTIONAL_UNREADABLE, name, f"It has over {longest:,} characters.")
        elif value := read(text):
            row.optional[name] = value
        elif amount_in(text, least=0) is None:  # As in the other columns, 0 stands for unknown.
            row.report(rules.OPTIONAL_UNREADABLE, name, f"“{text}” is no {what}.")


def check_identity(row: Row, structure: Structure) -> None:
    formula, key = row.optional.get("FORMULA"), row.optional.get("INCHIKEY")
    if not structure.formula:
        return
    if formula and _heavy_atoms(formula) != _heavy_atoms(str(structure.formula)):
        message = f"The structure is {structure.formula}."
        row.report(rules.IDENTITY_DIFFERS, "FORMULA", message, fix=str(structure.formula))
    elif key and structure.inchikey and key[:14] != structure.inchikey[:14]:
        message = f"The structure has the InChIKey {structure.inchikey}."
        row.report(rules.IDENTITY_DIFFERS, "INCHIKEY", message, fix=structure.inchikey)


def _heavy_atoms(formula: str) -> list[tuple[str, int]]:
    """Records write a charged compound with or without its proton."""
    return [atom for atom in parse_formula(formula).atoms if atom[0] != "H"]


def check_licences(rows: Iterable[Row], licence: str) -> None:
    others: dict[str, list[Row]] = {}
    for row in rows:
        if (own := row.optional.get("LICENSE")) and not same_licence(own, licence):
            others.setdefault(own, []).append(row)
    for own, under_it in others.items():
        message = f"Rows under {own}: {len(under_it):,}. The submission's licence is {licence}."
        under_it[0].report(rules.LICENCE_DIFFERS, "LICENSE", message)
