"""Each program's table gives the same features and levels, however it was saved."""

import pytest

from tests.support.files.pipelines import LEVELS, MASSES, MINUTES, PROGRAMS, RUNS, imported, raw_files, text
from validators.importable import UnreadableInput
from validators.study.importing import feature_tables, layouts, meanings
from validators.tables import read
from validators.tables.write import write_workbook


def assert_whole(result, levels=LEVELS):
    assert result.sdrf("Assay Name") == RUNS
    assert result.levels() == levels
    assert (result.maf("mass_to_charge"), result.maf("retention_time")) == (MASSES, MINUTES)
    assert result.summary.open_questions == []


def with_commas(rows):
    return [
        [cell.replace(".", ",") if cell[:1].isdigit() and "_" not in cell else cell for cell in row]
        for row in rows
    ]


SAVED = {
    "as written": text,
    "with tabs and CRLF": lambda rows: text(rows, "\t").replace(b"\n", b"\r\n"),
    "with decimal commas": lambda rows: text(with_commas(rows), ";"),
    "in UTF-16": lambda rows: text(rows, "\t").decode().encode("utf-16"),
    "with a title and a remark": lambda rows: text(
        [["Results of 3 May"], [], *rows, [], ["Exported by the lab"]]
    ),
    "in capitals": lambda rows: text(
        [[cell.upper() if " " in cell and "_" not in cell else cell for cell in row] for row in rows]
    ),
}


@pytest.mark.parametrize("program", PROGRAMS)
@pytest.mark.parametrize("saved", SAVED)
def test_every_level_arrives_digit_for_digit_under_its_run(program, saved):
    result = imported({"table.csv": SAVED[saved](PROGRAMS[program])})
    assert_whole(result)
    assert program == "XCMS" or result.maf("metabolite_identification")[0] == "Creatine"
    assert result.sdrf("Processed Data File") == ["table.csv"] * 3


@pytest.mark.parametrize("program", PROGRAMS)
def test_a_large_table_reads_like_a_small_one(program, monkeypatch):
    monkeypatch.setattr(read, "LARGE_FROM", 1)
    monkeypatch.setattr(feature_tables, "_CELLS_TURNED_AT_ONCE", 1)
    assert_whole(imported({"table.csv": PROGRAMS[program]}))


def test_a_workbook_may_hold_the_table_and_the_samples():
    samples = [["Sample", "Diet"], *([run, run[:2]] for run in RUNS)]
    result = imported({"all.xlsx": write_workbook({"Levels": PROGRAMS["matrix"], "Samples": samples})})
    assert_whole(result)
    assert result.sdrf("Factor Value[Diet]") == ["ko", "ko", "wt"]


def test_ms_dial_gives_classes_types_order_and_batch_and_no_summary_as_a_run():
    result = imported({"area.txt": PROGRAMS["MS-DIAL"]})
    assert result.sdrf("Factor Value[Class]") == ["KO", "KO", "WT"]
    assert result.sdrf("Characteristics[sample_type]") == ["sample", "sample", "pooled QC"]
    assert result.sdrf("Comment[Injection order]") == ["3", "1", "2"]
    assert result.sdrf("Comment[Batch]") == ["1", "1", "2"]
    assert result.maf("metabolite_identification") == ["Creatine", ""]


def test_progenesis_gives_its_conditions_and_its_raw_abundances():
    result = imported({"compounds.csv": PROGRAMS["Progenesis QI"]})
    assert result.sdrf("Factor Value[Condition]") == ["KO", "KO", "WT"]
    assert set(result.sdrf("Comment[maf_value_unit]")) == {"raw abundance"}


@pytest.mark.parametrize("program", ["MetaboScape", "Compound Discoverer"])
def test_formulas_get_their_usual_spelling(program):
    assert imported({"t.csv": PROGRAMS[program]}).maf("chemical_formula") == ["C4H9N3O2", ""]


def test_a_column_without_a_place_is_a_comment_and_no_run():
    result = imported({"t.csv": PROGRAMS["XCMS"]})
    assert (result.maf("Comment[KO]"), result.maf("Comment[rtmin]")) == (["2", "1"], ["85", "250"])


def test_features_in_a_second_table_are_joined_by_id_in_any_order():
    levels = b'"ko_1" "ko_2" "wt_1"\n"FT1" 1200.50 0 3.4E4\n"FT2" 17 NA 0.001\n'.replace(b" ", b"\t")
    features = [
        ["id", "mz", "rt (s)", "KEGG"],
        ["FT9", "1", "1", ""],
        ["FT2", MASSES[1], "255", ""],
        ["FT1", MASSES[0], "90", "C00300"],
    ]
    result = imported({"data.tsv": levels, "features.csv": features})
    assert_whole(result)
    assert result.maf("database_identifier") == ["C00300", ""]
    assert result.left_over() == {"Rows of features.csv without levels": ["FT9"]}


def test_metaboanalyst_s_row_of_labels_is_a_factor():
    result = imported(
        {"t.csv": [["Sample", *RUNS], ["Label", "0", "0", "1"], ["Creatine", *LEVELS[0]], ["X", *LEVELS[1]]]}
    )
    assert (result.levels(), result.sdrf("Factor Value[Label]")) == (LEVELS, ["0", "0", "1"])


def test_a_matrix_that_could_be_either_way_round_is_a_question_unless_raw_files_tell():
    turned = [["", "Creatine", "X"], *([run, *cells] for run, *cells in zip(RUNS, *LEVELS, strict=True))]
    assert [question.name for question in imported({"t.csv": turned}).summary.open_questions] == ["use:t.csv"]
    for result in (
        imported({"t.csv": turned}, {"use:t.csv": "runs-in-rows"}),
        imported({"t.csv": turned, **raw_files()}),
    ):
        assert (result.levels(), result.summary.open_questions) == (LEVELS, [])


def test_a_time_without_a_unit_is_asked_for_and_meanwhile_no_retention_time():
    rows = [["Metabolite", "RT", *RUNS], ["Creatine", "90", *LEVELS[0]], ["X", "255", *LEVELS[1]]]
    open_one = imported({"t.csv": rows})
    assert [question.name for question in open_one.summary.open_questions] == ["unit:t.csv"]
    assert open_one.maf("retention_time") == ["", ""]
    assert open_one.maf("Comment[retention time, unit unknown]") == ["90", "255"]
    assert imported({"t.csv": rows}, {"retention_time": "seconds"}).maf("retention_time") == MINUTES


@pytest.mark.parametrize("times", [["90", "255"], MINUTES])
def test_the_raw_files_tell_the_unit_of_the_times(times):
    from tests.support.environment import ROOT

    run = (ROOT / "examples/study/raw/drought_1.mzML").read_bytes()
    rows = [["Metabolite", "RT", *RUNS], ["Creatine", times[0], *LEVELS[0]], ["X", times[1], *LEVELS[1]]]
    result = imported({"t.csv": rows, "ko_1.mzML": run})
    assert (result.maf("retention_time"), result.summary.open_questions) == (MINUTES, [])


def test_a_comma_that_may_group_thousands_is_a_question():
    rows = [["Metabolite", *RUNS], ["Creatine", "1,234", "5", "17,500"]]
    assert imported({"t.csv": rows}).levels() == [["1,234", "5", "17,500"]]
    assert imported({"t.csv": rows}, {"decimal:t.csv": "point"}).levels() == [["1234", "5", "17500"]]
    assert imported({"t.csv": rows}, {"decimal:t.csv": "comma"}).levels() == [["1.234", "5", "17.500"]]


def test_notes_on_levels_stay_and_formulas_are_never_run(tmp_path):
    rows = [
        ["Metabolite", *RUNS],
        ["=1+1", "<LOD", "N.D.", "-"],
        *([f"m{n}", "1", "-2e-3", "NaN"] for n in range(3)),
    ]
    result = imported({"t.csv": rows}, output=tmp_path)
    assert result.levels()[:2] == [["<LOD", "N.D.", ""], ["1", "-2e-3", ""]]
    assert "\t'=1+1\t" in (tmp_path / "study.maf.txt").read_text()


def test_any_column_can_be_given_another_meaning():
    choices = {
        "column:t.csv:Mass": "mass_to_charge",
        "column:t.csv:m/z": "ignore",
        "column:t.csv:wt_1": "comment",
    }
    result = imported({"t.csv": PROGRAMS["matrix"]}, choices)
    assert (result.maf("mass_to_charge"), result.sdrf("Assay Name")) == (["131.07", "288.1"], RUNS[:2])
    assert result.maf("Comment[wt_1]") == ["3.4E4", "0.001"]


def test_one_result_in_two_forms_is_imported_once():
    result = imported({"full.csv": PROGRAMS["MZmine full"], "quant.csv": PROGRAMS["MZmine"]})
    assert_whole(result)
    assert [source.use for source in result.summary.sources] == ["runs-in-columns", "skip"]


MZMINE = text(PROGRAMS["MZmine"])


@pytest.mark.parametrize(
    ("data", "row", "words"),
    [
        (MZMINE.replace(b"Creatine", b"Creatine, free"), 2, "8 cells, but there are only 7 headings"),
        (MZMINE[: MZMINE.index(b",17") + 2], 3, "ends after 5 of this row's 7 cells"),
        (MZMINE.replace(b"ko_2", b"ko_1"), 1, "same name"),
        (MZMINE.partition(b"\n")[0] + b"\n# nothing was found\n", 1, "No row follows"),
        (text([*PROGRAMS["Skyline"], [*PROGRAMS["Skyline"][1][:5], "99"]]), 8, "Row 2 has another level"),
    ],
)
def test_a_damaged_or_ambiguous_table_is_refused_at_its_row(data, row, words):
    with pytest.raises(UnreadableInput, match=words) as refusal:
        imported({"t.csv": data})
    assert (refusal.value.file, refusal.value.row) == ("t.csv", row)


def test_the_layouts_use_only_meanings_that_exist():
    for layout in layouts.all_layouts():
        assert layout.columns.keys() <= meanings.MEANINGS[layout.use].keys(), layout.name
        assert layout.time_unit in ("", *meanings.TIME_UNITS)


def test_rows_of_totals_and_of_units_are_no_features():
    headings, *rows = PROGRAMS["MZmine"]
    totals = ["Total", *["1"] * (len(headings) - 2)]
    result = imported({"table.csv": [headings, ["", "-", "-"], *rows, totals]})
    assert_whole(result)
    assert "Row 5 of table.csv sums up the rows above it, and is left out." in result.summary.notes
