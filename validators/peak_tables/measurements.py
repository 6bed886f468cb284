"""The merged peak tables as one table of levels."""

from collections.abc import Mapping

import numpy as np

from validators.deposit import Deposit
from validators.peak_tables.merge import TooLargeToMerge, merge
from validators.peak_tables.replicates import Replicate
from validators.peak_tables.runs import read_runs
from validators.quality.described import described_assay
from validators.quality.model import LevelTable, Measurements, first_numbers
from validators.report import Place
from validators.study.run_roles import injection_order, roles_in_names

MERGED = "merged peak tables"


def peak_measurements(deposit: Deposit, replicates: Mapping[str, Replicate] | None = None) -> Measurements:
    """Without `replicates`, the names and the times of acquisition are all that is known of the runs."""
    runs, assays = read_runs(deposit), []
    raw = [run.raw.path for run in runs if run.raw]
    try:
        merged = merge(runs) if runs else None
    except TooLargeToMerge:
        merged = None
    if merged is None or not merged.metabolites:
        return Measurements([], raw)
    order = injection_order([run.raw.facts.acquired if run.raw else "" for run in runs])
    for run, role, rank in zip(runs, roles_in_names([run.name for run in runs]), order, strict=True):
        own = (replicates or {}).get(run.name) or Replicate(run.name)
        factors = {"treatment": own.treatment, "tissue": own.tissue}
        others = {"sample": own.sample, "organism": own.organism, **own.extra}
        assay = described_assay(run.name, Place(run.table.file, column=run.name), role, factors, others)
        if assay.order is None and rank:
            assay.order = float(rank)
        assay.raw, assay.names_raw = [[run.raw.path]] if run.raw else [], bool(run.raw)
        assays.append(assay)
    mz, seconds = (
        first_numbers(one.ion for one in merged.metabolites),
        np.array([one.seconds for one in merged.metabolites]),
    )
    levels = merged.levels
    return Measurements(
        [LevelTable(Place(MERGED), assays, levels.metabolites, mz, seconds, levels.values, "GC")], raw
    )
