"""Any type of study can become any other."""

from itertools import permutations

import pytest

from submissions.core.refusals import Conflict
from submissions.studies.sheets import outline
from submissions.studies.sheets.proposal import new_sdrf
from submissions.studies.sheets.stored import sdrf_in
from validators.report import Findings
from validators.study.idf.editing import idf_in, set_fields
from validators.study.runs import Run
from validators.study.sdrf.against_idf import check_against_idf
from validators.study.sdrf.columns import check_columns
from validators.study.submission_types import SUBMISSION_TYPES

UNFILLED = (
    "sdrf.column-missing",
    "sdrf.column-recommended",
    "sdrf.raw-data-absent",
    "sdrf.characteristics-few",
)


def idf_for(kind, rows=(), old=None):
    rows = set_fields([list(row) for row in rows], {"Comment[Submission type]": [kind.name]})
    outline.fit_idf(rows, old, kind)
    return idf_in(rows)


def test_untouched_sheets_become_those_of_the_new_type():
    for old, new in permutations(SUBMISSION_TYPES.values(), 2):
        before = idf_for(old)
        after = idf_for(new, before.table.rows, old)
        assert after.table.rows == idf_for(new).table.rows
        rows = new_sdrf(before, old, [Run("a", "a")], {}, {})
        outline.fit_sdrf(sdrf_in(rows), before, after)
        findings = Findings()
        check_against_idf(sdrf_in(rows), after, findings)
        check_columns(sdrf_in(rows), new, findings)
        wrong = [found.message for found in findings if found.rule not in UNFILLED]
        assert (old.name, new.name, wrong) == (old.name, new.name, [])


def test_the_last_heading_of_an_sdrf_is_not_removed():
    with pytest.raises(Conflict, match="without any heading"):
        outline.retire_factor(sdrf_in([["own", "Factor Value[diet]"], ["a"]]), "diet")
