"""Changes the columns of an SDRF in place, leaving all else as the user wrote it."""

from collections.abc import Sequence
from itertools import repeat

from submissions.core.refusals import Conflict
from submissions.files.tables import Rows
from submissions.studies.sheets.stored import sdrf_in
from validators.study.sdrf.sheet import Column, Sdrf


def insert_columns(sdrf: Sdrf, index: int, columns: Sequence[tuple[str, str]]) -> Sdrf:
    """Each is a heading and the text for every assay's row. Returns the new view."""
    rows = sdrf.table.rows
    headings, texts = [heading for heading, _ in columns], [text for _, text in columns]
    cells = dict.fromkeys(sdrf.row_numbers, texts) | {sdrf.header_row: headings}
    for number, row in enumerate(rows[sdrf.header_row - 1 :], sdrf.header_row):
        if number in cells:
            row += repeat("", index - len(row))
        if number in cells or len(row) > max(index, 1):
            row[index:index] = cells.get(number, [""] * len(columns))
    return view_of(rows)


def remove_columns(sdrf: Sdrf, columns: Sequence[Column]) -> Sdrf:
    """Returns the new view."""
    indexes = sorted((column.index for column in columns), reverse=True)
    for row in sdrf.table.rows[sdrf.header_row - 1 :]:
        for index in indexes:
            if len(row) > 1:
                del row[index : index + 1]
    return view_of(sdrf.table.rows)


def view_of(rows: Rows) -> Sdrf:
    sdrf = sdrf_in(rows)
    if sdrf is None:
        raise Conflict("This would leave the sample table without any heading of an SDRF. Fix that first.")
    return sdrf
