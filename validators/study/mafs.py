"""Checks each MAF of a study against the rows that name it."""

from collections import defaultdict
from collections.abc import Collection

from validators.datafiles.checks import check_addresses
from validators.deposit import Deposit
from validators.report import Findings
from validators.study.files import rules as file_rules
from validators.study.files.resolution import Resolution
from validators.study.maf.check import check_maf
from validators.study.problem import Problem
from validators.study.roles import MAF
from validators.study.sdrf import headings as h
from validators.study.sdrf import rules
from validators.study.sdrf.sheet import Sdrf
from validators.study.submission_types import SubmissionType
from validators.study.terms import key


def check_mafs(
    deposit: Deposit,
    resolution: Resolution | None,
    submission_type: SubmissionType | None,
    findings: Findings,
) -> int:
    """Returns the number of metabolites."""
    nmr = submission_type.nmr if submission_type else None
    tables = deposit.tables_with(MAF)
    if resolution is None:
        return sum(
            check_maf(table, findings, measured=None, nmr=nmr, public=deposit.public_compounds).metabolites
            for table in tables
        )

    sdrf = resolution.sdrf
    rows_by_file: dict[str, list[int]] = defaultdict(list)
    for name, positions in sdrf.positions_by_file(h.MAF).items():
        if name in resolution.targets:
            rows_by_file[resolution.targets[name]] += positions
    other_data = other_data_files(resolution) - rows_by_file.keys()
    measured = {name for column in sdrf.of_kind(h.SAMPLE, h.ASSAY) for name in column.distinct if name}
    metabolites = 0
    columns_by_file: dict[str, set[str]] = defaultdict(set)
    for table in tables:
        if table.file not in other_data:
            result = check_maf(
                table, findings, measured=measured or None, nmr=nmr, public=deposit.public_compounds
            )
            metabolites += result.metabolites
            columns_by_file[table.file].update(map(key, result.sample_columns))
    # The rules for data files pass over every file that looks like a sheet.
    for file in sorted(other_data & {table.file for table in tables}):
        check_addresses(file, deposit.files[file].facts, findings)
    for file, columns in columns_by_file.items():
        _check_measured(sdrf, rows_by_file[file], file, columns, findings)
    _check_named_as_maf(resolution, columns_by_file, findings)
    return metabolites


def other_data_files(resolution: Resolution) -> set[str]:
    """The files named in the other columns. These are data, even where they look like a MAF."""
    columns = resolution.sdrf.of_kind(*(kind for kind in h.FILES if kind != h.MAF))
    return {
        resolution.targets[name] for column in columns for name in column.values if name in resolution.targets
    }


def _check_measured(
    sdrf: Sdrf, positions: list[int], file: str, columns: set[str], findings: Findings
) -> None:
    names = sdrf.of_kind(h.SAMPLE, h.ASSAY)
    absent = [row for row in positions if not any(key(column.cells[row]) in columns for column in names)]
    # Where no column fits any row, the MAF's own rules say so once.
    if len(absent) == len(positions):
        return
    for position in absent:
        if name := names[0].cells[position]:
            at = sdrf.place(names[0], sdrf.row_numbers[position])
            findings.add(rules.SAMPLE_UNMEASURED, f"{file} has no column for {name}.", at, value=name)


def _check_named_as_maf(resolution: Resolution, mafs: Collection[str], findings: Findings) -> None:
    def problem_of(name: str) -> Problem | None:
        target = resolution.targets.get(name)
        if target is None or target in mafs or target in resolution.deposit.unreadable:
            return None
        entry = resolution.tree.entry(target)
        if entry and (entry.facts.damage or not entry.facts.size):
            return None
        return Problem(file_rules.NOT_A_MAF, f"{target} has none of the standard columns of a MAF.")

    for column in resolution.sdrf.of_kind(h.MAF):
        resolution.sdrf.judge(column, problem_of, findings)
