"""The grid's guides to MS_targeted's files."""

from typing import Any

from submissions.sheets.guides import Field, Guide, guide_for, likely_header
from validators.ms_targeted import layout
from validators.tables.table import Table

_MATRIX_FIELDS = {
    "Type": Field("Meta for the 28 rows that describe the metabolites, then Sample.", ["Meta", "Sample"]),
    "ID": Field("A Meta row's label, or a sample's id as in the metadata.", layout.META_ROWS),
    "Tissue": Field("The same in every row."),
    "Charge": Field("The same in every row; none for gcms and mixed.", ["positive", "negative", "none"]),
}


@guide_for(layout.MATRIX)
def matrix_guide(version: Any, table: Table) -> Guide:
    return Guide(likely_header(table), _MATRIX_FIELDS)


@guide_for(layout.CONFIGURATION)
def configuration_guide(version: Any, table: Table) -> Guide:
    return Guide(None, {key: Field("TRUE or FALSE.", ["TRUE", "FALSE"]) for key in layout.PRINT_KEYS})
