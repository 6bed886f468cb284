"""Changes the rows of a sheet in place, leaving all else as the user wrote it."""

from collections.abc import Mapping, Sequence
from itertools import repeat

from submissions.files.tables import Rows
from submissions.studies.sheets.stored import idf_in
from validators.study.idf import fields as f
from validators.study.sdrf.sheet import Sdrf


def set_fields(rows: Rows, fields: Mapping[str, Sequence[str]]) -> Rows:
    """A field that the IDF lacks is added, if it has a value, below the field that usually precedes it."""
    for field, given in fields.items():
        idf, values = idf_in(rows), list(given)
        while values and not values[-1]:
            values.pop()
        if line := idf.fields.get(field):
            if values != line.values:
                rows[line.row - 1][idf.label_index + 1 :] = values
        elif values:
            earlier = (
                idf.fields[name].row for name in f.ORDER[: f.ORDER.index(field)][::-1] if name in idf.fields
            )
            rows.insert(next(earlier, len(rows)), [*repeat("", idf.label_index), field, *values])
    return rows


def set_cell(rows: Rows, row_number: int, index: int, text: str) -> None:
    row = rows[row_number - 1]
    row += repeat("", index + 1 - len(row))
    row[index] = text


def insert_column(sdrf: Sdrf, index: int, heading: str, text: str = "") -> None:
    """`text` goes into each assay's row. The view is out of date afterwards."""
    rows = sdrf.table.rows
    cells = dict.fromkeys(sdrf.row_numbers, text) | {sdrf.header_row: heading}
    for number, row in enumerate(rows[sdrf.header_row - 1 :], sdrf.header_row):
        if number in cells:
            row += repeat("", index - len(row))
        if number in cells or len(row) > max(index, 1):
            row.insert(index, cells.get(number, ""))


def remove_column(sdrf: Sdrf, index: int) -> None:
    """The view is out of date afterwards."""
    for row in sdrf.table.rows[sdrf.header_row - 1 :]:
        if len(row) > 1:
            del row[index : index + 1]
