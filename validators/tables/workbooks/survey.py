"""A quick look at the XML of an .xlsx file, for two things that calamine does not tell.

They are how far a sheet reaches, before it is loaded, and which cells hold errors such as `#N/A`,
or formulas without a value.
"""

import io
import posixpath
import re
import zipfile
from collections.abc import Collection
from dataclasses import dataclass, field
from typing import IO
from xml.etree.ElementTree import fromstring

from validators.tables.values import NOT_CALCULATED

_FILLED_CELL = re.compile(rb'<c r="([A-Z]{1,3})([0-9]{1,9})"[^<>]*+(?<!/)><(?!/)')
_ERROR_CELL = re.compile(
    rb'<c r="([A-Z]{1,3})([0-9]{1,9})"[^<>]* t="e"[^<>]*>(?:<f[^<>]*>(?:[^<]*</f>)?)?<v>(#[^<]{1,20})</v>'
)
# A formula whose result is empty text has the type `str`.
_UNCALCULATED_CELL = re.compile(
    rb'<c r="([A-Z]{1,3})([0-9]{1,9})"(?![^<>]* t="str"[^<>]*><f[^<>]*>(?:[^<]*</f>)?<v)[^<>]*>'
    rb"<f[^<>]*>(?:[^<]*</f>)?(?:<v ?/>|<v></v>)?</c>"
)
_PIECE_BYTES = 1 << 20
_HARMLESS_AREA = 2_000_000
_MOST_EMPTY_PER_FILLED = 50


@dataclass(slots=True)
class Survey:
    rows: int = 0
    columns: int = 0
    filled: int = 0
    errors: dict[int, list[tuple[int, str]]] = field(default_factory=dict)
    """For each row number, the column numbers and texts of its error cells."""

    @property
    def is_sparse(self) -> bool:
        return self.rows * self.columns > max(_HARMLESS_AREA, _MOST_EMPTY_PER_FILLED * self.filled)


def survey_sheets(data: bytes, names: Collection[str]) -> dict[str, Survey]:
    """What the sheets of an xlsx workbook hold. Other formats give nothing."""
    if not data.startswith(b"PK"):
        return {}
    surveys = {}
    with zipfile.ZipFile(io.BytesIO(data)) as package:
        members = set(package.namelist())
        if not {"xl/workbook.xml", "xl/_rels/workbook.xml.rels"} <= members:
            return {}
        links = fromstring(package.read("xl/_rels/workbook.xml.rels"))
        paths = {link.get("Id"): posixpath.join("/xl", link.get("Target", ""))[1:] for link in links}
        for sheet in fromstring(package.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
            path = next((paths.get(value) for key, value in sheet.items() if key.endswith("}id")), None)
            if (name := sheet.get("name", "")) in names and path and path in members:
                with package.open(path) as xml:
                    surveys[name] = _survey(xml)
    return surveys


def _survey(xml: IO[bytes]) -> Survey:
    survey = Survey()
    rest = b""
    while piece := xml.read(_PIECE_BYTES):
        whole_cells, end, rest = (rest[-_PIECE_BYTES:] + piece).rpartition(b"</c>")
        if not end or not (cells := _FILLED_CELL.findall(whole_cells)):
            continue
        letters, numbers = zip(*cells, strict=True)
        survey.filled += len(cells)
        survey.rows = max(survey.rows, *map(int, set(numbers)))
        survey.columns = max(survey.columns, *map(_column_number, set(letters)))
        if b't="e"' in whole_cells:
            for column, row, error in _ERROR_CELL.findall(whole_cells):
                survey.errors.setdefault(int(row), []).append((_column_number(column), error.decode()))
        if b"<f" in whole_cells:
            for column, row in _UNCALCULATED_CELL.findall(whole_cells + end):
                survey.errors.setdefault(int(row), []).append((_column_number(column), NOT_CALCULATED))
    return survey


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**power for power, letter in enumerate(reversed(letters)))


def cell_name(row: int, column: int) -> str:
    letters = ""
    while column:
        column, letter = divmod(column - 1, 26)
        letters = chr(65 + letter) + letters
    return f"{letters}{row}"
