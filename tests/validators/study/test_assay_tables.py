"""A study of several assay tables, and the roles of its runs."""

import pytest

from tests.support.files.studies import Study, check_files, faults, only_fault, two_techniques
from validators.tables.write import dump_rows, load_rows


def test_the_sdrfs_that_the_idf_lists_are_one_study():
    report = check_files(two_techniques())
    assert faults(report) == []
    assert report.summary == {"samples": 6, "assays": 8, "data_files": 10, "metabolites": 7}


def changed(path, old, new):
    files = two_techniques()
    assert old in files[path]
    return files | {path: files[path].replace(old, new)}


def test_each_table_has_the_type_whose_protocols_it_names_in_whatever_order():
    assert faults(check_files(changed("study.idf.txt", b"\tLC-MS\tNMR", b"\tNMR\tLC-MS"))) == []


def test_a_mistake_in_the_second_table_is_found_there():
    finding = only_fault(
        check_files(changed("nmr.sdrf.txt", b"nmr/watered_2.jdx", b"nmr/waterd_2.jdx")), "sdrf.file-missing"
    )
    assert (finding.file, finding.row) == ("nmr.sdrf.txt", 3)


def test_a_maf_is_held_against_its_own_table():
    report = check_files(changed("nmr.maf.txt", b"watered_2_nmr", b"drought_3"))
    assert {(one.rule, one.file) for one in faults(report)} == {
        ("maf.sample-unknown", "nmr.maf.txt"),
        ("sdrf.sample-unmeasured", "nmr.sdrf.txt"),
    }


def test_a_sample_is_described_alike_in_both():
    finding = only_fault(
        check_files(
            changed(
                "nmr.sdrf.txt", b"leaf\tSample collection\twatered_2", b"root\tSample collection\twatered_2"
            )
        ),
        "sdrf.sample-conflict",
    )
    assert (finding.file, finding.row, finding.value) == ("nmr.sdrf.txt", 3, "root")


def test_an_sdrf_that_is_not_listed_is_a_second_one_and_a_listed_one_must_be_there():
    files = two_techniques()
    finding = only_fault(
        check_files(files | {"old.sdrf.txt": files["nmr.sdrf.txt"] + b"\n"}), "study.sheet-twice"
    )
    assert finding.file == "old.sdrf.txt"
    del files["nmr.sdrf.txt"]
    [missing] = [one for one in check_files(files).findings if one.rule == "study.sdrf-missing"]
    assert (missing.column, missing.value) == ("SDRF File", "nmr.sdrf.txt")


@pytest.mark.parametrize(("sample_type", "errors"), [("pooled QC", 0), ("Solvent blank", 0), ("exosome", 3)])
def test_qcs_and_blanks_need_no_organism_and_no_group(sample_type, errors):
    study = Study().add_column("Characteristics[Sample type]", after="Characteristics[age]")
    for heading in ("Characteristics[organism]", "Characteristics[taxonomy_id]", "Factor Value[watering]"):
        study.set_cell(2, heading, "")
    assert len(faults(study.set_cell(2, "Characteristics[Sample type]", sample_type).check())) == errors


def test_an_injection_order_is_a_number():
    study = (
        Study()
        .add_column("Comment[Injection order]", "4", after="Assay Name")
        .set_cell(3, "Comment[Injection order]", "B2")
    )
    assert only_fault(study.check(), "sdrf.injection-order-invalid").row == 3


def test_a_comment_column_of_a_maf_holds_no_levels():
    files = Study().files()
    rows = [
        [*row[:19], "Comment[CCS]" if not number else "about 120", *row[19:]]
        for number, row in enumerate(load_rows(files["study.maf.txt"]))
    ]
    assert faults(check_files(files | {"study.maf.txt": dump_rows(rows)})) == []


def test_what_the_sheets_were_imported_from_stays_private_without_a_warning():
    study = Study().set_field("Comment[Imported from]", "samples.csv")
    report = check_files(study.files() | {"samples.csv": b"sample,owner\na,someone@example.org\n"})
    assert faults(report) == []
    assert [one.file for one in report.findings if one.rule == "study.source-private"] == ["samples.csv"]
