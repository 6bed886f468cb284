"""The parsed view of the sample metadata."""

import re
from collections.abc import Collection
from dataclasses import dataclass

from validators.measurements.numbers import Numbers
from validators.ms_targeted.layout import is_row_of_types
from validators.ms_targeted.matrix import Row
from validators.tables.headed import Headed, is_comment
from validators.tables.table import Table
from validators.tables.values import clean


@dataclass(slots=True)
class SampleMetadata:
    sheet: Headed
    types: Row
    rows: list[Row]
    id_column: int
    numbers: Numbers

    @property
    def columns(self) -> list[int]:
        """The indexes of the columns that have a label."""
        return [index for index, label in enumerate(self.sheet.headings) if label]

    def index(self, label: str) -> int | None:
        keys = [label_key(heading) for heading in self.sheet.headings]
        return keys.index(label_key(label)) if label and label_key(label) in keys else None

    def is_numeric(self, index: int) -> bool:
        return self.types.cells[index].casefold() == "numeric"

    def cell(self, row: Row, index: int) -> str:
        """A number has a decimal point here. An id stays as it is, whatever its column's type."""
        is_number = self.is_numeric(index) and index != self.id_column
        return (is_number and self.numbers.plain(row.cells[index])) or row.cells[index]

    def by_id(self) -> dict[str, Row]:
        return {row.cells[self.id_column]: row for row in reversed(self.rows)}


def label_key(label: str) -> str:
    """A label as MS_targeted sees it."""
    return re.sub("[- =]", "_", label.lower())


def read_sample_metadata(table: Table, id_label: str, measured: Collection[str]) -> SampleMetadata | None:
    """The samples' metadata, or None without a row of labels and one of types.

    The ids are in the column `id_label`, or else in the one that holds most of the `measured` ids.
    """
    top = [(number, list(map(clean, row))) for number, row in enumerate(table.rows[:60], 1)]
    top = [(number, row) for number, row in top if any(row) and not is_comment(row)]
    if len(top) < 2:
        return None
    header = next((top[i - 1][0] for i in range(1, len(top)) if is_row_of_types(top[i][1])), top[0][0])
    sheet = Headed.at(table, header)
    types, *rows = map(Row, sheet.row_numbers, sheet.rows)
    numeric = [index for index, name in enumerate(types.cells) if name.casefold() == "numeric"]
    metadata = SampleMetadata(sheet, types, rows, 0, Numbers(row.cells[i] for row in rows for i in numeric))
    named = metadata.index(id_label)
    metadata.id_column = (
        named
        if named is not None
        else max(
            range(len(sheet.headings)),
            key=lambda i: (
                len({row.cells[i] for row in rows}.intersection(measured)),
                label_key(sheet.headings[i]) == "id",
            ),
        )
    )
    return metadata
