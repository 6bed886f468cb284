"""The parsed view of a peak table, which the rules, the previews and the conversion all use."""

import re
from dataclasses import dataclass, field
from typing import NamedTuple

from validators.datafiles.facts import Facts
from validators.measurements.files import split_name
from validators.measurements.numbers import Numbers
from validators.peak_tables import columns
from validators.tables.extra_rows import remove_extra_rows
from validators.tables.headed import Headed
from validators.tables.table import Table

# No gas chromatography runs this many minutes, so without a raw file such times are taken for seconds.
LONGEST_RUN_MINUTES = 200
# A time is rounded, and a peak's apex is fitted between scans.
TIME_SLACK_SECONDS = 3.0
_DERIVATIVE = re.compile(r"[ _,(-](?:[NOS],){0,9}(?:[NOS]-)?[0-9]? ?(?:TMS|TBDMS|MEOX|MOX)\b", re.IGNORECASE)


class Peak(NamedTuple):
    """The numbers keep their digits. One that is absent or unreadable is None."""

    row: int
    name: str
    time: str | None
    ion: str | None
    value: str | None


def underivatised(name: str) -> str:
    """The metabolite that a peak's name stands for: Glucose for `Glucose (1MEOX) (5TMS) MP`."""
    found = _DERIVATIVE.search(name)
    return (found and name[: found.start()].rstrip(" _,(-")) or name


@dataclass(slots=True)
class PeakTable:
    sheet: Headed
    positions: dict[str, int]
    """The index of each required column that is there."""
    numbers: Numbers
    peaks: list[Peak]
    extra_rows: list[tuple[int, str]] = field(default_factory=list)
    """Units and totals, which are no peaks: the number of each row, and what it holds."""

    @property
    def file(self) -> str:
        return self.sheet.table.file

    @property
    def replicate(self) -> str:
        return split_name(self.file)[0]

    def plain_rows(self) -> list[list[str]]:
        """The header and the peaks alone, with standard headings and decimal points."""
        rows = [list(row) for row in (self.sheet.headings, *self.sheet.rows)]
        for column, index in self.positions.items():
            rows[0][index] = column
            if column != columns.NAME:
                for row in rows[1:]:
                    row[index] = self.numbers.plain(row[index]) or row[index]
        return rows

    def seconds_per_unit(self, raw: Facts | None) -> int:
        """60 if the table's times are minutes, 1 if seconds: whichever puts more peaks inside the run."""
        times = [float(peak.time) for peak in self.peaks if peak.time]
        likelier_first = (1, 60) if max(times, default=0) > LONGEST_RUN_MINUTES else (60, 1)
        if raw is None or not raw.time_range:
            return likelier_first[0]
        run = raw.time_range
        return max(likelier_first, key=lambda unit: sum(is_inside(time * unit, run) for time in times))


def is_inside(seconds: float, run: list[float]) -> bool:
    return run[0] - TIME_SLACK_SECONDS <= seconds <= run[1] + TIME_SLACK_SECONDS


def read_peak_table(table: Table) -> PeakTable | None:
    """The peaks, or None if the table has lost its header, as an edit can bring about."""
    sheet = Headed.find(table, lambda heading: columns.required_column(heading) is not None)
    if sheet is None:
        return None
    positions: dict[str, int] = {}
    for index, heading in enumerate(sheet.headings):
        if column := columns.required_column(heading):
            positions.setdefault(column, index)
    extra_rows = remove_extra_rows(sheet, [positions[columns.NAME]] if columns.NAME in positions else [])
    names, times, ions, values = (
        sheet.column(positions[column]) if column in positions else [""] * len(sheet.rows)
        for column in columns.REQUIRED
    )
    numbers = Numbers([*times, *ions, *values], fractions=times)
    peaks = [
        Peak(row, name, numbers.plain(time), numbers.plain(ion), numbers.plain(value))
        for row, name, time, ion, value in zip(sheet.row_numbers, names, times, ions, values, strict=True)
    ]
    return PeakTable(sheet, positions, numbers, peaks, extra_rows)
