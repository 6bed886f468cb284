"""Gives each row of a merged cell the value that it shows."""

import io
import zipfile
from collections.abc import Iterator
from typing import Any
from xml.etree.ElementTree import Element, fromstring

from validators.tables.align import header_index

Span = tuple[int, int, int]
"""The first and the last row, and the first column, counted from 0."""

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"


def fill_merged(rows: list[list[Any]], spans: list[Span]) -> None:
    """Headings stay single, and so does a row that was merged with those below it just to be taller."""
    if not spans:
        return
    top, has_own = header_index(rows), [any(value != "" for value in row) for row in rows]
    for first, last, column in spans:
        if top < first < len(rows) and column < len(rows[first]):
            for index in range(first + 1, min(last + 1, len(rows))):
                if has_own[index]:
                    rows[index][column] = rows[first][column]


def spans_of(sheet: Any, data: bytes) -> list[Span]:
    """calamine knows the merged cells of Excel's formats, but not those of OpenDocument."""
    if (ranges := sheet.merged_cell_ranges) is not None:
        return [(first, last, column) for (first, column), (last, _) in ranges]
    if not data.startswith(b"PK"):
        return []
    with zipfile.ZipFile(io.BytesIO(data)) as package:
        content = package.read("content.xml") if "content.xml" in package.namelist() else b""
    tables = fromstring(content).iter(f"{_TABLE}table") if b"rows-spanned" in content else ()
    return [span for table in tables if table.get(f"{_TABLE}name") == sheet.name for span in _spans(table)]


def _spans(table: Element) -> Iterator[Span]:
    def count(element: Element, what: str) -> int:
        return int(element.get(f"{_TABLE}number-{what}", 1))

    index = 0
    for row in table.iter(f"{_TABLE}table-row"):
        column = 0
        for cell in row:
            if (height := count(cell, "rows-spanned")) > 1:
                yield index, index + height - 1, column
            column += count(cell, "columns-repeated")
        index += count(row, "rows-repeated")
