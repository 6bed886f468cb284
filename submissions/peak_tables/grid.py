"""The grid's guide to a peak table."""

from typing import Any

from submissions.sheets.guides import Field, Guide, guide_for, likely_header
from validators.peak_tables import columns
from validators.peak_tables.kind import PEAK_TABLE
from validators.tables.headed import find_header
from validators.tables.table import Table

_FIELDS = {
    columns.NAME: Field("The metabolite's name, or a code for an unknown."),
    columns.RETENTION_TIME: Field("In minutes or in seconds, the same in every row."),
    columns.ION: Field("The m/z of the quantifying ion, such as 174."),
    columns.VALUE: Field("The intensity, raw or normalised."),
}


@guide_for(PEAK_TABLE)
def peak_table_guide(version: Any, table: Table) -> Guide:
    header = find_header(table, lambda cell: bool(columns.required_column(cell)))
    return Guide(header or likely_header(table), _FIELDS)
