"""Brings retention times into minutes."""

from validators.study.importing import meanings as m
from validators.study.importing.choices import UNIT, Choices, choice_name
from validators.study.importing.model import AssayTable
from validators.study.importing.summary import Question, Summary
from validators.tables.values import parse_number

UNKNOWN_UNIT = "Comment[retention time, unit unknown]"
# Alignment moves a time a little past the end of its run.
_MARGIN = 1.1
# In seconds. MS-DIAL and others write minutes into mzTab-M's column of seconds.
_SHORTEST_SEPARATION = 45


def convert_times(table: AssayTable, choices: Choices, summary: Summary) -> str:
    """Settle the table's `time_unit`, and return how it is known. Times of unknown unit become a comment."""
    times = table.features.get(m.TIME)
    if not times:
        table.time_unit = ""
        return ""
    numbers = {text: parse_number(text) for text in set(times)}
    latest = max((number or 0 for number in numbers.values()), default=0)
    measured = _unit_by_runs(latest, max((raw.seconds for run in table.runs for raw in run.raw), default=0))
    chosen = choices.get(UNIT, table.time_source, m.TIME_UNITS)
    stated, name = table.time_unit, choice_name(UNIT, table.time_source)
    if not (stated or measured):
        text = (
            f"Are the retention times of {table.time_source} in minutes or seconds? The latest is {latest:g}."
        )
        summary.ask(Question(name, text, m.TIME_UNITS, chosen))
    elif stated and measured and stated != measured:
        text = (
            f"The retention times of {table.time_source} should be in {stated}, but the raw files fit "
            f"{measured}. Which are they? The latest is {latest:g}."
        )
        summary.ask(Question(name, text, m.TIME_UNITS, chosen))
    elif stated == m.SECONDS and not measured and 0 < latest < _SHORTEST_SEPARATION:
        text = f"The retention times of {table.time_source} should be in seconds, but end at {latest:g}."
        summary.ask(Question(name, f"{text} Which are they?", m.TIME_UNITS, chosen))
    table.time_unit = chosen or stated or measured
    if table.time_unit == m.SECONDS:
        minutes = {text: in_minutes(number) for text, number in numbers.items() if number is not None}
        table.features[m.TIME] = [minutes.get(text, text) for text in times]
    elif not table.time_unit:
        table.features[UNKNOWN_UNIT] = table.features.pop(m.TIME)
    return "your choice" if chosen else "the table's layout" if stated else "the raw files" * bool(measured)


def in_minutes(seconds: float) -> str:
    return f"{seconds / 60:.6f}".rstrip("0").rstrip(".")


def _unit_by_runs(latest: float, run_seconds: float) -> str:
    """Features spread over their run, so the latest lies near its end in one unit only."""
    if not (latest and run_seconds):
        return ""
    if run_seconds / 4 <= latest <= run_seconds * _MARGIN:
        return m.SECONDS
    return m.MINUTES if run_seconds / 8 <= 60 * latest <= run_seconds * _MARGIN else ""
