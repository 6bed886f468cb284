"""How a MAF's cells are split, and what a fault in one is."""

import re
from typing import NamedTuple

from validators.rules import Rule

_NO_VALUE = re.compile(
    r"[-–—.?/]*|n[./]? ?[adfq]\.?|nan|null|none|unknown|unidentified|missing|restricted access"
    r"|not (?:applicable|available|collected|provided|detected|determined|found|measured|quantified)",
    re.IGNORECASE,
)
_SMILES_EXTENSION = re.compile(r" \|[^| ]*[:$][^| ]*\|")


class Fault(NamedTuple):
    rule: Rule
    message: str
    hint: str | None = None
    fix: str | None = None


def is_given(text: str) -> bool:
    return not _NO_VALUE.fullmatch(text)


def parts(text: str, separators: str = "|;") -> list[str]:
    """The values of a cell: `|` separates candidates, and `;` the identifiers of one."""
    pieces = (piece.strip() for piece in re.split(f"[{separators}]", text))
    return [piece for piece in pieces if is_given(piece)]


def structure_parts(text: str) -> list[str]:
    """An InChI has semicolons of its own, and an extended SMILES has bars."""
    return parts(re.sub(r";\s*(?=InChI)", "|", _SMILES_EXTENSION.sub("", text)), "|")
