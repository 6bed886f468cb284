"""Reports what any table loses in being read, whatever its kind."""

from collections.abc import Iterable

from validators.report import Findings
from validators.tables import rules
from validators.tables.align import HEADER_WITHIN, cell, header_index
from validators.tables.headed import cleaned, is_comment
from validators.tables.lines import Lines
from validators.tables.skipped import skipped_rows
from validators.tables.table import Table
from validators.tables.tsv import load_row
from validators.tables.values import NOT_CALCULATED


def check_reading(table: Table, findings: Findings, *, headed: bool) -> None:
    if table.legacy_encoding:
        message = f"The file is not Unicode, and its encoding was taken to be {table.legacy_encoding}."
        findings.add(rules.ENCODING_GUESSED, message, table.place(), value=table.legacy_encoding)
    top = table.view[:HEADER_WITHIN]
    # A header may start with a column named #.
    header = header_index([[] if is_comment(row) and row[0].strip() != "#" else row for row in top])
    for index, row in _comments(table) if headed else ():
        if index > header and sum(map(bool, row)) > 1:
            message = f"The row starts with “{row[0]}”, so it is left out."
            place = table.place(index + 1, cell(top, header, 0) or None, 1)
            findings.add(rules.ROW_SKIPPED, message, place, value=row[0])
    for index, row in _uncalculated(table) if table.sheet else ():
        for column in (column for column, text in enumerate(row) if text == NOT_CALCULATED):
            heading = cell(top, header, column) if headed else next(filter(None, row))
            place = table.place(index + 1, heading or None, column + 1)
            findings.add(
                rules.FORMULA_UNCALCULATED, "The workbook holds this formula without its result.", place
            )
            findings.explain(place)


def _comments(table: Table) -> Iterable[tuple[int, list[str]]]:
    rows = table.view
    if isinstance(rows, Lines):
        indexes = skipped_rows(rows)
        found: Iterable[tuple[int, list[str]]] = zip(indexes, map(load_row, rows.text(indexes)), strict=True)
    else:
        found = ((index, row) for index, row in enumerate(rows) if row and "#" in row[0])
    return ((index, cells) for index, row in found if is_comment(cells := cleaned(row)))


def _uncalculated(table: Table) -> Iterable[tuple[int, list[str]]]:
    rows, marker = table.view, NOT_CALCULATED.encode()
    if isinstance(rows, Lines):
        return ((index, rows[index]) for index in rows.matching("formulas-1", lambda line: marker in line))
    return ((index, row) for index, row in enumerate(rows) if NOT_CALCULATED in row)
