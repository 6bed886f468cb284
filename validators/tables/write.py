"""Writes tables: for people to open, and for the portal to store."""

import csv
import io
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from validators.tables.guard import guard
from validators.tables.stamps import add_stamps
from validators.tables.table import sharing_repeats
from validators.tables.tsv import dump_row, load_row
from validators.tables.tsv import dump_rows as dump_rows

if TYPE_CHECKING:
    from openpyxl.cell import Cell

Rows = Iterable[Sequence[str]]

WORKBOOK_ROWS = 1_048_576
WORKBOOK_COLUMNS = 16_384
WORKBOOK_CELL_LENGTH = 32_767

_MAY_NEED_GUARD = re.compile(r"\t['\s]*+[=+\-@＝＋－＠]")
# XML cannot hold these, so a workbook spells them _x000B_. Text that already looks like that is escaped too.
_NEEDS_ESCAPE = re.compile("[\0-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
_PLAIN_NUMBER = re.compile(r"0|-?[1-9][0-9]{0,9}|-?(?:0|[1-9][0-9]{0,6})\.(?!0000)[0-9]{0,6}[1-9]")
_BAD_IN_SHEET_NAME = re.compile(r"[\\/*?:\[\]\0-\x1f]")


class TooLargeForWorkbook(ValueError):
    """The table would be cut short in a workbook. It can still be written as TSV."""


def write_tsv(rows: Rows) -> bytes:
    """UTF-8 text in which no cell runs as a formula. `read_tables` gives the same cells back."""
    return b"".join(map(tsv_line, rows))


def tsv_line(row: Sequence[str]) -> bytes:
    return dump_row(list(map(guard, row)) if _MAY_NEED_GUARD.search("\t" + "\t".join(row)) else row)


def guarded_line(line: bytes) -> bytes:
    """A line of `dump_rows` as `write_tsv` would write it."""
    may_need_guard = b'"' in line or _MAY_NEED_GUARD.search("\t" + line.decode())
    return tsv_line(load_row(line)) if may_need_guard else line


def load_rows(data: bytes) -> list[list[str]]:
    lines = map(bytes.decode, io.BytesIO(data))
    if b'"' not in data:
        return list(sharing_repeats(line[:-1].split("\t") if line != "\n" else [] for line in lines))
    csv.field_size_limit(max(csv.field_size_limit(), len(data)))
    return list(sharing_repeats(csv.reader(lines, delimiter="\t")))


def write_workbook(sheets: Mapping[str, Rows], *, stamps: Mapping[str, str] | None = None) -> bytes:
    """An .xlsx file in which no cell is a formula. Raises `TooLargeForWorkbook`.

    `stamps` gives sheets a text that `read_stamps` finds again.
    """
    from openpyxl import Workbook

    checked = [rows if isinstance(rows, Sequence) else list(rows) for rows in sheets.values()]
    for rows in checked:
        check_fits_workbook(rows)
    workbook = Workbook(write_only=True)
    for name, rows in zip(sheet_names(sheets), checked, strict=True):
        sheet = workbook.create_sheet(name)
        for row in rows:
            sheet.append([workbook_value(sheet, text) for text in row])
    names = dict(zip(sheets, sheet_names(sheets), strict=True))
    add_stamps(workbook, {names[name]: text for name, text in (stamps or {}).items() if name in names})
    output = io.BytesIO()
    workbook.save(output)
    return output.getvalue()


def check_fits_workbook(rows: Sequence[Sequence[str]]) -> None:
    if len(rows) > WORKBOOK_ROWS or any(len(row) > WORKBOOK_COLUMNS for row in rows):
        raise TooLargeForWorkbook(
            f"A workbook holds at most {WORKBOOK_ROWS:,} rows and {WORKBOOK_COLUMNS:,} columns."
        )
    if any(max(map(len, row), default=0) > WORKBOOK_CELL_LENGTH for row in rows):
        raise TooLargeForWorkbook(f"A cell of a workbook holds at most {WORKBOOK_CELL_LENGTH:,} characters.")


def workbook_value(sheet: Any, text: str) -> "Cell | str | float | None":
    """What to append to a write-only sheet. A number is stored as one only if it reads back the same."""
    if not text:
        return None
    if _PLAIN_NUMBER.fullmatch(text):
        return float(text)
    return text_cell(sheet, text) if text[0] in "=#+-@" else xml_safe(text)


def text_cell(sheet: Any, text: str) -> "Cell":
    from openpyxl.cell import WriteOnlyCell

    cell = WriteOnlyCell(sheet, xml_safe(text) or None)
    if text:
        cell.data_type = "s"
        # Without this, the text turns into a formula as soon as someone edits the cell.
        cell.quotePrefix = text[0] in "=+-@"
    return cell


def xml_safe(text: str) -> str:
    return _NEEDS_ESCAPE.sub(lambda match: f"_x{ord(match[0]):04X}_", text)


def sheet_names(wanted: Iterable[str]) -> list[str]:
    """Names that Excel accepts: at most 31 characters, none of `\\/*?:[]`, and unique in any letter case."""
    names = []
    taken = {"history"}
    for name in wanted:
        base = _BAD_IN_SHEET_NAME.sub("_", name)[:31].strip("' ") or "Sheet"
        name, copies = base, 1
        while name.casefold() in taken:
            copies += 1
            suffix = f" ({copies})"
            name = base[: 31 - len(suffix)] + suffix
        taken.add(name.casefold())
        names.append(name)
    return names
