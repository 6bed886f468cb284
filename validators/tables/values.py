"""Reads text, numbers and dates as people and spreadsheets write them."""

import math
import re
import unicodedata
from collections.abc import Iterable
from contextlib import suppress
from datetime import date

NOT_CALCULATED = "#NOT-CALCULATED"
"""Stands for a formula that its workbook holds without a value."""
SPREADSHEET_ERRORS = frozenset(
    {"#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#NULL!", "#SPILL!", "#CALC!", NOT_CALCULATED}
)

_INVISIBLE = str.maketrans(
    dict.fromkeys("\u00a0\u2007\u2009\u202f\u3000", " ")
    | dict.fromkeys("\u00ad\u200b\u200e\u200f\u2060\ufeff", "")
)
_INVISIBLE_SIGNS = tuple(map(chr, _INVISIBLE))
_SPACED_BRACKET = re.compile(r" ?\[ ?| \]")

_EXPONENT = r"(?:[eE][+-]?[0-9]+)?"
_POINT_NUMBER = re.compile(rf"[+-]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+){_EXPONENT}")
_COMMA_NUMBER = re.compile(rf"[+-]?[0-9]*,[0-9]+{_EXPONENT}")
_GROUPED_NUMBER = re.compile(
    r"(?P<whole>[+-]?[1-9][0-9]{0,2}(?P<group>[,. '’])[0-9]{3}(?:(?P=group)[0-9]{3})*)"
    r"(?:(?!(?P=group))(?P<mark>[.,])(?P<fraction>[0-9]+))?"
)
_TWO_WAY_NUMBER = re.compile(r"[+-]?[1-9][0-9]{0,2}([.,])[0-9]{3}")

_MONTHS = "january february march april may june july august september october november december"
_MONTH_NUMBERS = {
    name[:length]: number for number, name in enumerate(_MONTHS.split(), 1) for length in (3, 4, None)
}
_TIME = re.compile(r"(?:t|,? )\d{1,2}:\d\d(?::\d\d(?:\.\d+)?)? ?(?:[ap]m)? ?(?:z|utc|[+-]\d\d:?\d\d)?$")
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? ")
_DATE = re.compile(
    r"([0-9]{1,4}|[a-z]+)(?:st|nd|rd|th)?[-/., 年]+"
    r"([0-9]{1,2}|[a-z]+)(?:st|nd|rd|th)?[-/., 月]+([0-9]{1,4})日?"
)
_COMPACT_DATE = re.compile(r"((?:19|20)[0-9]{2})([0-9]{2})([0-9]{2})")


def clean(text: str) -> str:
    """The text without outer spaces or invisible characters, and with ordinary spaces inside."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", text.translate(_INVISIBLE))
    return text.strip()


def clean_all(texts: list[str]) -> list[str]:
    """`clean` for each. One look at them all shows that most rows need only stripping."""
    joined = "\t".join(texts)
    is_plain = joined.isascii() or (
        not any(map(joined.__contains__, _INVISIBLE_SIGNS)) and unicodedata.is_normalized("NFC", joined)
    )
    return list(map(str.strip if is_plain else clean, texts))


def fold(heading: str) -> str:
    """What two spellings of one heading share: ` Comment [Scan  Polarity]` gives `comment[scan polarity]`."""
    spaced = " ".join(clean(heading).casefold().split())
    return _SPACED_BRACKET.sub(lambda match: match[0].strip(), spaced)


def parse_number(text: str, decimal: str | None = None) -> float | None:
    """The finite number that a cell holds, with either decimal mark and any grouping of thousands.

    A lone point or comma is the decimal mark, unless `decimal` (see `decimal_mark`) says it is the other.
    """
    if decimal == "," or not _POINT_NUMBER.fullmatch(text):
        text = plain_number(text, decimal)
        if not text:
            return None
    number = float(text)
    return number if math.isfinite(number) else None


def plain_number(text: str, decimal: str | None) -> str:
    """The same digits with a decimal point and without grouping. Empty where the text is no number."""
    text = _narrow(text).replace("−", "-")
    if (two_way := _TWO_WAY_NUMBER.fullmatch(text)) and decimal and two_way[1] != decimal:
        return text.replace(two_way[1], "")
    if _POINT_NUMBER.fullmatch(text) or _COMMA_NUMBER.fullmatch(text):
        return text.replace(",", ".")
    if grouped := _GROUPED_NUMBER.fullmatch(text):
        return ".".join(filter(None, (grouped["whole"].replace(grouped["group"], ""), grouped["fraction"])))
    return ""


def _narrow(text: str) -> str:
    """Japanese keyboards type full-width digits and signs. Superscripts are left, as 10³ is not 103."""
    text = clean(text)
    if text.isascii():
        return text
    return "".join(chr(ord(char) - 0xFEE0) if "！" <= char <= "～" else char for char in text)


def decimal_mark(cells: Iterable[str]) -> str | None:
    """The decimal mark that these cells prove, or None if they prove neither or both."""
    marks = set()
    for cell in cells:
        if ("," not in cell and "." not in cell) or _TWO_WAY_NUMBER.fullmatch(cell):
            continue
        if _POINT_NUMBER.fullmatch(cell):
            marks.add(".")
        elif _COMMA_NUMBER.fullmatch(cell):
            marks.add(",")
        elif grouped := _GROUPED_NUMBER.fullmatch(cell):
            marks.add(grouped["mark"] or ("." if grouped["group"] == "," else ","))
    return marks.pop() if len(marks) == 1 else None


def number_ambiguity(text: str) -> str | None:
    """A sentence naming both readings of a number such as `1,234`. Ask when `decimal_mark` gave None."""
    if "," not in text or not _TWO_WAY_NUMBER.fullmatch(text):
        return None
    as_decimal = text.replace(",", ".")
    return f"{text} can mean {as_decimal} or {text.replace(',', '')}. It was read as {as_decimal}."


def parse_date(text: str) -> date | None:
    """The date that a cell holds. None if it holds none, or could mean two (see `date_readings`)."""
    readings = date_readings(text)
    return readings[0] if len(readings) == 1 else None


def date_readings(text: str) -> list[date]:
    """Every date that the text can mean: `01/02/2024` has two readings, `13/02/2024` one."""
    text = " ".join(_narrow(text).casefold().split())
    text = _WEEKDAY.sub("", _TIME.sub("", text))
    match = _DATE.fullmatch(text) or _COMPACT_DATE.fullmatch(text)
    if not match:
        return []
    first, second, third = match.groups()
    if first.isalpha():
        orders = [(third, first, second)]
    elif len(first) == 4:
        orders = [(first, second, third)]
    elif second.isalpha() or (len(third) == 4 and "." in text):
        orders = [(third, second, first)]
    else:
        orders = [(third, second, first), (third, first, second), (first, second, third)]
    readings = set()
    for year, month, day in orders:
        if len(year) in (2, 4) and len(day) <= 2:
            with suppress(ValueError):
                readings.add(date(_full_year(year), _MONTH_NUMBERS.get(month) or int(month), int(day)))
    return sorted(readings)


def _full_year(digits: str) -> int:
    year = int(digits)
    if len(digits) == 4:
        return year
    return year + (2000 if year < 69 else 1900)
