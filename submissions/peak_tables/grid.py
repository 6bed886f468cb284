"""The grid's guides to a peak table and to the replicates."""

from typing import Any

from submissions.peak_tables.metadata import LABELS
from submissions.sheets.guides import Choice, Field, Guide, guide_for, likely_header
from validators.peak_tables import columns
from validators.peak_tables.columns import PEAK_TABLE
from validators.study.vocabularies import ORGANISMS
from validators.tables.headed import find_header
from validators.tables.table import Table

_FIELDS = {
    columns.NAME: Field("The metabolite's name, or a code for an unknown."),
    columns.RETENTION_TIME: Field("In minutes or in seconds, the same in every row."),
    columns.ION: Field("The m/z of the quantifying ion, such as 174."),
    columns.VALUE: Field("The intensity, raw or normalised."),
}
REPLICATES = Guide(
    1,
    {
        "File": Field("The name of a run's two files. Each uploaded peak table has a row."),
        LABELS["sample"]: Field("The plant, animal or culture. Runs of one sample share this name."),
        LABELS["replicate"]: Field("Tells the runs of one sample apart, such as a and b, or 1 and 2."),
        LABELS["organism"]: Field(
            "The scientific name, such as Arabidopsis thaliana.",
            [Choice(name, number, {LABELS["taxonomy_id"]: number}) for name, number in ORGANISMS.items()],
        ),
        LABELS["taxonomy_id"]: Field("Its number in the NCBI Taxonomy. Common organisms bring their own."),
        LABELS["tissue"]: Field("Such as leaf, liver or whole organism."),
        LABELS["treatment"]: Field("Such as drought. Write control or none for an untreated sample."),
    },
)


@guide_for(PEAK_TABLE)
def peak_table_guide(version: Any, table: Table) -> Guide:
    header = find_header(table, lambda cell: bool(columns.required_column(cell)))
    return Guide(header or likely_header(table), _FIELDS)
