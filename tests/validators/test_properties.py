"""Whatever happens to the sheets of any kind, the engine gives a report and blames no fault on itself."""

import io
import json
import shutil
import tempfile
from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from portal.cli.terminal.report import report_lines, report_tsv
from tests.support.environment import ROOT
from tests.support.files import pipelines
from validators.importable import UnreadableInput
from validators.kinds import PACKAGES
from validators.offline import check_paths
from validators.tables.read import read_tables
from validators.tables.write import dump_rows, write_workbook

AWKWARD = [
    *("", " ", "-", "#", "#N/A", "NA", "0", "-1", "1,234", "1e999", "nan", "²", "１２", "9" * 5000),
    *("2024-02-30", "01/02/2024", "[", "[]", "Comment[", "|", ";", "=1+1", '"', "\n", "\u200b", "試料"),
    *("../x", "/", ".", "raw", "C1CC", "InChI=1S/", "[M+]0+", "[0M+H]+", "C0", "*"),
]
numbers = st.integers(0, 70)
cells = st.sampled_from(AWKWARD) | st.text(st.characters(codec="utf-8", exclude_characters="\0"), max_size=6)


def set_cell(rows, row, column, text):
    rows[row][column : column + 1] = [text]


def set_column(rows, row, column, text):
    for below in rows[row:]:
        below[column : column + 1] = [text]


def repeat_column(rows, row, column, text):
    for each in rows:
        each[column:column] = each[column : column + 1]


def remove_column(rows, row, column, text):
    for each in rows:
        del each[column : column + 1]


def shift_row(rows, row, column, text):
    rows[row].insert(column, text)


def repeat_row(rows, row, column, text):
    rows.insert(row, list(rows[row]))


def empty_row(rows, row, column, text):
    rows[row] = []


def cut_short(rows, row, column, text):
    del rows[row + 1 :], rows[row][column:]


EDITS = [set_cell, set_column, repeat_column, remove_column, shift_row, repeat_row, empty_row, cut_short]
edits = st.lists(st.tuples(st.sampled_from(EDITS), numbers, numbers, cells), min_size=1, max_size=5)


def edited(data, changes):
    rows = read_tables(io.BytesIO(data), "")[0].rows
    for edit, row, column, text in changes:
        row %= len(rows)
        edit(rows, row, column % (len(rows[row]) + 1), text)
    return rows


def assert_reported(kind, number, rewrite, suffix=None):
    with tempfile.TemporaryDirectory() as scratch:
        folder = shutil.copytree(ROOT / "examples" / kind, Path(scratch, "deposit"))
        sheets = sorted(path for path in folder.iterdir() if path.suffix in (".txt", ".tsv", ".conf"))
        sheet = sheets[number % len(sheets)]
        sheet.write_bytes(rewrite(sheet.read_bytes()))
        sheet.rename(sheet.with_suffix(suffix or sheet.suffix))
        report = check_paths([folder], kind)
    assert [finding.message for finding in report.findings if finding.rule.startswith("engine.")] == []
    assert all((json.dumps(report.to_json()), report_tsv(report), list(report_lines(report))))


def seeded(examples):
    return settings(derandomize=True, deadline=None, max_examples=examples, database=None)


@pytest.mark.parametrize("kind", PACKAGES)
@pytest.mark.parametrize("examples", [15, pytest.param(300, marks=pytest.mark.slow)])
def test_no_edit_of_a_sheet_makes_the_engine_raise(kind, examples):
    @seeded(examples)
    @given(numbers, edits)
    def check(number, changes):
        assert_reported(kind, number, lambda data: dump_rows(edited(data, changes)))

    check()


@pytest.mark.parametrize("kind", PACKAGES)
@seeded(15)
@given(numbers, st.integers(0, 3000), st.integers(0, 3000), st.binary(max_size=8))
def test_no_damage_to_a_sheet_makes_the_engine_raise(kind, number, start, length, junk):
    assert_reported(kind, number, lambda data: data[:start] + junk + data[start + length :])


@pytest.mark.slow
@pytest.mark.parametrize("kind", PACKAGES)
@seeded(20)
@given(numbers, edits)
def test_no_workbook_makes_the_engine_raise(kind, number, changes):
    assert_reported(kind, number, lambda data: write_workbook({"Sheet": edited(data, changes)}), ".xlsx")


IMPORTS = {
    **{
        name: {"table.csv": pipelines.text(rows), "samples.csv": pipelines.text(pipelines.SAMPLE_SHEET)}
        for name, rows in pipelines.PROGRAMS.items()
    },
    **pipelines.STUDIES,
    "sequence list": {path.name: path.read_bytes() for path in (ROOT / "examples/project").glob("*.csv")},
}


def assert_imported_or_refused(name, number, rewrite):
    """Also a second time, into what the first wrote."""
    files = dict(IMPORTS[name])
    path = sorted(files)[number % len(files)]
    with tempfile.TemporaryDirectory() as scratch:
        output = Path(scratch)
        for data in (rewrite(files[path]), files[path]):
            with suppress(UnreadableInput):
                result = pipelines.imported(files | {path: data}, output=output)
                assert json.dumps(result.summary.to_json())
                report = check_paths([output], "study", metadata_only=True)
                assert [
                    finding.message for finding in report.findings if finding.rule.startswith("engine.")
                ] == []


@pytest.mark.parametrize("name", IMPORTS)
@pytest.mark.parametrize("examples", [4, pytest.param(40, marks=pytest.mark.slow)])
def test_no_edit_or_damage_makes_an_import_raise(name, examples):
    @seeded(examples)
    @given(numbers, edits, st.integers(0, 900), st.integers(0, 900), st.binary(max_size=8))
    def check(number, changes, start, length, junk):
        assert_imported_or_refused(name, number, lambda data: dump_rows(edited(data, changes)))
        assert_imported_or_refused(name, number, lambda data: data[:start] + junk + data[start + length :])

    check()
