"""Making users' text fit to store."""

import re
from typing import Any

from submissions.core.refusals import Invalid

# PostgreSQL stores neither, in text or in JSON.
_UNSTORABLE = re.compile("[\0\ud800-\udfff]")
LONGEST_TITLE = 500
LONGEST_TEXT = 20_000


def storable(value: Any) -> Any:
    """A JSON value with each character that no database stores replaced."""
    if isinstance(value, str):
        return _UNSTORABLE.sub("\ufffd", value)
    if isinstance(value, dict):
        return {storable(key): storable(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [storable(item) for item in value]
    return value


def paragraphs(text: str, name: str, *, longest: int = LONGEST_TEXT, required: bool = False) -> str:
    text = str(storable(text)).strip()
    if required and not text:
        raise Invalid(f"Give {name}.")
    if len(text) > longest:
        raise Invalid(f"Keep {name} within {longest:,} characters. It has {len(text):,}.")
    return text


def line(text: str, name: str, *, longest: int = LONGEST_TITLE, required: bool = False) -> str:
    return paragraphs(" ".join(text.split()), name, longest=longest, required=required)
