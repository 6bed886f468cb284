"""Times, amounts and licences as sheets and records write them."""

import re

DEFAULT_LICENCE = "CC0-1.0"
_UNKNOWNS = {"", "n/a", "na", "n.a.", "#n/a", "nan", "none", "null", "-"}
_MEASURED = re.compile(r"([0-9]{0,9}[.,]?[0-9]{1,20}(?:e[+-]?[0-9])?) ?(.*)", re.IGNORECASE)
_TIME_UNIT = re.compile(r"[(\[]?(?:(m|mins?|minutes?)|(s|secs?|seconds?))\b")


def is_unknown(text: str) -> bool:
    return text.lower() in _UNKNOWNS


def leading_number(text: str) -> float | None:
    """The 35 of `35 % (nominal)` or `HCD 35`."""
    found = re.search(r"(?<![\w.])[0-9]{1,6}(?:\.[0-9]+)?|(?<=CE)[0-9]{1,6}(?:\.[0-9]+)?", text)
    return float(found[0]) if found else None


def amount_in(text: str, least: float = 1e-9) -> str | None:
    """A number's digits, without the unit behind it."""
    found = _MEASURED.fullmatch(text)
    if not found or found[2][:1] in set("0123456789.,-"):
        return None
    digits = found[1].replace(",", ".")
    return digits if float(digits) >= least else None


def seconds_in(text: str, seconds_per_unit: int | None) -> float | None:
    """`seconds_per_unit` holds for a number that has no unit of its own."""
    found = _MEASURED.fullmatch(text)
    unit = _TIME_UNIT.match(found[2].lower()) if found else None
    if not found or (found[2] and not unit):
        return None
    factor = (60 if unit[1] else 1) if unit else seconds_per_unit
    return round(float(found[1].replace(",", ".")) * factor, 6) or None if factor else None


def same_licence(first: str, second: str) -> bool:
    """`CC BY`, `CC-BY-4.0` and the address of that licence are one."""
    return _terms(first) == _terms(second)


def _terms(licence: str) -> object:
    words = set(re.findall("[a-z]+0?", licence.lower()))
    if words & {"cc0", "zero"}:
        return "cc0"
    return words & {"by", "nc", "sa", "nd"} or licence.casefold()
