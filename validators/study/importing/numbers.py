"""Brings levels into one spelling without changing a digit."""

import re
from collections.abc import Iterable

from validators.tables.tsv import dump_row, load_row
from validators.tables.values import clean, decimal_mark, number_ambiguity, parse_number, plain_number

_MISSING = frozenset({"", "na", "nan", "n/a", "#n/a", "null", "none", "-", "--", "---", ".", "\\n"})
# Notes on a level that was looked for. They stay, since they say more than an empty cell.
_NOTE = re.compile(r"[<>].*|n[./]? ?[dfq]\.?|[bl]?lo[dq]|-?inf(?:inity)?", re.IGNORECASE)
_USUAL_GAPS = (b"\tNA\t", b"\tNaN\t", b"\tnull\t")
_DIGITS = b"0123456789\t"
_EXPONENT = b"eE+-"


def is_missing(text: str) -> bool:
    return text.lower() in _MISSING


def is_level(text: str) -> bool:
    return (
        text.replace(".", "", 1).isdecimal() or parse_number(text) is not None or bool(_NOTE.fullmatch(text))
    )


def plain(text: str, decimal: str | None) -> str:
    """A number with a decimal point, nothing for a missing one, and any other text as it is."""
    if decimal != "," and text.replace(".", "", 1).isdecimal() and text.isascii():
        return text
    text = clean(text)
    return "" if is_missing(text) else plain_number(text, decimal) or text


def plain_levels(line: bytes, decimal: str | None) -> bytes:
    """`plain` for the cells of a line. Nearly all lines need no splitting."""
    mark = b"," if decimal == "," else b"."
    others = line.translate(None, _DIGITS + mark)
    if others.translate(None, _EXPONENT):
        padded = b"\t%b\t" % line
        for gap in _USUAL_GAPS:
            if gap[1:-1] in others:
                # Two gaps side by side share a tab.
                padded = padded.replace(gap, b"\t\t").replace(gap, b"\t\t")
        line = padded[1:-1]
        others = line.translate(None, _DIGITS + mark)
    has_dash = b"-" in others and (b"-\t" in line or line.endswith(b"-"))
    if has_dash or others.translate(None, _EXPONENT):
        return joined([plain(text, decimal) for text in load_row(line + b"\t\n")[:-1]])
    return line.replace(b",", b".") if decimal == "," else line


def joined(cells: list[str]) -> bytes:
    return dump_row([*cells, ""])[:-2]


def find_decimal_mark(cells: Iterable[str], lines: Iterable[bytes]) -> tuple[str | None, str | None]:
    """The mark that some cells prove, or else all lines. If none do, also a number with two readings."""
    cells = list(cells)
    if mark := decimal_mark(cells):
        return mark, None
    doubtful = next(filter(number_ambiguity, cells), None)
    for line in lines:
        if b"," in line or b"." in line:
            row = load_row(line + b"\n")
            if mark := decimal_mark(row):
                return mark, None
            doubtful = doubtful or next(filter(number_ambiguity, row), None)
    return None, doubtful
