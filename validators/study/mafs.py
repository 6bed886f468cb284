"""Checks each MAF of a study against the rows that name it."""

from collections import defaultdict
from collections.abc import Collection, Iterable

from validators.datafiles.checks import check_addresses
from validators.deposit import Deposit
from validators.report import Findings
from validators.study.assay_tables import type_of
from validators.study.files import rules as file_rules
from validators.study.files.resolution import Resolution
from validators.study.idf.sheet import Idf
from validators.study.maf.check import check_maf
from validators.study.problem import Problem
from validators.study.roles import MAF
from validators.study.sdrf import headings as h
from validators.study.sdrf import rules
from validators.study.sdrf.sheet import Sdrf
from validators.study.submission_types import SubmissionType
from validators.study.terms import key


def check_mafs(deposit: Deposit, resolution: Resolution | None, idf: Idf | None, findings: Findings) -> int:
    """Returns the number of metabolites."""
    tables, public = deposit.tables_with(MAF), deposit.public_compounds
    if resolution is None:
        nmr = _is_nmr(idf.submission_types if idf else ())
        return sum(check_maf(t, findings, measured=None, nmr=nmr, public=public).metabolites for t in tables)

    rows_by_file = rows_naming_mafs(resolution)
    other_data = other_data_files(resolution) - rows_by_file.keys()
    metabolites = 0
    columns_by_file: dict[str, set[str]] = defaultdict(set)
    for table in tables:
        if table.file not in other_data:
            sdrfs = list(rows_by_file.get(table.file, resolution.sdrfs))
            columns = (column for sdrf in sdrfs for column in sdrf.of_kind(h.SAMPLE, h.ASSAY))
            measured = {name for column in columns for name in column.distinct if name}
            nmr = _is_nmr(filter(None, (type_of(sdrf, idf) for sdrf in sdrfs if idf)))
            result = check_maf(table, findings, measured=measured or None, nmr=nmr, public=public)
            metabolites += result.metabolites
            columns_by_file[table.file].update(map(key, result.sample_columns))
    # The rules for data files pass over every file that looks like a sheet.
    for file in sorted(other_data & {table.file for table in tables}):
        check_addresses(file, deposit.files[file].facts, findings)
    for file, headings in columns_by_file.items():
        for sdrf, positions in rows_by_file.get(file, {}).items():
            _check_measured(sdrf, positions, file, headings, findings)
    _check_named_as_maf(resolution, columns_by_file, findings)
    return metabolites


def _is_nmr(types: Iterable[SubmissionType]) -> bool | None:
    """None where the types do not tell."""
    answers = {kind.nmr for kind in types}
    return answers.pop() if len(answers) == 1 else None


def rows_naming_mafs(resolution: Resolution) -> dict[str, dict[Sdrf, list[int]]]:
    """For each file that is named as a MAF, the positions of those rows in each SDRF."""
    rows: dict[str, dict[Sdrf, list[int]]] = {}
    for sdrf in resolution.sdrfs:
        for name, positions in sdrf.positions_by_file(h.MAF).items():
            if name in resolution.targets:
                rows.setdefault(resolution.targets[name], {}).setdefault(sdrf, []).extend(positions)
    return rows


def other_data_files(resolution: Resolution) -> set[str]:
    """The files named in the other columns. These are data, even where they look like a MAF."""
    kinds = [kind for kind in h.FILES if kind != h.MAF]
    names = (name for sdrf in resolution.sdrfs for column in sdrf.of_kind(*kinds) for name in column.values)
    return {resolution.targets[name] for name in names if name in resolution.targets}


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

    for sdrf in resolution.sdrfs:
        for column in sdrf.of_kind(h.MAF):
            sdrf.judge(column, problem_of, findings)
