"""Reads a list of checksums, as `md5sum` and BSD's `md5` write it."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from validators.tables.table import Table

MD5 = re.compile(r"[0-9a-fA-F]{32}")
_GNU = re.compile(r"\\?(?P<md5>[0-9a-fA-F]{32})(?:\s+\*?(?P<name>\S.*))?")
_BSD = re.compile(r"MD5 ?\((?P<name>.+)\) ?= (?P<md5>[0-9a-fA-F]{32})")


class Line(NamedTuple):
    row: int
    text: str
    md5: str | None
    """None where the line cannot be understood."""
    name: str


def lines_of(table: Table) -> Iterator[Line]:
    for row, cells in enumerate(table.rows, 1):
        text = " ".join(cells).strip()
        if not text or text.startswith(("#", ";")):
            continue
        if match := _GNU.fullmatch(text) or _BSD.fullmatch(text):
            # A sum alone, in `a.mzML.md5`, is that of `a.mzML`.
            name = match["name"] or table.file.rpartition("/")[2].rpartition(".")[0]
            yield Line(row, text, match["md5"].lower(), name)
        else:
            yield Line(row, text, None, "")


def is_md5_list(head: Table) -> bool:
    lines = list(lines_of(head))
    narrow = all(len(cells) <= 2 for cells in head.rows)
    return narrow and bool(lines) and all(line.md5 for line in lines)
