"""Finds faults that a text can have in any cell of any sheet."""

import re
from contextlib import suppress

from validators.study import rules
from validators.study.problem import Problem
from validators.study.terms import LOOSE_NULL_WORDS

_CONTROL = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f]")
# What UTF-8 looks like when it is read as Windows-1252, and the sign for a byte that fitted no encoding.
_MISREAD = re.compile(r"[ÂÃÎÏ][\xa1-\xbf]|â[€„ˆ‰]|\ufffd")


def is_garbled(text: str) -> bool:
    if text.isascii() and text.isprintable():
        return False
    return bool(_CONTROL.search(text) or _MISREAD.search(text))


def text_problem(text: str) -> Problem | None:
    if text.lower() in LOOSE_NULL_WORDS:
        return Problem(rules.NO_VALUE_UNCLEAR, f"“{text}” does not say why there is no value.")
    if not is_garbled(text):
        return None
    if misread := _MISREAD.search(text):
        return Problem(rules.TEXT_GARBLED, f"The text holds “{misread[0]}”.", fix=_read_again(text))
    code = ord(_CONTROL.findall(text)[0])
    message = f"The text holds the control character U+{code:04X}."
    return Problem(rules.TEXT_GARBLED, message, fix=_CONTROL.sub(" ", text).strip())


def _read_again(text: str) -> str | None:
    with suppress(UnicodeError):
        return text.encode("cp1252").decode()
    return None
