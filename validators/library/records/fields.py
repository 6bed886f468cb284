"""Looks the names of a record's fields up in `fields.toml`."""

import re
import tomllib
from functools import cache, lru_cache
from importlib.resources import files
from typing import Any

from validators.datafiles.facts import Fields
from validators.library.columns import OPTIONAL, letters


@cache
def _table() -> dict[str, Any]:
    return tomllib.loads(files(__package__).joinpath("fields.toml").read_text("utf-8"))


@cache
def _meanings() -> dict[str, tuple[str, int]]:
    lists = _table()["fields"].items()
    return {letters(name): (meaning, rank) for meaning, names in lists for rank, name in enumerate(names)}


@lru_cache(maxsize=4096)
def meaning_of(name: str) -> tuple[str, int]:
    """The column and the rank of the name in its list, or '' for a field that has no place in the sheet."""
    return _meanings().get(letters(name), ("", 0))


@lru_cache(maxsize=4096)
def choice_for(column: str, text: str) -> str:
    patterns = _table()["choices"][column].items()
    return next((choice for choice, pattern in patterns if re.search(pattern, text, re.IGNORECASE)), "")


def only_settings(fields: Fields) -> Fields:
    """Those that can fill an optional column."""
    return [(name, value) for name, value in fields if meaning_of(name)[0] in OPTIONAL]
