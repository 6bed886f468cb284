"""Checks the fields of an IDF that describe the study as a whole."""

import re
from collections.abc import Callable
from datetime import date, timedelta

from validators.chemistry.identifiers import tidy_doi, tidy_pubmed
from validators.report import Findings
from validators.study import vocabularies
from validators.study.idf import fields as f
from validators.study.idf import rules
from validators.study.idf.groups import check_groups
from validators.study.idf.protocols import check_protocols
from validators.study.idf.sheet import Idf, Line, has_no_value, split_list
from validators.study.problem import Problem, listing, misspelt
from validators.study.submission_types import SUBMISSION_TYPES, submission_type_named
from validators.study.terms import NULL_WORDS, is_blank, key
from validators.study.text import text_problem
from validators.suggest import closest, did_you_mean
from validators.tables.values import date_readings

SHORTEST_DESCRIPTION = 100

_VOCABULARIES = {
    f.STUDY_TYPE: vocabularies.STUDY_TYPES,
    f.DESIGN: vocabularies.DESIGNS,
    f.EXPERIMENT_TYPE: vocabularies.EXPERIMENT_TYPES,
}
_ACCESSION = r"[A-Z]{2,12}-?\d+(?:\.\d+)?"
_REFERENCE = re.compile(rf"[^:]+:\s?\S+|{_ACCESSION}").fullmatch
_IDENTIFIERS: dict[str, tuple[Callable[[str], object], str]] = {
    f.ACCESSION: (re.compile(_ACCESSION).fullmatch, "MTBKS123"),
    f.BIOPROJECT: (re.compile(r"PRJ[DEN][A-Z]\d+").fullmatch, "PRJDB12345"),
    f.RELATED_STUDY: (_REFERENCE, "MetaboLights:MTBLS1"),
    f.REANALYSIS_OF: (_REFERENCE, "MTBKS123"),
    f.REANALYZED_BY: (_REFERENCE, "MTBKS123"),
    f.PUBMED: (tidy_pubmed, "12345678"),
    f.DOI: (tidy_doi, "10.1000/xyz123"),
}


def check_idf(idf: Idf, findings: Findings) -> None:
    _check_labels(idf, findings)
    for line in idf.lines:
        _check_texts(idf, line, findings)
    _check_single_values(idf, findings)
    _check_dates(idf, findings)
    _check_terms(idf, findings)
    _check_submission_type(idf, findings)
    _check_identifiers(idf, findings)
    check_groups(idf, findings)
    check_protocols(idf, findings)


def _check_labels(idf: Idf, findings: Findings) -> None:
    absent = [field for field in f.ORDER if field not in idf.fields]
    explained = set()
    for line in idf.lines:
        at = idf.place_in(line, -1)
        if line.field:
            if (counted := idf.fields[line.field]) is not line:
                message = f"{line.field} is also in row {counted.row}."
                findings.add(rules.FIELD_REPEATED, message, at, value=line.field)
        elif not line.label:
            hint = "Write the field's name in the first column, or remove the row."
            findings.add(rules.FIELD_UNKNOWN, "This row has values but no field name.", at, hint=hint)
        else:
            meant = None if findings.is_full(rules.FIELD_UNKNOWN) else closest(line.label, absent, cutoff=87)
            rule, message = rules.FIELD_UNKNOWN, f"“{line.label}” is not a field of the IDF."
            if meant in f.REQUIRED:
                rule, message = rules.FIELD_MISSING, f"{meant} is missing. This row says “{line.label}”."
                explained.add(meant)
            findings.add(rule, message, at, value=line.label, hint=did_you_mean(meant), fix=meant)
    for field in f.REQUIRED:
        if field not in explained and not idf.given(field):
            _report_missing(idf, field, findings)


def _report_missing(idf: Idf, field: str, findings: Findings) -> None:
    if field in idf.fields:
        hint, fix, message = None, "1.1" if field == f.VERSION else None, f"{field} has no value."
    else:
        hint, fix, message = f"Add a row that starts with {field}.", None, f"The IDF has no {field}."
    findings.add(rules.FIELD_MISSING, message, idf.place(field), value=field, hint=hint, fix=fix)


def _check_texts(idf: Idf, line: Line, findings: Findings) -> None:
    required = line.field in f.REQUIRED
    for position, text in enumerate(line.values):
        is_name = is_blank(text) and not has_no_value(line.field or "", text)
        if is_name or (required and is_blank(text)):
            continue
        problem = text_problem(text)
        if text.lower() in NULL_WORDS:
            problem = Problem(rules.NULL_WORD_NEEDLESS, f"{line.label} is optional.", fix="")
        if problem:
            problem.report(findings, idf.place_in(line, position), text)


def _check_single_values(idf: Idf, findings: Findings) -> None:
    for field in f.SINGLE:
        if len(given := idf.given(field)) > 1:
            position, text = given[1]
            message = f"{field} takes one value, but has {len(given)}."
            findings.add(rules.TOO_MANY_VALUES, message, idf.place(field, position), value=text)
    given = idf.given(f.DESCRIPTION)
    if len(given) == 1 and len(text := given[0][1]) < SHORTEST_DESCRIPTION:
        message = f"The description has only {len(text)} characters."
        findings.add(rules.DESCRIPTION_SHORT, message, idf.place(f.DESCRIPTION, given[0][0]), value=text)


def _check_dates(idf: Idf, findings: Findings) -> None:
    # Somewhere on Earth it is already tomorrow.
    latest = date.today() + timedelta(days=1)
    for field in f.DATES:
        for position, text in idf.given(field):
            at, readings = idf.place(field, position), date_readings(text)
            if not readings:
                findings.add(rules.DATE_UNREADABLE, f"“{text}” is not a date.", at, value=text)
            elif len(readings) > 1:
                message = f"“{text}” can mean {' or '.join(map(str, readings))}."
                findings.add(rules.DATE_UNREADABLE, message, at, value=text)
            elif field != f.RELEASE_DATE and readings[0] > latest:
                findings.add(rules.DATE_AHEAD, f"{readings[0]} has not come yet.", at, value=text)


def _check_terms(idf: Idf, findings: Findings) -> None:
    for field, vocabulary in _VOCABULARIES.items():
        known = set(map(key, vocabulary))
        for position, text in idf.given(field):
            for term in split_list(text):
                if key(term) not in known:
                    message = f"“{term}” is not a standard term for {field}."
                    problem = misspelt(rules.TERM_UNKNOWN, message, term, vocabulary)
                    problem = problem._replace(fix=problem.fix and text.replace(term, problem.fix))
                    problem.report(findings, idf.place(field, position), term)


def _check_submission_type(idf: Idf, findings: Findings) -> None:
    for position, text in idf.given(f.SUBMISSION_TYPE):
        if not all(map(submission_type_named, split_list(text) or [text])):
            hint = f"Use one of {listing(SUBMISSION_TYPES)}."
            fix = next((name for name in SUBMISSION_TYPES if key(name) == key(text.replace("/", ""))), None)
            message = f"“{text}” is not a submission type."
            at = idf.place(f.SUBMISSION_TYPE, position)
            findings.add(rules.SUBMISSION_TYPE_UNKNOWN, message, at, value=text, hint=hint, fix=fix)
    standard = {closest(term, vocabularies.EXPERIMENT_TYPES) for term in idf.terms(f.EXPERIMENT_TYPE)}
    implied = {term: kind for kind in idf.submission_types for term in kind.experiment_types}
    for term, kind in implied.items() if standard else ():
        if term not in standard:
            message = f"A study of type {kind.name} should list “{term}”."
            findings.add(rules.EXPERIMENT_TYPE_ABSENT, message, idf.place(f.EXPERIMENT_TYPE), value=term)


def _check_identifiers(idf: Idf, findings: Findings) -> None:
    for field, (is_valid, example) in _IDENTIFIERS.items():
        for position, text in idf.given(field):
            if not is_valid(text) and not all(map(is_valid, split_list(text))):
                message = f"“{text}” is not a valid {field}."
                hint = f"Give one identifier in each cell, as in {example}."
                findings.add(
                    rules.IDENTIFIER_MALFORMED, message, idf.place(field, position), value=text, hint=hint
                )
