import math
from types import SimpleNamespace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support.files.measurements import (
    ABOUT,
    EXAMPLES,
    TO_WRITE,
    check_study,
    columns,
    found,
    peak_files,
    peak_rows,
    raw_file,
    read,
    write,
)
from validators.peak_tables.alignment import align_peaks
from validators.peak_tables.conversion import to_study
from validators.peak_tables.merge import TooLargeToMerge, merge
from validators.peak_tables.peaks import read_peak_table, underivatised
from validators.peak_tables.replicates import Replicate, natural_order, propose_grouping
from validators.peak_tables.runs import Run, read_runs
from validators.tables.table import Table


def run(name, *peaks, unit=60):
    rows = [["Name", "Ret_Time", "Peak_Ion", "Value"], *(peak.split() for peak in peaks)]
    return Run(read_peak_table(Table(f"{name}.txt", None, rows)), None, unit)


def test_drift_merges_but_derivatives_and_other_ions_stay_apart():
    merged = merge(
        [
            run("a", "Glucose 17.61 319 1.50", "Glucose 17.95 319 2", "Urea 9.0 189 3"),
            run("b", "glucose 17.97 319.1 4", "Urea 9.0 147 5"),
            run("c", "Glucose 1057.8 319 6", unit=1),
        ]
    )
    assert dict(zip(merged.levels.metabolites, merged.levels.cells, strict=True)) == {
        "Urea (9.0, m/z 189)": ["3", "", ""],
        "Urea (9.0, m/z 147)": ["", "5", ""],
        "Glucose (17.61, m/z 319)": ["1.50", "", "6"],
        "Glucose (17.95, m/z 319)": ["2", "4", ""],
    }


def test_close_unknowns_of_a_shifted_run_are_paired_in_their_order():
    first = run("a", "Unknown 600 73 1", "Unknown 606 73 2", unit=1)
    second = run("b", "Unknown 604 73 3", "Unknown 610 73 4", unit=1)
    assert merge([first, second]).levels.cells == [["1", "3"], ["2", "4"]]


def test_a_named_compound_that_drifts_stays_one_row_and_the_doubt_is_reported(tmp_path):
    tables = {
        name: [peak_rows()[0], ["Urea", time, "189", "5"]] for name, time in (("a_1", "9"), ("a_2", "9.25"))
    }
    write(tmp_path, peak_files(**tables))
    assert merge(read(tmp_path, read_runs)).levels.cells == [["5", "5"]]
    assert found(tmp_path) == [("peak-table.match-doubtful", 2, 2)]


def test_the_shift_of_a_whole_run_raises_no_doubt():
    runs = [
        run(name, *(f"C{at} {600 + 40 * at + shift} 73 1" for at in range(4)), unit=1)
        for name, shift in (("a", 0), ("b", 25))
    ]
    alignment = align_peaks(runs)
    assert ([len(row) for row in alignment.rows], alignment.doubts) == ([2] * 4, [])


def test_a_raw_file_without_mass_spectra_is_reported(tmp_path):
    trace = raw_file().replace(b"mass_values", b"peak_height").replace(b"scan_number", b"peak_number")
    trace = trace.replace(b"scan_acquisition_time", b"peak_retention_time_s").replace(
        b"scan_index", b"peak_width"
    )
    write(tmp_path, peak_files() | {"leaf_01_a.cdf": trace})
    assert "peak-table.raw-without-spectra" in [rule for rule, *_ in found(tmp_path)]


@settings(derandomize=True, deadline=None)
@given(
    st.lists(
        st.lists(st.tuples(st.sampled_from("xy"), st.integers(0, 40)), max_size=6), min_size=1, max_size=4
    )
)
def test_every_peak_lands_in_one_cell_of_its_own_column(tables):
    runs = [
        run(f"r{number}", *(f"{name} {time} 73 {value}" for value, (name, time) in enumerate(peaks)), unit=1)
        for number, peaks in enumerate(tables)
    ]
    cells = merge(runs).levels.cells
    for number, peaks in enumerate(tables):
        assert sorted(int(row[number]) for row in cells if row[number]) == list(range(len(peaks)))


def test_tables_that_share_no_name_are_not_merged_into_a_huge_matrix():
    runs = [run(f"r{number}", *(f"u{number}x{peak} 9 73 1" for peak in range(11))) for number in range(1000)]
    with pytest.raises(TooLargeToMerge, match="11,000 different peaks"):
        merge(runs)


def test_spread_is_the_coefficient_of_variation_of_a_samples_replicates():
    runs = [run("a", "x 9 73 90"), run("b", "x 9 73 110"), run("c", "x 9 73 7")]
    pair, single = merge(runs).spreads({"a": "leaf", "b": "leaf"})
    assert (pair.sample, pair.columns, pair.mean[0]) == ("leaf", [0, 1], 100)
    assert pair.variation[0] == pytest.approx(14.142, abs=0.001)
    assert (single.sample, single.mean[0], math.isnan(single.variation[0])) == ("c", 7, True)


@pytest.mark.parametrize(
    ("names", "proposed"),
    [
        ("leaf_01_a leaf_01_b leaf_02_a", "leaf_01:a leaf_01:b leaf_02:a"),
        ("wt1_1 wt1_2", "wt1:1 wt1:2"),
        ("leaf_rep1 leaf_rep2 rootTech1 rootTech2", "leaf:1 leaf:2 root:1 root:2"),
        ("S1a S1b", "S1:a S1:b"),
        ("leaf_1 leaf_2 blank", "leaf_1:1 leaf_2:1 blank:1"),
        ("vitamin_c", "vitamin_c:1"),
    ],
)
def test_grouping_is_proposed_from_the_names(names, proposed):
    assert " ".join(map(":".join, propose_grouping(names.split()).values())) == proposed


@pytest.mark.parametrize(
    ("name", "metabolite"),
    [
        ("L-Aspartic acid (3TMS)", "L-Aspartic acid"),
        ("Glucose (1MEOX) (5TMS) MP", "Glucose"),
        ("Ethanolamine-N,N,O-TMS", "Ethanolamine"),
        ("Glycine, 3TMS derivative", "Glycine"),
        ("Amoxicillin", "Amoxicillin"),
        ("(2TMS)", "(2TMS)"),
        ("JS-G1-L1-0015796-0228000", "JS-G1-L1-0015796-0228000"),
    ],
)
def test_a_peak_is_listed_under_its_metabolite(name, metabolite):
    assert underivatised(name) == metabolite


def test_names_sort_as_people_count():
    assert sorted(["s10", "S2", "s1b", "s1"], key=natural_order) == ["s1", "s1b", "S2", "s10"]


@pytest.fixture(scope="module")
def example():
    runs = read(EXAMPLES / "peak-tables", read_runs)
    replicates = {
        name: Replicate(
            name,
            sample,
            letter,
            "Arabidopsis thaliana",
            "3702",
            "leaf",
            name[:7],
            {"Batch": letter, "Pot": sample},
        )
        for name, (sample, letter) in propose_grouping([run.name for run in runs]).items()
    }
    return SimpleNamespace(runs=runs, study=to_study(runs, replicates, ABOUT))


def test_conversion_keeps_every_value_and_the_entered_metadata(example):
    maf, sdrf = (columns(example.study.sheets[path]) for path in ("peaks.maf.txt", "study.sdrf.txt"))
    for each in example.runs:
        lines = (EXAMPLES / "peak-tables" / each.table.file).read_text().splitlines()[1:]
        converted = zip(maf["metabolite_identification"], maf["mass_to_charge"], maf[each.name], strict=True)
        written = [(cells[0], cells[2], cells[3]) for cells in (line.split("\t") for line in lines)]
        assert [peak for peak in converted if peak[2]] == written
    assert sdrf["Sample Name"][:3] == ["control_01", "control_01", "control_02"]
    assert sdrf["Comment[Batch]"] == sdrf["Comment[technical_replicate]"] == list("abababab")
    assert sdrf["Characteristics[Pot]"] == sdrf["Sample Name"]
    assert sdrf["Factor Value[treatment]"] == ["control"] * 4 + ["drought"] * 4


def test_the_converted_study_lacks_only_what_the_user_must_write(example, tmp_path):
    report = check_study(tmp_path, example.study, EXAMPLES / "peak-tables")
    assert report.summary == {"samples": 4, "assays": 8, "data_files": 17, "metabolites": 15}
    assert {
        (finding.rule, finding.column) for finding in report.findings if finding.severity != "info"
    } == TO_WRITE
