from datetime import date

import pytest
from openpyxl import load_workbook

from tests.support.files.studies import RAW, Study, check_files, faults, only_fault, write_files

POLARITY = "Parameter Value[Scan polarity]"
TAXONOMY = "Characteristics[taxonomy_id]"


@pytest.mark.parametrize(
    ("heading", "text", "rule", "fix"),
    [
        ("Source Name", "", "sdrf.value-missing", None),
        ("Extract Name", "", "sdrf.value-missing", None),
        ("Characteristics[organism]", "not applicable", "sdrf.value-missing", None),
        ("Characteristics[age]", "n/a", "study.no-value-unclear", None),
        ("Characteristics[age]", "5 Âµm", "study.text-garbled", "5 µm"),
        (TAXONOMY, "NCBITaxon:4081", "sdrf.taxonomy-malformed", "4081"),
        (TAXONOMY, "tomato", "sdrf.taxonomy-malformed", None),
        (TAXONOMY, "4082", "sdrf.taxonomy-differs", "4081"),
        (POLARITY, "pos", "sdrf.polarity-unknown", "positive"),
        (POLARITY, "ESI", "sdrf.polarity-unknown", None),
        (POLARITY, "negative", "sdrf.polarity-differs", None),
        (POLARITY, "alternating", "sdrf.polarity-differs", None),
        ("Unit[temperature]", "", "sdrf.unit-absent", None),
        ("Assay Name", "watered_1", "sdrf.assay-repeated", None),
        ("Protocol REF", "Sample colection", "sdrf.protocol-unknown", "Sample collection"),
    ],
)
def test_one_wrong_cell_gives_one_finding_at_that_cell(heading, text, rule, fix):
    study = Study().set_cell(4, heading, text)
    finding = only_fault(study.check(), rule)
    assert (finding.file, finding.row, finding.column) == ("study.sdrf.txt", 4, heading)
    assert (finding.column_number, finding.fix) == (study.index(heading) + 1, fix)


@pytest.mark.parametrize(
    ("change", "rule"),
    [
        (lambda s: s.remove_column("Source Name"), "sdrf.column-missing"),
        (lambda s: s.remove_column("Extract Name"), "sdrf.column-missing"),
        (lambda s: s.set_column("Assay Name", ""), "sdrf.column-missing"),
        (lambda s: s.add_column("characteristics [Tissue]", "root"), "sdrf.column-repeated"),
        (lambda s: s.add_column("Operator", "A"), "sdrf.heading-unknown"),
        (lambda s: s.add_column("", "stray"), "sdrf.heading-absent"),
        (lambda s: s.add_column("Factor Value[]", "a"), "sdrf.brackets-empty"),
        (lambda s: s.add_column("Factor Value[]"), "sdrf.column-left-over"),
        (lambda s: s.remove_column("Source Name").add_column("Source Name", "a"), "sdrf.column-order"),
        (lambda s: s.set_column("Factor Value[watering]", "watered"), "sdrf.factor-constant"),
        (lambda s: s.add_column("Factor Value[dose]", "1"), "sdrf.factor-undeclared"),
        (
            lambda s: s.set_cell(1, "Factor Value[watering]", "Factor Value[waterng]"),
            "sdrf.factor-undeclared",
        ),
        (lambda s: s.remove_column("Factor Value[watering]"), "idf.factor-unused"),
        (lambda s: s.remove_column("Protocol REF", 4), "idf.protocol-unused"),
        (lambda s: s.add_column("Protocol REF"), "sdrf.protocol-empty"),
        (lambda s: s.add_column("Protocol REF", "Data processing"), "sdrf.protocol-type-repeated"),
        (lambda s: s.set_cell(3, "Protocol REF", "Data processing"), "sdrf.protocol-types-mixed"),
        (lambda s: s.add_column("Parameter Value[Flow]", "1", after="Label"), "sdrf.parameter-undeclared"),
        (lambda s: s.add_column("Comment[Reanalysis of]", "MTBKS1"), "sdrf.reanalysis-differs"),
        (lambda s: s.set_cell(3, "Parameter Value[Temperature]", ""), "sdrf.unit-without-value"),
        (
            lambda s: s.add_column("Comment[BioSample]").set_cell(2, "Comment[BioSample]", "SAMD1"),
            "sdrf.biosample-malformed",
        ),
        (lambda s: s.set_cell(3, "Sample Name", "watered_1"), "sdrf.sample-conflict"),
        (
            lambda s: s.remove_column("Characteristics[tissue]").remove_column("Characteristics[age]"),
            "sdrf.characteristics-few",
        ),
        (lambda s: [row.pop() for row in s.maf], "sdrf.sample-unmeasured"),
        (lambda s: s.sdrf.pop(0), "sdrf.header-missing"),
        (lambda s: setattr(s, "sdrf", s.sdrf[:1]), "sdrf.no-rows"),
    ],
)
def test_one_mistake_gives_one_finding(change, rule):
    study = Study()
    change(study)
    only_fault(study.check(), rule)


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        ("Sampel Name", "Sample Name"),
        ("Characteristics[organsim]", "Characteristics[organism]"),
        ("taxonomy id", TAXONOMY),
    ],
)
def test_a_misspelt_required_heading_comes_with_its_fix(written, meant):
    finding = only_fault(Study().set_cell(1, meant, written).check(), "sdrf.column-missing")
    assert (finding.row, finding.column, finding.fix) == (1, written, meant)


def test_a_study_without_raw_data():
    study = Study().set_column(RAW, "")
    study.data.clear()
    report = study.check()
    only_fault(report, "sdrf.raw-data-absent")
    assert "sdrf.column-recommended" in {finding.rule for finding in report.findings}


def test_technical_replicates_share_a_sample():
    study = Study().set_cell(3, "Sample Name", "watered_1").set_cell(3, "Source Name", "plant_watered_1")
    report = study.check()
    assert faults(report) == []
    assert (report.summary["samples"], report.summary["assays"]) == (5, 6)


def test_loose_and_numbered_headings_under_a_title_keep_the_users_row_numbers():
    study = Study().set_cell(3, RAW, "raw/watered_2.mzml")
    headings = [heading.lower().replace("[", " [") for heading in study.sdrf[0]]
    numbered = [
        f"{text}.{count}" if (count := headings[:at].count(text)) else text
        for at, text in enumerate(headings)
    ]
    study.sdrf[:1] = [["Samples of March"], [], numbered, ["# checked twice"]]
    assert only_fault(study.check(), "sdrf.file-missing").row == 6


def test_rows_with_nothing_but_protocols_are_not_assays():
    study = Study()
    unused = [
        cell if heading == "Protocol REF" else "" for heading, cell in zip(*study.sdrf[:2], strict=True)
    ]
    study.sdrf += [unused] * 20
    report = study.check(workbook=True)
    assert faults(report) == []
    assert report.summary["assays"] == 6


def test_a_name_that_excel_made_a_date(tmp_path):
    study = Study()
    files = study.files(workbook=True)
    path = write_files(files, tmp_path) / "study.xlsx"
    workbook = load_workbook(path)
    cell = workbook["MB_Assay_SDRF"].cell(3, study.index("Source Name") + 1, date(2026, 3, 1))
    cell.number_format = "d-mmm"
    workbook.save(path)
    finding = only_fault(check_files(files | {"study.xlsx": path.read_bytes()}), "sdrf.name-became-date")
    assert (finding.sheet, finding.row) == ("MB_Assay_SDRF", 3)


@pytest.mark.parametrize(
    ("change", "rule", "says"),
    [
        (lambda rows: rows[2].insert(3, "extra"), "sdrf.row-shifted", "1 column too far right"),
        (lambda rows: (rows[2].pop(10), rows[2].pop(10)), "sdrf.row-shifted", "2 columns too far left"),
        (lambda rows: rows.insert(2, list(rows[0])), "sdrf.row-stray", "repeats the headings"),
        (lambda rows: rows.insert(2, ["Second batch"]), "sdrf.row-stray", "names no sample"),
        (lambda rows: rows.insert(2, ["", "", "", "", "(weeks)", "(text)"]), "sdrf.row-stray", "no sample"),
    ],
)
def test_a_row_that_does_not_fit_is_one_finding(change, rule, says):
    study = Study()
    change(study.sdrf)
    report = study.check()
    finding = only_fault(report, rule)
    assert (finding.row, report.summary["assays"]) == (3, 6)
    assert says in finding.message


def test_a_row_that_does_not_fit_hides_no_mistake_of_another():
    study = Study().set_cell(5, "Characteristics[taxonomy_id]", "tomato")
    study.sdrf[2].insert(3, "extra")
    assert [found.rule for found in faults(study.check())] == ["sdrf.row-shifted", "sdrf.taxonomy-malformed"]


@pytest.mark.parametrize(
    ("heading", "text", "rule", "fix"),
    [
        ("Factor Value[watering]", "", "sdrf.factor-value-absent", None),
        ("Factor Value[watering]", "Watered", "sdrf.spelt-two-ways", "watered"),
        ("Characteristics[age]", "6  Weeks", "sdrf.spelt-two-ways", "6 weeks"),
        ("Characteristics[organism]", "tomato", "sdrf.taxonomy-differs", "Solanum lycopersicum"),
        (
            "Characteristics[organism]",
            "Solanum lycopersicon",
            "sdrf.taxonomy-differs",
            "Solanum lycopersicum",
        ),
        ("Characteristics[organism]", "Eucommia ulmoides", "sdrf.taxonomy-differs", None),
    ],
)
def test_a_cell_that_disagrees_with_its_row_or_its_column(heading, text, rule, fix):
    finding = only_fault(Study().set_cell(2, heading, text).check(), rule)
    assert (finding.row, finding.column, finding.fix) == (2, heading, fix)


def test_cultivars_genotypes_and_samples_of_no_group_pass():
    study = Study().set_cell(2, "Characteristics[organism]", "Solanum lycopersicum cv. Micro-Tom")
    study.add_column("Factor Value[genotype]", "Aa").set_cell(3, "Factor Value[genotype]", "aa")
    for field in ("Experimental Factor Name", "Experimental Factor Type"):
        study.field(field).append("genotype")
    study.set_cell(4, "Factor Value[watering]", "not applicable").set_cell(4, "Factor Value[genotype]", "")
    assert faults(study.check()) == []
