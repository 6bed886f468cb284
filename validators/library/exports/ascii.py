"""Spells text in ASCII, since GNPS saves a sheet again in that and fails on any other sign."""

import re
import unicodedata

from anyascii import anyascii

_GREEK = re.compile("[α-ωΑ-Ω]")
# The micro sign, and the Greek letter typed for it before a unit.
_MICRO = re.compile(r"µ|μ(?=(?:[gLlmM]|mol)\b)")


def in_ascii(text: str) -> str:
    """Greek letters get their names, as in beta-Alanine."""
    return text if text.isascii() else anyascii(_GREEK.sub(_name, _MICRO.sub("u", text)))


def _name(letter: re.Match[str]) -> str:
    name = unicodedata.name(letter[0], "").rpartition(" ")[2].replace("LAMDA", "LAMBDA")
    return name.lower() if letter[0].islower() else name.title()
