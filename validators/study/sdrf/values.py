"""Checks the cells of an SDRF, each on its own."""

import re

from validators.report import Findings
from validators.study import vocabularies as v
from validators.study.problem import Problem, misspelt
from validators.study.run_roles import control_rows
from validators.study.sdrf import headings as h
from validators.study.sdrf import rules
from validators.study.sdrf.columns import required_headings
from validators.study.sdrf.sheet import Column, Sdrf
from validators.study.submission_types import SubmissionType
from validators.study.terms import BLANKS, LOOSE_NULL_WORDS, NULL_WORDS, by_key, is_blank, key
from validators.study.text import is_garbled, text_problem
from validators.suggest import did_you_mean
from validators.tables.values import parse_number

_BIOSAMPLE = re.compile(r"SAMD\d{8}|SAMN\d{8,9}|SAME[AG]?\d+")
_TAXONOMY_ID = re.compile(r"(?:ncbi)?(?:taxon|txid|taxid)?[:_ ]?([1-9][0-9]{0,7})(?:\.0)?", re.IGNORECASE)
_POLARITIES = by_key((*v.POLARITIES, v.BOTH_POLARITIES))
_POLARITY_SPELLINGS = {
    **dict.fromkeys(("+", "pos", "esi+", "positivemode", "positivescan", "positiveion"), v.POSITIVE),
    **dict.fromkeys(("neg", "esi", "negativemode", "negativescan", "negativeion"), v.NEGATIVE),
    **dict.fromkeys(("both", "switching", "pos/neg", "positive/negative", "+/"), v.ALTERNATING),
}
_TAXONOMY_IDS = {key(name): number for name, number in v.ORGANISMS.items()}
_BLANK_HINT = (
    f"A blank or a standard has the organism “blank sample” and the id {v.BLANK_TAXONOMY_ID}. "
    f"A row needs neither if its {h.SAMPLE_TYPE} is pooled QC, blank or standard."
)


def check_values(sdrf: Sdrf, submission_type: SubmissionType | None, findings: Findings) -> None:
    required = [heading for heading in required_headings(submission_type) if heading != h.PROTOCOL]
    required_columns = {column for heading in required if (column := sdrf.column(heading))}
    controls = control_rows(sdrf)
    for column in sdrf.columns:
        texts = _text_problems(column)
        gaps = _gaps(column) if column in required_columns and any(column.distinct) else {}
        problems = texts | gaps
        excused = controls if column.kind == h.CHARACTERISTIC else ()
        for row, text in sdrf.rows_of(column, problems):
            if problem := (texts if row in excused else problems).get(text):
                problem.report(findings, sdrf.place(column, row), text)
    for heading, judge in (
        (h.TAXONOMY, _taxonomy_problem),
        (h.BIOSAMPLE, _biosample_problem),
        (h.POLARITY, _polarity_problem),
        (h.INJECTION_ORDER, _order_problem),
    ):
        if found := sdrf.column(heading):
            sdrf.judge(found, judge, findings)
    _check_units(sdrf, findings)
    _check_dates(sdrf, findings)


def polarity_of(text: str) -> str | None:
    """The standard term for a cell's polarity, also where it is misspelt."""
    if key(text) == key(v.BOTH_POLARITIES):
        return v.ALTERNATING
    if key(text) == "esi" and not text.endswith("-"):
        return None
    return _POLARITIES.get(key(text)) or _POLARITY_SPELLINGS.get(key(text))


def taxonomy_id_of(organism: str) -> str | None:
    return _TAXONOMY_IDS.get(key(organism))


def _text_problems(column: Column) -> dict[str, Problem]:
    blanks = len(column.distinct) - len(column.values)
    suspects = [text for text in column.distinct if text.lower() in LOOSE_NULL_WORDS] if blanks else []
    if is_garbled(" ".join(column.values)):
        suspects += column.values
    return {text: problem for text in suspects if (problem := text_problem(text))}


def _gaps(column: Column) -> dict[str, Problem]:
    if len(column.values) == len(column.distinct):
        return {}
    if column.kind == h.CHARACTERISTIC:
        empty, hint = BLANKS, _BLANK_HINT
    else:
        # A sample may be called NA, and a sample that was not extracted has no extract.
        empty, hint = frozenset(("",) if column.kind == h.EXTRACT else ("", *NULL_WORDS)), None
    problem = Problem(rules.VALUE_MISSING, f"This row has no {column.heading.text}.", hint)
    return {text: problem for text in column.distinct if text.lower() in empty}


def _taxonomy_problem(text: str) -> Problem | None:
    match = _TAXONOMY_ID.fullmatch(text)
    # pandas writes 9606.0 where a column has a gap.
    if match and match[1] == text.removesuffix(".0"):
        return None
    meant = match[1] if match else taxonomy_id_of(text)
    return Problem(rules.TAXONOMY_MALFORMED, f"“{text}” is not a taxonomy id.", did_you_mean(meant), meant)


def _biosample_problem(text: str) -> Problem | None:
    if _BIOSAMPLE.fullmatch(text):
        return None
    return Problem(rules.BIOSAMPLE_MALFORMED, f"“{text}” is not a BioSample accession.")


def _order_problem(text: str) -> Problem | None:
    if parse_number(text) is not None:
        return None
    return Problem(rules.INJECTION_ORDER_INVALID, f"“{text}” is no number.")


def _polarity_problem(text: str) -> Problem | None:
    if key(text) in _POLARITIES:
        return None
    message = f"“{text}” is not a scan polarity."
    if meant := polarity_of(text):
        return Problem(rules.POLARITY_UNKNOWN, message, did_you_mean(meant), meant)
    return misspelt(rules.POLARITY_UNKNOWN, message, text, v.POLARITIES)


def _check_units(sdrf: Sdrf, findings: Findings) -> None:
    for units in sdrf.of_kind(h.UNIT):
        amounts = sdrf.left_of(units, h.CHARACTERISTIC, h.PARAMETER, h.FACTOR, h.COMMENT)
        if amounts is None:
            continue
        problems: dict[tuple[str, str], Problem] = {}
        for amount, unit in set(zip(amounts.cells, units.cells, strict=True)):
            if not amount and not is_blank(unit):
                message = f"{amounts.written} is empty, but has the unit {unit}."
                problems[amount, unit] = Problem(rules.UNIT_WITHOUT_VALUE, message)
            elif not unit and parse_number(amount):
                problems[amount, unit] = Problem(
                    rules.UNIT_ABSENT, f"{amounts.written} is {amount}, with no unit."
                )
        sdrf.report_pairs(amounts, units, problems, findings)


def _check_dates(sdrf: Sdrf, findings: Findings) -> None:
    if not sdrf.table.date_cells:
        return
    for column in sdrf.of_kind(*h.NAMES):
        for row, text in zip(sdrf.row_numbers, column.cells, strict=True):
            if (row, column.index + 1) in sdrf.table.date_cells:
                message = f"The workbook holds this name as the date {text}."
                findings.add(rules.NAME_BECAME_DATE, message, sdrf.place(column, row), value=text)
