"""Keeps a spreadsheet from running exported text as a formula, in a way that our reader can undo."""

import re

_GROUP = r"H2O|NH4|NH3|HCOOH?|CH3COOH?|CH3|Na|Li|Cl|Br|FA|ACN|H|K"
_HARMLESS = re.compile(
    r"[+-]+|[+-][0-9.,]+(?:[eE][+-]?[0-9]+)?%?"  # Signs and numbers.
    rf"|(?:[+-][0-9]?(?:{_GROUP}))+[+-]?"  # Adducts without their M, such as -H2O+H.
)
# No spreadsheet can parse these, and they have none of the signs that call, link or start another cell.
_NO_FORMULA = re.compile(
    r"[+\-/ ,;]+"  # Genotypes such as +/-.
    # Such as +/- drug and -80 °C.
    r"|(?:[+-]+/|[+-][0-9][0-9.]*+(?![eE][+-]?[0-9]) ?[^\W\d]|[+-][0-9][0-9.]*+ ?°)[\w +\-/.,'°%]*"
)
_FORMULA_START = re.compile(r"'*\s*(?=[=+\-@＝＋－＠])")


def _is_risky(text: str) -> bool:
    start = _FORMULA_START.match(text)
    # Behind an apostrophe those count as risky, so that files which have them guarded still read right.
    return bool(start and not _HARMLESS.fullmatch(text, start.end()) and not _NO_FORMULA.fullmatch(text))


def guard(text: str) -> str:
    """Put an apostrophe before a would-be formula. One that already has some gets one more."""
    return f"'{text}" if _is_risky(text) else text


def unguard(text: str) -> str:
    return text[1:] if text.startswith("'") and _is_risky(text) else text
