"""What a table holds is read, or reported at its place."""

import csv
import io

import pytest
from openpyxl import load_workbook

from tests.support.files.measurements import (
    found,
    matrix_rows,
    peak_files,
    peak_rows,
    targeted_files,
    write,
)
from tests.support.files.studies import Study, check_files, faults, only_fault
from tests.support.files.workbooks import open_document, workbook
from validators.offline import check_paths
from validators.tables.guard import guard, unguard
from validators.tables.read import read_tables


@pytest.mark.parametrize("start", ["#B7", "#NV"])
def test_a_filled_row_that_starts_like_a_comment_is_reported(start):
    study = Study()
    study.maf[2][0] = start
    study.maf.append(["# A real comment"])
    finding = only_fault(study.check(), "table.row-skipped")
    assert (finding.file, finding.row, finding.value) == ("study.maf.txt", 3, start)


def test_a_formula_without_its_result_is_reported_once(tmp_path):
    rows, files = matrix_rows(), targeted_files()
    rows[29][4] = "=5+5.5"
    del files["lcms_serum.tsv"], files["run.conf"]
    assert found(write(tmp_path, files | {"lcms_serum.xlsx": workbook(Data=rows)})) == [
        ("table.formula-without-value", 30, 5),
        ("ms-targeted.layout-loose", None, None),
    ]


def test_a_merged_cell_fills_all_of_its_rows():
    book = load_workbook(io.BytesIO(workbook(Data=[["Sample", "Organism"], ["a", "Zea mays"], ["b"], ["c"]])))
    book["Data"].merge_cells("B2:B3")
    book.save(saved := io.BytesIO())

    def cell(text, spans=""):
        return (
            f'<table:table-cell office:value-type="string" {spans}><text:p>{text}</text:p></table:table-cell>'
        )

    rows = [
        cell("Sample") + cell("Organism"),
        cell("a") + cell("Zea mays", 'table:number-rows-spanned="2"'),
        cell("b") + "<table:covered-table-cell/>",
        cell("c"),
    ]
    document = open_document("".join(f"<table:table-row>{row}</table:table-row>" for row in rows))
    for name, data in (("a.xlsx", saved.getvalue()), ("a.ods", document)):
        [table] = read_tables(io.BytesIO(data), name)
        assert ["".join(row[1:]) for row in table.rows] == ["Organism", "Zea mays", "Zea mays", ""]


@pytest.mark.parametrize("quoting", [csv.QUOTE_ALL, csv.QUOTE_MINIMAL])
def test_the_row_names_that_r_writes_shift_no_column(quoting):
    study, text = Study(), io.StringIO()
    rows = [[str(number), *row] if number else row for number, row in enumerate(study.sdrf)]
    csv.writer(text, delimiter="\t", quoting=quoting).writerows(rows)
    report = check_files(study.files() | {"study.sdrf.txt": text.getvalue().encode()})
    assert (report.valid, report.summary) == (True, study.check().summary)
    assert len(faults(report)) <= 1


def test_an_empty_table_is_one_error(tmp_path):
    report = check_files(Study().files() | {"study.maf.txt": b""})
    assert [(f.severity, "study.maf.txt" in f.message) for f in faults(report)] == [("error", True)]
    files = peak_files(a_1=peak_rows(), a_2=[])
    [finding] = faults(check_paths([write(tmp_path, files)]))
    assert (finding.severity, finding.file) == ("error", "a_2.txt")


@pytest.mark.parametrize("text", ["+/+", "+/-", "-/-", "+/- drug", "-80 °C", "-", "++"])
def test_a_value_that_no_spreadsheet_can_run_is_written_as_it_is(text):
    assert guard(text) == text


@pytest.mark.parametrize("text", ["+/+|cmd", "-A1", "+SUM(1)", "-1+A1", "=+/+", "+/+(A1)", "@x", "-2+3!A0"])
def test_a_value_that_could_run_stays_guarded(text):
    assert (guard(text), unguard(guard(text))) == (f"'{text}", text)
