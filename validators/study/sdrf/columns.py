"""Checks which columns an SDRF has, and their order."""

from itertools import pairwise

from validators.report import Findings
from validators.rules import Rule
from validators.study.run_roles import control_rows
from validators.study.sdrf import headings as h
from validators.study.sdrf import rules
from validators.study.sdrf.sheet import Column, Sdrf
from validators.study.submission_types import SubmissionType
from validators.suggest import closest, did_you_mean

_RECOMMENDED = {
    h.BIOSAMPLE: "a BioSample accession",
    h.SAMPLE_TITLE: "a title for its sample",
    h.PROCESSED: "a processed data file",
    h.MAF: "a table of metabolites (MAF)",
}
_SINGLE = (*h.NAMES, h.LABEL, h.CHARACTERISTIC, h.FACTOR)
_ORDER = (*h.NAMES, h.RAW, h.PROCESSED, h.MAF, h.FACTOR)


def required_headings(submission_type: SubmissionType | None) -> list[str]:
    required = [h.SOURCE, h.ORGANISM, h.TAXONOMY, h.PROTOCOL, h.SAMPLE, h.ASSAY]
    if submission_type and h.EXTRACT in submission_type.headings:
        required.append(h.EXTRACT)
    return required


def check_columns(sdrf: Sdrf, submission_type: SubmissionType | None, findings: Findings) -> None:
    required = required_headings(submission_type)
    absent = [heading for heading in required if sdrf.column(heading) is None]
    misspelt = _check_required(sdrf, required, absent, findings)
    for column in sdrf.columns:
        if column not in misspelt:
            _check_heading(sdrf, column, findings)
    _check_repeats(sdrf, findings)
    _check_order(sdrf, findings)
    _check_recommended(sdrf, findings)


def _check_required(sdrf: Sdrf, required: list[str], absent: list[str], findings: Findings) -> set[Column]:
    """Returns the columns that seem to be a required one under a wrong heading."""
    misspelt = set()
    for column in sdrf.of_kind("", h.CHARACTERISTIC):
        if meant := _meant(column, absent):
            absent.remove(meant)
            misspelt.add(column)
            message = f"There is no {meant} column. This one is headed “{column.written}”."
            at, hint = sdrf.place(column), did_you_mean(meant)
            findings.add(rules.COLUMN_MISSING, message, at, value=meant, hint=hint, fix=meant)
    for heading in absent:
        at = sdrf.table.place(sdrf.header_row, heading)
        findings.add(rules.COLUMN_MISSING, f"There is no {heading} column.", at, value=heading)
    for heading in required:
        found = sdrf.column(heading)
        alike = sdrf.of_kind(h.PROTOCOL) if heading == h.PROTOCOL else [found] if found else []
        is_excused = found and found.kind == h.CHARACTERISTIC and len(control_rows(sdrf)) == len(sdrf)
        if found and not is_excused and not any(any(other.distinct) for other in alike):
            hint = "Fill it in for every row."
            findings.add(
                rules.COLUMN_MISSING, f"{heading} is empty.", sdrf.place(found), value=heading, hint=hint
            )
    return misspelt


def _meant(column: Column, absent: list[str]) -> str | None:
    """Compares what is in brackets on its own, since all characteristics begin alike."""
    inner = {h.parse_heading(heading).qualifier: heading for heading in absent if "[" in heading}
    written = column.qualifier or column.written.rpartition("[")[2].rstrip("]")
    if match := closest(written, inner.keys(), cutoff=84):
        return inner[match]
    plain = [heading for heading in absent if "[" not in heading]
    return None if column.kind else closest(column.written, plain, cutoff=84)


def _check_heading(sdrf: Sdrf, column: Column, findings: Findings) -> None:
    at, written = sdrf.place(column), h.without_numbering(column.written)
    if not written:
        if filled := next(filter(None, column.distinct), None):
            message = f"Column {column.index + 1} has no heading, but holds values such as “{filled}”."
            findings.add(rules.HEADING_ABSENT, message, at, value=filled)
    elif not column.kind:
        if findings.is_full(rules.HEADING_UNKNOWN):
            meant = None
        elif "[" in written:
            name, _, rest = written.partition("[")
            kind = closest(name.strip(), h.BRACKETED)
            meant = kind and f"{kind}[{rest.rstrip('] ')}]"
        else:
            meant = closest(written, h.PLAIN, cutoff=85)
        message = f"“{written}” is not a heading of the SDRF."
        findings.add(rules.HEADING_UNKNOWN, message, at, value=written, hint=did_you_mean(meant), fix=meant)
    elif column.kind in h.BRACKETED and not column.qualifier and "[" in written:
        if column.values:
            message = f"{written} does not say what values such as “{column.values[0]}” are."
            findings.add(rules.BRACKETS_EMPTY, message, at, value=written)
        else:
            findings.add(rules.COLUMN_LEFT_OVER, f"{written} is not used.", at, value=written)


def _check_repeats(sdrf: Sdrf, findings: Findings) -> None:
    first: dict[tuple[str, str], Column] = {}
    for column in sdrf.of_kind(*_SINGLE):
        if column.kind in h.BRACKETED and not column.qualifier:
            continue
        if (earlier := first.setdefault(column.heading.identity, column)) is not column:
            message = f"{column.heading.text} is also column {earlier.index + 1}."
            findings.add(rules.COLUMN_REPEATED, message, sdrf.place(column), value=column.heading.text)


def _check_order(sdrf: Sdrf, findings: Findings) -> None:
    """Reports the first break only: one moved column would put every later one out of order."""
    firsts = {column.kind: column for column in reversed(sdrf.of_kind(*_ORDER))}
    expected = [firsts[kind] for kind in _ORDER if kind in firsts]
    for before, after in pairwise(expected):
        if after.index < before.index:
            message = f"{after.written} should stand to the right of {before.written}."
            findings.add(rules.COLUMN_ORDER, message, sdrf.place(after), value=after.written)
            return


def _check_recommended(sdrf: Sdrf, findings: Findings) -> None:
    def report(heading: str, message: str, rule: Rule = rules.COLUMN_RECOMMENDED) -> None:
        column = sdrf.column(heading)
        at = sdrf.place(column) if column else sdrf.table.place(sdrf.header_row, heading)
        findings.add(rule, message, at, value=heading)

    def is_filled(*kinds: str) -> bool:
        return any(column.values for column in sdrf.of_kind(*kinds))

    for heading, what in _RECOMMENDED.items():
        if not (is_filled(heading) or sdrf.values(heading)):
            report(heading, f"No row gives {what}.")
    if not is_filled(h.FACTOR):
        report(h.FACTOR, "No row gives a factor value, which would tell the groups of samples apart.")
    if not is_filled(h.RAW, h.FID):
        report(h.RAW, "The study has no raw data.", rules.RAW_DATA_ABSENT)
    organism = sdrf.column(h.ORGANISM)
    basics = (organism, sdrf.column(h.TAXONOMY), sdrf.column(h.SAMPLE_TYPE))
    described = any(column.values for column in sdrf.of_kind(h.CHARACTERISTIC) if column not in basics)
    if organism and not described:
        report(h.ORGANISM, "No other characteristic is given.", rules.CHARACTERISTICS_FEW)
