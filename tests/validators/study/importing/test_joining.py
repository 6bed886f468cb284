"""Columns, rows and raw files find each other by name, and never by position."""

import pytest

from tests.support.files.pipelines import LEVELS, PROGRAMS, RUNS, SAMPLE_SHEET, imported, raw_files
from tests.support.files.studies import mzml
from validators.study.importing.names import match_names
from validators.study.run_roles import role_of, roles_in_names


def matrix(runs):
    return [["Metabolite", *runs], ["Creatine", *map(str, range(1, len(runs) + 1))]]


@pytest.mark.parametrize(
    ("name", "other"),
    [
        ("a_1.mzML Peak area", "raw/A_1.RAW"),
        ("Area: a_1.raw (F12)", "a_1.mzML.gz"),
        ("X20240103.liver.1.mzXML", "20240103-liver 1.d/"),
        ("a_1.mzML.Peak.area", "D:\\data\\a_1"),
        ("run 1.5", "run 1.5.wiff"),
    ],
)
def test_spellings_of_one_name_are_a_sure_match(name, other):
    assert match_names([name], [["b"], [other]]) == ({0: 1}, {})


@pytest.mark.parametrize(
    ("name", "other"), [("S1", "S01"), ("S1", "20240103_S1_pos"), ("livr_sample_3", "liver_sample_3")]
)
def test_a_similar_name_is_only_a_candidate(name, other):
    assert match_names([name], [[other]]) == ({}, {0: [0]})


@pytest.mark.parametrize(
    ("name", "other"), [("S1_1", "S11"), ("S1", "S10"), ("liver_sample_3", "liver_sample_4")]
)
def test_another_number_is_another_run(name, other):
    assert match_names([name], [[other]]) == ({}, {})


def test_names_that_differ_only_in_case_keep_their_own_files():
    assert match_names(["Aa", "aa"], [["aa.raw"], ["Aa.raw"]]).sure == {0: 1, 1: 0}
    assert match_names(["AA"], [["aa.raw"], ["Aa.raw"]]) == ({}, {0: [0, 1]})


def test_a_sheet_in_another_order_describes_the_right_runs():
    result = imported(
        {
            "t.csv": PROGRAMS["MZmine"],
            "s.csv": [*SAMPLE_SHEET, ["wt_9", "WT", "mouse"]],
            **raw_files([*RUNS[1:], "blank_1"]),
        }
    )
    assert result.sdrf("Assay Name") == [*RUNS, "blank_1"]
    assert result.sdrf("Factor Value[Genotype]") == ["KO", "KO", "WT", ""]
    assert result.sdrf("Characteristics[taxonomy_id]") == ["10090"] * 3 + ["2582415"]
    assert result.sdrf("Raw Data File") == ["", "raw/ko_2.mzML", "raw/wt_1.mzML", "raw/blank_1.mzML"]
    assert result.sdrf("Metabolite Assignment File") == ["study.maf.txt"] * 3 + [""]
    assert result.left_over() == {
        "Raw files without levels, which get a row all the same": ["raw/blank_1.mzML"],
        "Rows of s.csv that fit no run": ["wt_9"],
        "Runs of t.csv without a row in a sample sheet": ["blank_1"],
        "Runs of t.csv without a raw file": ["ko_1.mzML"],
    }


def test_an_unsure_match_is_a_question_and_no_guess():
    files = {"t.csv": matrix(["S1", "S2"]), **raw_files(["S01", "S2"])}
    asked = imported(files)
    [question] = asked.summary.open_questions
    assert (question.name, list(question.options)) == ("raw:t.csv:S1", ["raw/S01.mzML", "none"])
    assert asked.sdrf("Raw Data File") == ["", "raw/S2.mzML"]
    assert imported(files, {question.name: "raw/S01.mzML"}).sdrf("Raw Data File") == [
        "raw/S01.mzML",
        "raw/S2.mzML",
    ]
    assert imported(files, {question.name: "none"}).sdrf("Assay Name") == ["S1", "S2", "S01"]


def test_many_names_that_differ_alike_are_one_question():
    files = {"t.csv": matrix(RUNS), **raw_files([f"20240103_{run}" for run in RUNS])}
    assert [question.name for question in imported(files).summary.open_questions] == ["raw:t.csv"]
    assert imported(files, {"raw:t.csv": "yes"}).sdrf("Raw Data File") == [
        f"raw/20240103_{run}.mzML" for run in RUNS
    ]
    assert len(imported(files, {"raw:t.csv": "each"}).summary.open_questions) == 3


def test_two_rows_that_describe_one_run_differently_are_a_question():
    files = {"t.csv": matrix(RUNS), "s.csv": [*SAMPLE_SHEET, ["ko_1", "WT", "mouse"], SAMPLE_SHEET[1]]}
    result = imported(files)
    [question] = result.summary.open_questions
    assert list(question.options) == ["ko_1 (row 4)", "ko_1 (row 5)", "none"]
    assert result.sdrf("Factor Value[Genotype]") == ["", "KO", "WT"]
    assert imported(files, {question.name: "ko_1 (row 5)"}).sdrf("Factor Value[Genotype]") == [
        "WT",
        "KO",
        "WT",
    ]


SEQUENCES = {
    "Xcalibur": [
        ["Bracket Type=4"],
        ["Sample Type", "File Name", "Sample ID", "Path", "Instrument Method", "L5 Phone", "Sample Name"],
        *(
            [kind, f"run{n}", "1", "C:\\Users\\someone", "C18", "555-0100", name]
            for n, kind, name in ((1, "Blank", "b"), (2, "QC", "q"), (3, "Unknown", "m7"))
        ),
    ],
    "MassLynx": [
        ["FILE_NAME", "FILE_TEXT", "MS_FILE", "TYPE", "Sample Name"],
        *(
            [f"run{n}", "", "pos", kind, name]
            for n, kind, name in ((1, "Blank", "b"), (2, "QC", "q"), (3, "Analyte", "m7"))
        ),
    ],
    "MassHunter": [
        ["Sample Name", "Sample Position", "Method", "Data File", "Sample Type"],
        *(
            [name, "P1-A1", "C18.m", f"D:\\data\\run{n}.d", kind]
            for n, kind, name in ((1, "Blank", "b"), (2, "QC", "q"), (3, "Sample", "m7"))
        ),
    ],
}


@pytest.mark.parametrize("program", SEQUENCES)
def test_a_sequence_list_gives_types_order_and_the_sample_by_which_a_sheet_goes(program):
    sheet = [["Sample", "Sex"], ["m7", "female"]]
    result = imported(
        {"t.csv": matrix(["run3", "run1", "run2"]), "seq.csv": SEQUENCES[program], "a.csv": sheet}
    )
    assert result.sdrf("Characteristics[sample_type]") == ["sample", "blank", "pooled QC"]
    assert result.sdrf("Comment[Injection order]") == ["3", "1", "2"]
    assert result.sdrf("Characteristics[Sex]") == ["female", "", ""]
    assert not any(text in str(result.sheets) for text in ("555-0100", "someone"))


def test_a_sequence_list_leads_from_a_sample_s_column_to_its_raw_file():
    files = {"t.csv": matrix(["m7", "q"]), "seq.csv": SEQUENCES["Xcalibur"], **raw_files(["run2", "run3"])}
    assert imported(files).sdrf("Raw Data File") == ["raw/run3.mzML", "raw/run2.mzML"]


def test_a_sheet_of_many_numbers_is_still_a_sample_sheet():
    sheet = [["ID", "Glucose", "Insulin", "HDL"], *([run, "5.1", "60", str(n)] for n, run in enumerate(RUNS))]
    result = imported({"t.csv": PROGRAMS["MZmine"], "clinical.csv": sheet})
    assert (result.levels(), result.sdrf("Characteristics[HDL]")) == (LEVELS, ["0", "1", "2"])


def test_roles_come_from_names_and_the_order_from_the_times_of_acquisition():
    times = {
        "QC_03": "2024-05-03T12:00:00+02:00",
        "blank": "2024-05-03T11:00:00Z",
        "S1": "2024-05-02T23:00:00Z",
    }
    raw = {
        f"{name}.mzML": mzml(name).replace(b"<run ", f'<run startTimeStamp="{time}" '.encode())
        for name, time in times.items()
    }
    result = imported({"t.csv": matrix(list(times)), **raw})
    assert result.sdrf("Characteristics[sample_type]") == ["pooled QC", "blank", "sample"]
    assert result.sdrf("Comment[Injection order]") == ["2", "3", "1"]


def test_a_word_in_every_name_gives_no_role():
    assert roles_in_names(["QCstudy_s1", "QCstudy_Blank2", "QCstudy_blanket"]) == [
        "sample",
        "blank",
        "sample",
    ]


@pytest.mark.parametrize(
    ("text", "role"),
    [
        ("pooled quality control sample", "pooled QC"),
        ("Solvent blank", "blank"),
        ("Std Bracket", "standard"),
        ("exosome", "sample"),
    ],
)
def test_usual_spellings_of_a_sample_type(text, role):
    assert role_of(text) == role


def test_two_polarities_are_two_assay_tables_of_the_same_samples():
    raw = raw_files(folder="pos") | raw_files(folder="neg", polarity="negative")
    result = imported({"pos.csv": matrix(RUNS), "neg.csv": matrix(RUNS[::-1]), "s.csv": SAMPLE_SHEET, **raw})
    assert result.field("SDRF File") == ["neg.sdrf.txt", "pos.sdrf.txt"]
    assert result.sdrf("Raw Data File", "pos") == [f"pos/{run}.mzML" for run in RUNS]
    assert result.sdrf("Raw Data File", "neg") == [f"neg/{run}.mzML" for run in RUNS[::-1]]
    assert result.sdrf("Factor Value[Genotype]", "neg") == ["WT", "KO", "KO"]
    assert (result.maf("wt_1", "pos"), result.maf("wt_1", "neg")) == (["3"], ["1"])


def test_a_sheet_of_samples_describes_their_runs_in_both_polarities():
    result = imported({"t.csv": matrix(["ko_1_pos", "ko_1_neg", "wt_1_pos"]), "s.csv": SAMPLE_SHEET})
    assert result.sdrf("Sample Name") == ["ko_1", "ko_1", "wt_1"]
    assert result.sdrf("Factor Value[Genotype]") == ["KO", "KO", "WT"]


def test_raw_files_and_a_sheet_make_a_study_without_a_maf():
    result = imported({"s.csv": SAMPLE_SHEET, **raw_files()})
    assert (sorted(result.sheets), result.sdrf("Factor Value[Genotype]")) == (
        ["study.idf.txt", "study.sdrf.txt"],
        ["KO", "KO", "WT"],
    )
