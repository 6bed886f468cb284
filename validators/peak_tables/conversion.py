"""Turns peak tables and their entered metadata into a draft study."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from validators.measurements.conversion import About, Assay, Study, maf_rows, study_sheets
from validators.peak_tables.merge import merge
from validators.peak_tables.replicates import Replicate
from validators.peak_tables.runs import Run
from validators.study.sdrf import headings as h

MAF_PATH = "peaks.maf.txt"


def to_study(runs: Sequence[Run], replicates: Mapping[str, Replicate], about: About) -> Study:
    """The runs must have passed the rules. `replicates` has an entry for each, however empty."""
    merged = merge(runs)
    described = (
        {"metabolite_identification": m.name, "retention_time": m.time, "mass_to_charge": m.ion}
        for m in merged.metabolites
    )
    per_run = _columns_of_runs([replicates[run.name] for run in runs])
    assays = [_assay(run, replicates[run.name], per_run) for run in runs]
    sheets = study_sheets(about, ["GC-MS"], "metabolite profiling", assays)
    sheets[MAF_PATH] = maf_rows(described, merged.levels, merged.levels.samples)
    processed = {_table_path(run): run.table.plain_rows() for run in runs}
    return Study(sheets, processed, {f"raw/{run.raw.name}": run.raw for run in runs if run.raw})


def _table_path(run: Run) -> str:
    return f"processed/{run.name}.txt"


def _columns_of_runs(replicates: Sequence[Replicate]) -> set[str]:
    """The submitter's columns that differ within a sample, such as a batch, and so do not describe it."""
    values = defaultdict(set)
    for replicate in replicates:
        for column, value in replicate.extra.items():
            values[replicate.sample, column].add(value)
    return {column for (_, column), seen in values.items() if len(seen - {""}) > 1}


def _assay(run: Run, replicate: Replicate, per_run: set[str]) -> Assay:
    cells = dict.fromkeys((h.SOURCE, h.SAMPLE, h.EXTRACT), replicate.sample or run.name) | {
        h.ORGANISM: replicate.organism,
        h.TAXONOMY: replicate.taxonomy_id,
        h.ASSAY: run.name,
        h.REPLICATE: replicate.replicate,
        h.RAW: f"raw/{run.raw.name}" if run.raw else "",
        h.PROCESSED: _table_path(run),
        h.MAF: MAF_PATH,
    }
    if run.raw and len(polarities := run.raw.facts.polarities) == 1:
        cells[h.POLARITY] = polarities[0]
    treatment = ("treatment", replicate.treatment)
    tissue = ("tissue", replicate.tissue)
    own = replicate.extra.items()
    characteristics = [tissue, treatment, *(pair for pair in own if pair[0] not in per_run)]
    return Assay(cells, characteristics, [treatment, tissue], [pair for pair in own if pair[0] in per_run])
