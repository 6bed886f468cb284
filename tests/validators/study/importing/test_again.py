"""Importing again brings in what has changed, and keeps every edit."""

import pytest

from tests.support.files.pipelines import PROGRAMS, RUNS, SAMPLE_SHEET, imported, raw_files
from validators.tables.write import load_rows, write_tsv

TABLE = PROGRAMS["MZmine"]


@pytest.fixture
def sheets(tmp_path):
    imported({"t.csv": TABLE, "s.csv": SAMPLE_SHEET}, output=tmp_path)
    return tmp_path


def edit(path, change):
    rows = load_rows(path.read_bytes())
    change(rows)
    path.write_bytes(write_tsv(rows))


def set_cell(path, row, heading, text):
    def change(rows):
        rows[row] += [""] * (len(rows[0]) - len(rows[row]))
        rows[row][rows[0].index(heading)] = text

    edit(path, change)


def test_the_same_files_change_nothing(sheets):
    before = {path: path.read_bytes() for path in sheets.glob("*.txt")}
    imported({"t.csv": TABLE, "s.csv": SAMPLE_SHEET}, output=sheets)
    assert {path: path.read_bytes() for path in sheets.glob("*.txt")} == before


def test_an_edit_follows_its_feature_when_the_program_numbers_them_anew(sheets):
    set_cell(sheets / "study.maf.txt", 2, "metabolite_identification", "Found at last")
    again = [
        TABLE[0],
        ["1", "50.1", "0.5", "", "1", "1", "1"],
        ["2", *TABLE[1][1:]],
        ["3", *TABLE[2][1:4], "18", "", "2"],
    ]
    result = imported({"t.csv": again, "s.csv": SAMPLE_SHEET}, output=sheets)
    assert result.maf("metabolite_identification") == ["", "Creatine", "Found at last"]
    assert result.maf("ko_1") == ["1", "1200.50", "18"]


def test_an_edited_row_stays_where_the_files_no_longer_have_it_and_an_unedited_one_goes(sheets):
    set_cell(sheets / "study.maf.txt", 2, "metabolite_identification", "Found at last")
    result = imported(
        {"t.csv": [TABLE[0], ["1", "50.1", "0.5", "", "1", "1", "1"]], "s.csv": SAMPLE_SHEET}, output=sheets
    )
    assert result.maf("mass_to_charge") == ["50.1", "289.1547"]
    assert result.kept_edits == [
        "study.maf.txt, row 3 stays because you edited it, though the files no longer have it."
    ]


def test_an_edit_wins_over_a_changed_sheet_and_is_named(sheets):
    set_cell(sheets / "study.sdrf.txt", 1, "Factor Value[Genotype]", "het")
    sheet = [SAMPLE_SHEET[0], *([run, "changed" + run[0], "mouse"] for run in RUNS)]
    result = imported({"t.csv": TABLE, "s.csv": sheet, **raw_files()}, output=sheets)
    assert result.sdrf("Factor Value[Genotype]") == ["het", "changedk", "changedw"]
    assert result.sdrf("Raw Data File") == [f"raw/{run}.mzML" for run in RUNS]
    assert result.kept_edits == [
        "study.sdrf.txt, row 2, Factor Value[Genotype]: your “het” stays, though the files say “changedk”."
    ]


def test_removed_rows_stay_out_and_renamed_assays_keep_their_levels(sheets):
    edit(sheets / "study.sdrf.txt", lambda rows: rows.pop(2))
    set_cell(sheets / "study.sdrf.txt", 1, "Assay Name", "first")
    result = imported({"t.csv": TABLE, "s.csv": SAMPLE_SHEET}, output=sheets)
    assert (result.sdrf("Assay Name"), result.maf("first")) == (["first", "wt_1"], ["1200.50", "17"])


def test_a_column_that_gets_another_meaning_moves(sheets):
    result = imported(
        {"t.csv": TABLE, "s.csv": SAMPLE_SHEET}, {"column:s.csv:Genotype": "characteristic"}, output=sheets
    )
    assert result.sdrf("Characteristics[Genotype]") == ["KO", "KO", "WT"]
    assert "Factor Value[Genotype]" not in result.sheets["study.sdrf.txt"][0]
    assert result.field("Experimental Factor Name") == []


def test_a_second_polarity_joins_the_first_and_the_idf_keeps_what_was_written(sheets):
    edit(sheets / "study.idf.txt", lambda rows: rows[1].__setitem__(slice(1, None), ["My title"]))
    negative = [[cell.replace("_1.", "_1_neg.").replace("_2.", "_2_neg.") for cell in row] for row in TABLE]
    result = imported(
        {"t.csv": TABLE, "neg.csv": negative, "s.csv": SAMPLE_SHEET}, {"title": "Another"}, output=sheets
    )
    assert result.field("SDRF File") == ["study.sdrf.txt", "neg.sdrf.txt"]
    assert (result.field("Study Title"), result.sdrf("Sample Name", "neg")) == (["My title"], RUNS)
    assert set(result.sdrf("Metabolite Assignment File")) == {"study.maf.txt"}
