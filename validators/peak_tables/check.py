"""Runs every rule of peak tables."""

from validators.deposit import Deposit
from validators.peak_tables import rules
from validators.peak_tables.alignment import align_peaks
from validators.peak_tables.check_files import check_files
from validators.peak_tables.check_table import check_against_raw, check_table
from validators.peak_tables.columns import PEAK_TABLE, RETENTION_TIME
from validators.peak_tables.runs import read_runs
from validators.report import Findings


def check_peak_tables(deposit: Deposit, findings: Findings) -> dict[str, int]:
    tables = deposit.tables_with(PEAK_TABLE)
    runs = read_runs(deposit)
    headed = {id(run.table.sheet.table) for run in runs}
    for table in tables:
        if id(table) not in headed:
            findings.add(rules.COLUMN_MISSING, "The table has no header.", table.place(1))
    for run in runs:
        check_table(run.table, findings)
        check_against_raw(run, findings)
    for found, doubt in align_peaks(runs).doubts:
        doubted = runs[found.run].table
        at = doubted.sheet.place(found.peak.row, doubted.positions[RETENTION_TIME])
        findings.add(rules.MATCH_DOUBTFUL, doubt, at, value=found.peak.time)
    check_files(deposit, findings)
    peaks = [peak for run in runs for peak in run.table.peaks]
    return {
        "tables": len(tables),
        "peaks": len(peaks),
        "metabolites": len({peak.name.casefold() for peak in peaks if peak.name}),
    }
