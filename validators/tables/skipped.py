"""The rows that hold no data: empty ones and comments."""

import re

from validators.tables.headed import cleaned, is_comment
from validators.tables.lines import Lines
from validators.tables.tsv import load_row

_MAY_BE_SKIPPED = re.compile(rb'[^!-~]*+(?:[#"]|\Z)')


def skipped_rows(lines: Lines) -> list[int]:
    """Their places, from 0."""
    return lines.matching("skipped-2", is_skipped)


def is_skipped(line: bytes) -> bool:
    """Whether the row is empty or a comment."""
    if not _MAY_BE_SKIPPED.match(line):
        return False
    row = cleaned(load_row(line))
    return not row or is_comment(row)
