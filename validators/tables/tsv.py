"""The text in which tables are stored: UTF-8 with tabs, quoted as `csv` reads it."""

import csv
import io
import re
from collections.abc import Iterable, Sequence

_QUOTED_FOR = '\t\n\r"'
_NEEDS_QUOTES = re.compile(f"[{_QUOTED_FOR}]")


def dump_rows(rows: Iterable[Sequence[str]]) -> bytes:
    """The rows exactly, for `load_rows`. It has no guard against formulas, so it is not for download."""
    data = io.BytesIO()
    data.writelines(map(dump_row, rows))
    return data.getvalue()


def dump_row(row: Sequence[str]) -> bytes:
    if len(row) == 1 and (not row[0] or "," in row[0] or ";" in row[0]):
        # Quoted, so that it is not taken for an empty row or for several cells.
        row = [_quoted(row[0])]
    elif any(map("".join(row).__contains__, _QUOTED_FOR)):
        row = [_quoted(cell) if _NEEDS_QUOTES.search(cell) else cell for cell in row]
    return ("\t".join(row) + "\n").encode(errors="replace")


def load_row(line: bytes) -> list[str]:
    if b'"' not in line:
        return line[:-1].decode().split("\t") if line != b"\n" else []
    csv.field_size_limit(max(csv.field_size_limit(), len(line)))
    return next(csv.reader([line.decode()], delimiter="\t"))


def _quoted(cell: str) -> str:
    return '"' + cell.replace('"', '""') + '"'
