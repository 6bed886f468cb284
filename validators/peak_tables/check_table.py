"""The rules of one peak table: its headings, its cells, and its agreement with the raw file."""

import re

from validators.peak_tables import columns, rules
from validators.peak_tables.peaks import Peak, PeakTable, is_inside
from validators.peak_tables.runs import Run
from validators.report import Findings, Place
from validators.rules import Rule
from validators.suggest import closest

# A quadrupole's centroids lie up to half a unit from the nominal mass that tables give.
ION_SLACK = 0.6
_OTHER_NAMES = {
    columns.NAME: ("compound", "compound name", "metabolite", "analyte"),
    columns.RETENTION_TIME: ("rt", "r.t.", "retention time", "retention_time", "time"),
    columns.ION: ("ion", "m/z", "mz", "mass", "quant ion", "quant mass"),
    columns.VALUE: ("area", "height", "intensity", "amount", "abundance"),
}


def check_table(table: PeakTable, findings: Findings) -> None:
    _check_headings(table, _check_required_columns(table, findings), findings)
    if not table.peaks:
        findings.add(
            rules.EMPTY, "No row follows the header.", table.sheet.table.place(table.sheet.header_row)
        )
        return
    for number, content in table.extra_rows:
        findings.add(rules.ROW_SKIPPED, f"This row seems to hold {content}.", table.sheet.place(number))
    _check_cells(table, findings)
    _check_repeats(table, findings)


def _check_required_columns(table: PeakTable, findings: Findings) -> set[int]:
    """Returns the columns that seem to be required ones under another heading."""
    sheet = table.sheet
    strangers = {
        heading.casefold(): index
        for index, heading in enumerate(sheet.headings)
        if heading and columns.SOFTWARE_MARK not in heading and not columns.required_column(heading)
    }
    misnamed = set()
    for column in columns.REQUIRED:
        if column in table.positions:
            continue
        message = f"The table has no column {column}."
        meant = next((name for name in _OTHER_NAMES[column] if name in strangers), None)
        if meant := meant or closest(column, list(strangers), cutoff=70):
            index = strangers.pop(meant)
            misnamed.add(index)
            hint = f"If {sheet.headings[index]} holds it, rename that column to {column}."
            findings.add(
                rules.COLUMN_MISSING, message, sheet.place(sheet.header_row, index), value=column, hint=hint
            )
        else:
            findings.add(
                rules.COLUMN_MISSING, message, sheet.table.place(sheet.header_row, column), value=column
            )
    return misnamed


def _check_headings(table: PeakTable, misnamed: set[int], findings: Findings) -> None:
    sheet = table.sheet
    first: dict[tuple[str, ...], int] = {}
    for index, heading in enumerate(sheet.headings):
        place = sheet.place(sheet.header_row, index)
        required = columns.required_column(heading)
        parts = tuple(part.strip().casefold() for part in heading.split(columns.SOFTWARE_MARK, 1))
        if not heading:
            if any(sheet.column(index)):
                findings.add(rules.HEADING_INVALID, f"Column {index + 1} has values but no heading.", place)
        elif required or (len(parts) == 2 and all(parts) and not parts[1].startswith(":")):
            earlier = first.setdefault((required,) if required else parts, index)
            if earlier != index:
                single = required or parts[1] in columns.RESERVED_FIELDS
                message = f"{heading} repeats {sheet.headings[earlier]} of column {earlier + 1}."
                findings.add(
                    rules.COLUMN_REPEATED if single else rules.QUALIFIER_REPEATED,
                    message,
                    place,
                    value=heading,
                )
        elif index not in misnamed:
            colons = re.fullmatch(r"([^:]+?)\s*:+\s*([^:]+)", heading)
            fix = f"{colons[1]}::{colons[2]}" if colons else None
            message = f"{heading} is neither a required column nor of the form Software::Field."
            findings.add(
                rules.HEADING_INVALID, message, place, value=heading, hint=fix and f"Write {fix}.", fix=fix
            )


def _check_cells(table: PeakTable, findings: Findings) -> None:
    sheet = table.sheet
    for column, index in table.positions.items():
        cells = list(zip(sheet.row_numbers, sheet.column(index), strict=True))
        if len(cells) > 1 and not any(cell for _, cell in cells):
            findings.add(
                rules.CELL_EMPTY, f"{column} is empty in every row.", sheet.place(cells[0][0], index)
            )
            continue
        for row, cell in cells:
            if problem := _problem(table, column, cell):
                findings.add(*problem, sheet.place(row, index), value=cell or None)
    numeric = [index for column, index in table.positions.items() if column != columns.NAME]
    rows = zip(sheet.row_numbers, sheet.rows, strict=True)
    table.numbers.report_doubt(((row[i], sheet.place(n, i)) for n, row in rows for i in numeric), findings)
    if negative := [peak for peak in table.peaks if peak.value and float(peak.value) < 0]:
        message = f"{len(negative)} of {len(table.peaks)} values are negative. This is the first."
        findings.add(
            rules.VALUE_NEGATIVE, message, _place(table, negative[0], columns.VALUE), value=negative[0].value
        )


def _problem(table: PeakTable, column: str, cell: str) -> tuple[Rule, str] | None:
    if not cell:
        return rules.CELL_EMPTY, f"This peak has no {column}."
    if column == columns.NAME:
        return None
    number = table.numbers.plain(cell)
    if number is None:
        return rules.NUMBER_INVALID, f"{column} must be a number."
    if column == columns.RETENTION_TIME and float(number) < 0:
        return rules.NUMBER_IMPOSSIBLE, "The retention time is negative."
    if column == columns.ION and float(number) <= 0:
        return rules.NUMBER_IMPOSSIBLE, "The ion's m/z is not above zero."
    return None


def _check_repeats(table: PeakTable, findings: Findings) -> None:
    first: dict[tuple[str, float, float], int] = {}
    for peak in table.peaks:
        if peak.name and peak.time and peak.ion:
            earlier = first.setdefault((peak.name.casefold(), float(peak.time), float(peak.ion)), peak.row)
            if earlier != peak.row:
                message = f"Row {earlier} has the same name, retention time and ion."
                findings.add(rules.PEAK_REPEATED, message, _place(table, peak, columns.NAME), value=peak.name)


def check_against_raw(run: Run, findings: Findings) -> None:
    if run.raw is None or run.raw.facts.damage:
        return
    peaks, facts = run.table.peaks, run.raw.facts
    if facts.format == "cdf" and not facts.spectra:
        holds = "a detector's trace, but " * bool(facts.chromatograms)
        at = Place(run.raw.path)
        findings.add(
            rules.RAW_WITHOUT_SPECTRA, f"{run.raw.name} holds {holds}no mass spectra.", at, value=at.file
        )
        findings.explain(at)
    if times := facts.time_range:
        unit = run.seconds_per_unit
        outside = [
            (p, p.time)
            for p in peaks
            if p.time and float(p.time) >= 0 and not is_inside(float(p.time) * unit, times)
        ]
        recorded = f"{run.raw.name} ran from {times[0] / unit:.6g} to {times[1] / unit:.6g} {run.time_unit}."
        _report_outside(run, rules.TIME_OUTSIDE, columns.RETENTION_TIME, outside, recorded, findings)
    if facts.mz_range:
        low, high = facts.mz_range
        outside = [
            (p, p.ion)
            for p in peaks
            if p.ion and float(p.ion) > 0 and not low - ION_SLACK <= float(p.ion) <= high + ION_SLACK
        ]
        recorded = f"{run.raw.name} recorded m/z {low:.6g} to {high:.6g}."
        _report_outside(run, rules.ION_OUTSIDE, columns.ION, outside, recorded, findings)


def _report_outside(
    run: Run, rule: Rule, column: str, outside: list[tuple[Peak, str]], recorded: str, findings: Findings
) -> None:
    if len(outside) == len(run.table.peaks) > 1:
        outside, recorded = outside[:1], f"Every peak of the table lies outside: {recorded}"
    for peak, value in outside:
        findings.add(rule, recorded, _place(run.table, peak, column), value=value)


def _place(table: PeakTable, peak: Peak, column: str) -> Place:
    return table.sheet.place(peak.row, table.positions[column])
