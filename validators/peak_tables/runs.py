"""Pairs each peak table with its raw file."""

from dataclasses import dataclass

from validators.archives.names import is_incidental
from validators.deposit import Deposit, Entry
from validators.measurements.files import split_name
from validators.peak_tables.columns import PEAK_TABLE
from validators.peak_tables.peaks import PeakTable, read_peak_table
from validators.peak_tables.replicates import natural_order


@dataclass(slots=True)
class Run:
    """One technical replicate."""

    table: PeakTable
    raw: Entry | None
    seconds_per_unit: int

    @property
    def name(self) -> str:
        return self.table.replicate

    @property
    def time_unit(self) -> str:
        return "minutes" if self.seconds_per_unit == 60 else "seconds"


def is_raw(path: str) -> bool:
    return split_name(path)[1].lower() == ".cdf" and not is_incidental(path)


def read_runs(deposit: Deposit) -> list[Run]:
    """One run for each table that has a header, in the natural order of their names."""
    raw_files = {split_name(path)[0]: entry for path, entry in deposit.files.items() if is_raw(path)}
    runs = []
    for table in filter(None, map(read_peak_table, deposit.tables_with(PEAK_TABLE))):
        raw = raw_files.get(table.replicate)
        runs.append(Run(table, raw, table.seconds_per_unit(raw.facts if raw else None)))
    return sorted(runs, key=lambda run: natural_order(run.name))
