"""Takes e-mail addresses out of text that will be public."""

import re

REMOVED = "[address removed]"

_AT = r"(?:[@＠]| ?[(\[{]at[)\]}] ?)"
ADDRESS = re.compile(rf"(?<![\w.%+'-])[\w.%+'-]++{_AT}(?:[\w-]++\.)+[^\W\d_]{{2,}}", re.IGNORECASE)
MAY_HOLD_ADDRESS = re.compile(r"[@＠]|[(\[{]at[)\]}]", re.IGNORECASE)


def without_addresses(text: str) -> str:
    return ADDRESS.sub(REMOVED, text) if MAY_HOLD_ADDRESS.search(text) else text
