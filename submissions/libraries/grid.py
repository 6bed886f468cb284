"""The grid's guide to a batch sheet."""

from typing import Any

from submissions.sheets.guides import Field, Guide, guide_for, likely_header
from validators.library.columns import ALL_COLUMNS, ROLE, column_named
from validators.tables.headed import find_header
from validators.tables.table import Table

_FIELDS = {name: Field(column.help, column.choices) for name, column in ALL_COLUMNS.items()}


@guide_for(ROLE)
def batch_sheet_guide(version: Any, table: Table) -> Guide:
    header = find_header(table, lambda cell: column_named(cell) is not None)
    return Guide(header or likely_header(table), _FIELDS)
