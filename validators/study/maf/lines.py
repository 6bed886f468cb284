"""Tells the lines of a MAF apart without splitting their levels, which are nearly all of a large one."""

import re

from validators.tables.tsv import load_row

# A comma before three digits may group thousands.
_NUMBER = r"[+-]?+[0-9]++(?:\.[0-9]*+|,(?![0-9]{3}(?![0-9]))[0-9]++)?+(?:[eE][+-]?+[0-9]{1,2}+)?+"
_PLAIN = rf"(?:{_NUMBER}|NaN|NA|N/A|nan|ND|-|)"
PLAIN_CELL = re.compile(_PLAIN)
_PLAIN_CELLS = re.compile(rf"(?:{_PLAIN}[\t\n])*+".encode())


def split_line(line: bytes, described: int) -> tuple[list[str], bytes]:
    """The first `described` cells, and the text of all others if it can be had unsplit."""
    if b'"' in line:
        return load_row(line), b""
    *head, rest = line.split(b"\t", described)
    if len(head) < described:
        return load_row(line), b""
    return line[: -len(rest) - 1].decode().split("\t"), rest


def has_text(line: bytes, described: int) -> bool:
    """Whether a later cell holds anything but a plain number, or a usual mark for a missing one."""
    if b'"' in line:
        return not all(map(PLAIN_CELL.fullmatch, load_row(line)[described:]))
    levels = b"".join(line.split(b"\t", described)[described:])
    marks = levels.translate(None, b"0123456789")
    if b".." not in marks and not marks.translate(None, b".\t\n"):
        return False
    return not _PLAIN_CELLS.fullmatch(levels)
