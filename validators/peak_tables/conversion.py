"""Turns peak tables and their entered metadata into a draft study."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from validators.measurements.conversion import About, Conversion, feature_table, study_sheets
from validators.peak_tables.merge import merge
from validators.peak_tables.replicates import Replicate
from validators.peak_tables.runs import Run
from validators.study.model import Assay, Sample
from validators.study.sdrf import headings as h

MAF_PATH = "peaks.maf.txt"


def to_study(runs: Sequence[Run], replicates: Mapping[str, Replicate], about: About) -> Conversion:
    """The runs must have passed the rules. `replicates` has an entry for each, however empty."""
    merged = merge(runs)
    described = (
        {"metabolite_identification": m.name, "retention_time": m.time, "mass_to_charge": m.ion}
        for m in merged.metabolites
    )
    per_run = _columns_of_runs([replicates[run.name] for run in runs])
    assays = [_assay(run, replicates[run.name], per_run) for run in runs]
    features = feature_table(described, merged.levels, merged.levels.samples)
    sheets = study_sheets(about, ["GC-MS"], "metabolite profiling", assays, {MAF_PATH: features})
    processed = {_table_path(run): run.table.plain_rows() for run in runs}
    return Conversion(sheets, processed, {f"raw/{run.raw.name}": run.raw for run in runs if run.raw})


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
    cells = {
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
    sample = Sample(
        replicate.sample or run.name,
        organism=replicate.organism,
        taxonomy_id=replicate.taxonomy_id,
        characteristics=characteristics,
        factors=[treatment, tissue],
    )
    return Assay(run.name, sample, cells, [pair for pair in own if pair[0] in per_run])
