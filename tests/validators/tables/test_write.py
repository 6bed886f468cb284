import io

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl import load_workbook

from validators.report import Findings, Place
from validators.tables import rules
from validators.tables.annotate import annotated_workbook
from validators.tables.read import read_tables
from validators.tables.table import Table
from validators.tables.write import (
    TooLargeForWorkbook,
    dump_rows,
    load_rows,
    sheet_names,
    write_tsv,
    write_workbook,
)

FORMULAS = ["=1+1", "@SUM(A1)", "-2+3", "+cmd|' /C calc'!A0", " =1", "-A1"]
HARMLESS = ["-1.5", "+3", "-1e-5", "-", "+", "[M-H]-", "M+H", "+Na", "-H2O+H", "(+)-catechin", "'quoted'"]


def read(data):
    return read_tables(io.BytesIO(data), "t")[0].rows


def test_tsv_guards_formulas_alone():
    assert write_tsv([FORMULAS]).decode() == "\t".join(f"'{cell}" for cell in FORMULAS) + "\n"
    assert write_tsv([HARMLESS]).decode() == "\t".join(HARMLESS) + "\n"


@settings(derandomize=True, deadline=None, max_examples=300)
@given(
    st.lists(st.lists(st.text("a1'=-+\",; \nβ", min_size=1, max_size=6), min_size=1, max_size=4), min_size=1)
)
def test_tsv_round_trip(rows):
    assert read(write_tsv(rows)) == rows


@settings(derandomize=True, deadline=None, max_examples=200)
@given(st.lists(st.lists(st.text() | st.text('a\t\r\n"\0', max_size=4), max_size=3), max_size=4))
def test_stored_rows_are_exact(rows):
    assert load_rows(dump_rows(rows)) == rows


def test_a_long_quoted_cell_can_be_stored():
    rows = [['"' * 200_000, "b"]]
    assert load_rows(dump_rows(rows)) == rows


def test_a_workbook_holds_no_formula_and_loses_nothing():
    numbers = ["1", "01", "1.0", "1E0", "0.00001", "132.0768", "1234567.1234567", "12345678901234567890"]
    rows = [FORMULAS, HARMLESS, [], numbers, ["#N/A", "", " a\x0b\r\nb ", "_x0041_", "TRUE"]]
    data = write_workbook({"Data": rows})
    sheet = load_workbook(io.BytesIO(data))["Data"]
    assert {cell.data_type for row in sheet.iter_rows() for cell in row} <= {"s", "n"}
    assert sheet["F4"].value == 132.0768
    assert read(data) == rows


def test_a_workbook_is_never_cut_short():
    with pytest.raises(TooLargeForWorkbook, match="32,767"):
        write_workbook({"Data": [["x" * 40_000]]})


def test_sheet_names_are_valid_and_unique():
    names = sheet_names(["a/b[1]", "x" * 40, "X" * 41, "''", "History"])
    assert names == ["a_b_1_", "x" * 31, "X" * 27 + " (2)", "Sheet", "History (2)"]


def test_the_annotated_workbook_marks_cells_and_lists_findings():
    table = Table("in/Findings", None, [["a", "b"], ["=1+1", "1,234"]])
    findings = Findings()
    findings.add(rules.NUMBER_AMBIGUOUS, "Two ways.", table.place(2, "b", 2), value="1,234")
    findings.add(rules.UNREADABLE, "Worse\x01.", table.place(2, "b", 2), value="=1+1")
    findings.add(rules.NUMBER_AMBIGUOUS, "Beyond.", table.place(4, None, 3))
    findings.add(rules.UNREADABLE, "Elsewhere.", Place("raw/a.mzML"))
    listed, sheet = load_workbook(io.BytesIO(annotated_workbook([table], findings)))
    assert (sheet["B2"].value, sheet["B2"].fill.fgColor.rgb) == ("1,234", "00FFC7CE")
    assert "Two ways." in sheet["B2"].comment.text
    assert "Beyond." in sheet["C4"].comment.text
    assert (sheet["A2"].comment, sheet["A2"].data_type, listed["F2"].data_type) == (None, "s", "s")
    assert listed.max_row == 5
    assert (listed["D2"].hyperlink.location, listed["D2"].hyperlink.ref) == ("'Findings'!B2", "D2")
