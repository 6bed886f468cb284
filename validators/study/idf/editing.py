"""Changes the rows of an IDF in place, leaving all else as the user wrote it."""

from collections.abc import Mapping, Sequence
from itertools import repeat

from validators.study.idf import fields as f
from validators.study.idf.sheet import Idf
from validators.study.roles import IDF
from validators.tables.table import Table

Rows = list[list[str]]

# How the labels of a group begin. MAGE-TAB has more such fields than we know, and all line up by column.
_GROUP_WORDS = {
    f.PERSON: ("person", "comment[person"),
    f.PUBLICATION: ("publication", "comment[publication"),
    f.PROTOCOL: ("protocol", "comment[protocol"),
    f.FACTOR: ("experimental factor", "comment[experimental factor"),
    f.TERM_SOURCE: ("term source",),
}


def idf_in(rows: Rows) -> Idf:
    return Idf(Table("", None, rows, IDF))


def set_fields(rows: Rows, fields: Mapping[str, Sequence[str]], *, add_empty: bool = False) -> Rows:
    """A field that the IDF lacks is added, if it has a value, below the field that usually precedes it."""
    for field, given in fields.items():
        idf, values = idf_in(rows), list(given)
        while values and not values[-1]:
            values.pop()
        if line := idf.fields.get(field):
            if values != line.values:
                rows[line.row - 1][idf.label_index + 1 :] = values
        elif values or add_empty:
            earlier = (
                idf.fields[name].row for name in f.ORDER[: f.ORDER.index(field)][::-1] if name in idf.fields
            )
            rows.insert(next(earlier, len(rows)), [*repeat("", idf.label_index), field, *values])
    return rows


def set_value(rows: Rows, field: str, position: int, text: str) -> None:
    idf = idf_in(rows)
    if line := idf.fields.get(field):
        set_cell(rows, line.row, idf.label_index + 1 + position, text)
    else:
        set_fields(rows, {field: [*repeat("", position), text]})


def rearrange(rows: Rows, group: tuple[str, ...], positions: Sequence[int | None]) -> None:
    """Keep the members of a group that are at these positions, in this order. None leaves a free place."""
    idf = idf_in(rows)
    for line in idf.lines:
        if line.field in group or (not line.field and line.label.lower().startswith(_GROUP_WORDS[group])):
            row, start = rows[line.row - 1], idf.label_index + 1
            cells: dict[int | None, str] = dict(enumerate(row[start:]))
            row[start:] = [cells.get(position, "") for position in positions]
            while not row[-1]:
                row.pop()


def group_size(rows: Rows, group: Sequence[str]) -> int:
    idf = idf_in(rows)
    return max(len(idf.cells(field)) for field in group)


def set_cell(rows: Rows, row_number: int, index: int, text: str) -> None:
    row = rows[row_number - 1]
    row += repeat("", index + 1 - len(row))
    row[index] = text
