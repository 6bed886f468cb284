from collections import Counter

import pytest

from tests.support.files.measurements import (
    ABOUT,
    TO_WRITE,
    check_study,
    columns,
    found,
    load_by_position,
    matrix_rows,
    read,
    targeted_files,
    write,
)
from validators.ms_targeted.conversion import to_study
from validators.ms_targeted.export import export_folder
from validators.ms_targeted.inputs import read_inputs
from validators.offline import check_paths


def test_a_loosely_saved_set_is_exported_in_the_form_that_the_program_reads(tmp_path):
    files = targeted_files()
    matrix = files["lcms_serum.tsv"]
    matrix[:] = [[cell.replace(".", ",") for cell in row] for row in matrix]
    matrix[29][0] = "sample"
    matrix[4:4] = [[], matrix[4]]
    files["run.conf"] += [
        ["# by /home/example"],
        ["R_HOME", "/home/example/R"],
        ["LogFileName", "/home/example/a.log"],
    ]
    exported = export_folder(read(write(tmp_path / "in", files), read_inputs))
    settings, _, levels = load_by_position(exported)
    assert levels["Creatine", "S1", "case"] == 10.5
    assert b"\t10.50\t2e3\t" in exported["input_ms/lcms_serum.tsv"]
    assert (settings["NumberOfPermutations"], settings["LogFileName"]) == ("1000", "a.log")
    assert not any(b"example" in data for data in exported.values())
    assert {line.count(b"\t") for line in exported["db/metabolites_db.tsv"].splitlines()} == {77}
    assert found(write(tmp_path / "out", exported)) == []


def test_a_configuration_is_written_where_none_was_deposited(tmp_path):
    files = {path: rows for path, rows in targeted_files().items() if path != "run.conf"}
    settings, groups, _ = load_by_position(export_folder(read(write(tmp_path, files), read_inputs)))
    assert (settings["Prefix"], settings["NumberOfCharges"]) == ("lcms", "2")
    assert groups == {"S1": "case", "S2": "control", "S3": "case"}


def test_conversion_tells_tissues_and_charges_apart(tmp_path):
    more = {"lcms_serum_neg.tsv": matrix_rows(charge="Negative"), "lcms_urine.tsv": matrix_rows("urine")}
    inputs = read(write(tmp_path / "in", targeted_files() | more), read_inputs)
    study = to_study(inputs, ABOUT, "Homo sapiens", "9606")
    sdrf, maf = columns(study.sheets["study.sdrf.txt"]), columns(study.sheets["lcms_serum.maf.txt"])
    assert sdrf["Assay Name"][::3] == ["S1_serum_positive", "S1_serum_negative", "S1_urine"]
    assert sdrf["Characteristics[Age]"][:3] == ["40", "51.5", ""]
    assert maf["S1_serum_positive"] == ["10.50", "2e3"]
    assert maf["retention_time"] == ["1.10", "4.2"]
    assert maf["database_identifier"] == ["57-00-1;6020-87-7;HMDB0000064", ""]
    assert maf["mass_to_charge"] == ["", ""], "a neutral mass is no m/z"
    report = check_study(tmp_path / "study", study, None)
    assert (report.summary["samples"], report.summary["assays"]) == (6, 9)
    assert {(f.rule, f.column) for f in report.findings if f.severity != "info"} - TO_WRITE == {
        ("maf.column-empty", "mass_to_charge"),
        ("sdrf.raw-data-absent", "Raw Data File"),
    }


class TestTheProgramsOwnSample:
    @pytest.fixture
    def folder(self, shared):
        return shared / "real" / "ms-targeted"

    def test_it_passes_with_warnings(self, folder):
        report = check_paths([folder])
        assert report.valid and report.counts["warning"]
        assert report.summary == {"matrices": 1, "metabolites": 106, "samples": 56, "missing_values": 71}

    def test_its_export_has_its_values(self, folder):
        _, groups, levels = load_by_position(export_folder(read(folder, read_inputs)))
        assert len(levels) == 106 * 56
        assert list(levels.values()).count(None) == 71
        assert sum(filter(None, levels.values())) == 727_997_042
        assert Counter(groups.values()) == {"diabetic": 44, "healthy": 12}

    def test_its_study_has_its_values(self, folder, tmp_path):
        study = to_study(read(folder, read_inputs), ABOUT, "Homo sapiens", "9606")
        sdrf, maf = (
            columns(study.sheets["study.sdrf.txt"]),
            columns(study.sheets["gcms_adams_plasma.maf.txt"]),
        )
        cells = [cell for name in sdrf["Assay Name"] for cell in maf[name]]
        assert (len(cells), cells.count(""), sum(int(cell or 0) for cell in cells)) == (
            106 * 56,
            71,
            727_997_042,
        )
        assert Counter(sdrf["Factor Value[Status]"]) == {"diabetic": 44, "healthy": 12}
        report = check_study(tmp_path, study, None)
        assert (report.summary["samples"], report.summary["metabolites"]) == (56, 106)
        left = {(f.rule, f.column) for f in report.findings if f.severity != "info"} - TO_WRITE
        assert left == {("sdrf.raw-data-absent", "Raw Data File")}


@pytest.mark.parametrize(("group", "written"), [("+/-", "+/-"), ("=A1", "'=A1")])
def test_a_group_is_spelt_alike_in_the_metadata_and_the_configuration(tmp_path, group, written):
    files = targeted_files()
    files["metadata.tsv"][3][1] = group
    next(row for row in files["run.conf"] if row[0] == "ExcludedPhenotypes")[1] = f"case,{group}"
    settings, groups, _ = load_by_position(export_folder(read(write(tmp_path, files), read_inputs)))
    assert (groups["S2"], settings["ExcludedPhenotypes"]) == (written, f"case,{written}")
