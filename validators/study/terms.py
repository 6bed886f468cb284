"""Compares the words of a sheet the way a reader would."""

import re
from collections.abc import Iterable

NULL_WORDS = ("not applicable", "not collected", "not provided", "missing", "restricted access")
# What people write for "no value", though it does not say why there is none.
LOOSE_NULL_WORDS = frozenset({"na", "n/a", "n.a.", "#n/a", "nan", "null", "unknown", ".", "-"})
BLANKS = frozenset({"", *NULL_WORDS, *LOOSE_NULL_WORDS})

_SEPARATORS = re.compile(r"[\s_\-\u200b\ufeff]+")


def key(text: str) -> str:
    """Equal for two spellings that differ only in letter case, spaces, hyphens and underscores."""
    return _SEPARATORS.sub("", text).casefold()


def by_key(terms: Iterable[str]) -> dict[str, str]:
    return {key(term): term for term in terms}


def is_blank(text: str) -> bool:
    """Whether a cell is empty, or says in some way that it has no value."""
    return text.lower() in BLANKS
