"""Judges the measurements of one submission. The command line and the portal both come through here."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from validators.deposit import Deposit
from validators.quality import rules
from validators.quality.assays import can_have_outliers, check_assays
from validators.quality.controls import blank_shares, check_controls
from validators.quality.evidence import Evidence, compare
from validators.quality.groups import check_groups
from validators.quality.model import LevelTable, Measurements
from validators.quality.numbers import figure, median
from validators.quality.plots import plot_data, principal_components
from validators.quality.profiles import Profiles
from validators.quality.raw_runs import WITH_SCANS
from validators.quality.reading import Cache, Reading, TableReading
from validators.report import Findings
from validators.study.run_roles import BLANK, POOLED_QC, SAMPLE

MOST_ASSAYS = 5000


@dataclass
class Judged:
    """One table with what was worked out from it."""

    profiles: Profiles
    reading: TableReading | None
    figures: dict[str, Any]


class Assessment:
    """Do what `reading` still owes, then `judge`. Before that, `judge` leaves the raw files out."""

    def __init__(self, measurements: Measurements, deposit: Deposit, cache: Cache) -> None:
        self.measurements, self.deposit = measurements, deposit
        self.reading = Reading(deposit, cache)
        self._tables = [
            (table, None if deposit.metadata_only else TableReading(table, self.reading))
            for table in measurements.tables
        ]

    def judge(self) -> tuple[dict[str, Any], list[Judged]]:
        """The result as JSON, and each table apart."""
        findings, is_read = Findings(), not self.reading.owed
        judged = [_judge(table, reading, is_read, findings) for table, reading in self._tables]
        if not judged:
            findings.add(rules.NO_LEVELS, "No table has a column of levels.")
        report = findings.report("", {}).to_json()
        result = {name: report[name] for name in ("counts", "findings", "omitted")}
        return result | {"tables": [one.figures for one in judged], "runs": self._runs()}, judged

    def _runs(self) -> list[dict[str, Any]]:
        listed = []
        for run in map(self.reading.run_at, self.measurements.raw_paths):
            facts = run.entry.facts if run.files and run.reader != "folder" else None
            has_scans = facts and run.reader in WITH_SCANS
            listed.append(
                {
                    "path": run.path,
                    "reader": run.reader,
                    "ms_levels": facts.ms_levels if facts and has_scans else {},
                    "time_range": facts.time_range if facts and has_scans else None,
                }
            )
        return listed


def _judge(table: LevelTable, reading: TableReading | None, is_read: bool, findings: Findings) -> Judged:
    profiles, checked, evidence = Profiles(table), list[str](), Evidence()
    is_judged = bool(profiles.measured) and len(table.assays) <= MOST_ASSAYS
    if is_judged:
        reported = check_assays(profiles, findings)
        checked += [
            "missing values",
            "empty and copied assays",
            *["outliers"] * can_have_outliers(profiles, profiles.samples),
            *check_controls(profiles, findings),
        ]
        checked += check_groups(profiles, reported, findings)
        _check_raw_files(table, reading is None, findings)
        if reading and is_read and any(assay.raw for assay in table.assays):
            evidence = compare(profiles, reading, findings)
            checked += ["raw files"] * (evidence.verdict in ("supported", "unsupported"))
    elif profiles.measured:
        message = f"The table has {len(table.assays):,} assays, and at most {MOST_ASSAYS:,} are judged."
        findings.add(rules.NO_LEVELS, message, table.place, hint="Split it, such as by batch.")
    else:
        findings.add(rules.NO_LEVELS, "No column holds a number other than zero.", table.place)
    roles = Counter(assay.role for assay in table.assays)
    has_blanks = "blanks" in checked
    coordinates, shares = (
        principal_components(profiles) if is_judged else (np.full((len(table.assays), 2), np.nan), [])
    )
    figures = {
        "file": table.place.file,
        "sheet": table.place.sheet,
        "features": len(table.features),
        "assays": len(table.assays),
        "samples": roles[SAMPLE],
        "pooled_qcs": roles[POOLED_QC],
        "blanks": roles[BLANK],
        "qc_rsd_median": figure(profiles.qc_rsd_median, 8),
        "missing_percent": figure(100 * profiles.missing_share),
        "blank_percent": figure(100 * median(blank_shares(profiles))) if has_blanks else None,
        "checked": checked,
        "raw_files": {
            "verdict": evidence.verdict,
            "named": sum(assay.names_raw for assay in table.assays),
            "read": evidence.runs,
            "features": evidence.features,
            "swapped": evidence.swapped,
            "correlation": figure(evidence.correlation, 3),
            "tolerance": ("narrow", "wide")[evidence.tolerance],
            "time_factor": evidence.time_factor,
        },
        "plots": (plot_data(profiles) if is_judged else {})
        | {"variance": [figure(one, 3) for one in shares]},
        "by_assay": [_of_assay(profiles, evidence, at, coordinates[at]) for at in range(len(table.assays))],
    }
    return Judged(profiles, reading, figures)


def _check_raw_files(table: LevelTable, by_name: bool, findings: Findings) -> None:
    samples = [table.assays[at] for at in table.having(SAMPLE)]
    lacking = [assay for assay in samples if not (assay.names_raw if by_name else assay.raw)]
    if samples and len(lacking) == len(samples):
        findings.add(
            rules.RAW_FILE_ABSENT, f"None of the {len(samples):,} samples has a raw file.", table.place
        )
        return
    for assay in lacking:
        message = (
            f"{assay.name} has no raw file, as {len(lacking):,} of the {len(samples):,} samples have none."
        )
        findings.add(rules.RAW_FILE_ABSENT, message, assay.place)


def _of_assay(
    profiles: Profiles, evidence: Evidence, at: int, coordinates: Sequence[float]
) -> dict[str, Any]:
    assay, assays = profiles.table.assays[at], profiles.table.assays
    other, correlation = evidence.best_other.get(at, (None, np.nan))
    return {
        "name": assay.name,
        "sample_type": assay.role,
        "injection_order": assay.order,
        "batch": assay.batch,
        "factors": dict(assay.factors),
        "traits": dict(assay.traits),
        "raw": [path for paths in assay.raw for path in paths],
        "levels": int(profiles.counts[at]),
        "signal": None if profiles.is_centred else figure(np.exp(min(profiles.signal[at], 50))),
        "pca": [figure(value) for value in coordinates],
        "own_run": figure(evidence.own.get(at, np.nan), 3),
        "best_other_run": None if other is None else [assays[other].name, figure(correlation, 3)],
    }
