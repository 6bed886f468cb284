"""The tables that can be downloaded beside the uploaded ones."""

import math

from submissions.core.kinds import Export
from submissions.core.models import Version
from submissions.peak_tables.metadata import Replicates
from submissions.peak_tables.preview_data import valid_merged
from validators.peak_tables.columns import ION, NAME, RETENTION_TIME
from validators.tables.write import write_tsv

_TSV = "text/tab-separated-values; charset=utf-8"
_LEADING = [NAME, RETENTION_TIME, ION]


def replicates_sheet(version: Version) -> bytes:
    """All that was entered. Instrument and method are repeated, so that each row stands by itself."""
    headings, *rows = Replicates(version).as_table()
    once = [version.metadata.get(name, "") for name in ("instrument", "method")]
    return write_tsv([[*headings, "Instrument", "Method"], *([*row, *once] for row in rows)])


def _matrix(version: Version, public: bool) -> list[bytes]:
    merged = valid_merged(version)
    rows = (
        [m.name, m.time, m.ion, *cells]
        for m, cells in zip(merged.metabolites, merged.levels.cells, strict=True)
    )
    return [write_tsv([[*_LEADING, *merged.levels.samples], *rows])]


def _spread(version: Version, public: bool) -> list[bytes]:
    merged = valid_merged(version)
    spreads = merged.spreads({row.name: row.sample for row in Replicates(version).rows})
    rows = [[*_LEADING, *(f"{spread.sample} {what}" for spread in spreads for what in ("mean", "CV %"))]]
    for row, metabolite in enumerate(merged.metabolites):
        numbers = (number for spread in spreads for number in (spread.mean[row], spread.variation[row]))
        cells = (f"{number:.10g}" if math.isfinite(number) else "" for number in numbers)
        rows.append([metabolite.name, metabolite.time, metabolite.ion, *cells])
    return [write_tsv(rows)]


TABLES = (
    Export("matrix", "Merged matrix", ".matrix.tsv", _TSV, _matrix),
    Export("spread", "Mean and CV per sample", ".spread.tsv", _TSV, _spread),
    Export(
        "replicates", "Replicates", ".replicates.tsv", _TSV, lambda version, _: [replicates_sheet(version)]
    ),
)
