import re
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl import load_workbook

from tests.support.files.studies import EXAMPLE, Study, check_files, faults, mzml, only_fault, write_files
from validators.datafiles.facts import Facts
from validators.deposit import Deposit, Entry
from validators.offline import check_paths
from validators.report import Findings
from validators.rules import catalogue
from validators.study.check import check_study
from validators.study.submission_types import SUBMISSION_TYPES
from validators.tables.table import Table


def test_the_example_is_faultless():
    report = check_paths([EXAMPLE])
    assert (report.kind, faults(report)) == ("study", [])
    assert report.summary == {"samples": 6, "assays": 6, "data_files": 7, "metabolites": 6}


@pytest.mark.parametrize(("sheet", "rule"), [("idf", "study.idf-missing"), ("sdrf", "study.sdrf-missing")])
def test_a_missing_sheet(sheet, rule):
    study = Study()
    setattr(study, sheet, None)
    only_fault(study.check(), rule)
    assert faults(study.check(metadata_only=True)) == []


def test_a_second_sdrf_is_named_and_the_idf_chooses_which_is_checked():
    files = Study().files()
    files["old.txt"] = Study().set_cell(2, "Source Name", "").files()["study.sdrf.txt"]
    assert only_fault(check_files(files), "study.sheet-twice").file == "old.txt"


def test_a_maf_alone_is_checked_alone():
    report = check_paths([EXAMPLE / "study.maf.txt"])
    assert [finding.rule for finding in report.findings] == ["study.maf-alone"]
    assert report.summary["metabolites"] == 6


def test_every_rule_of_ddbj_maps_to_rules_that_exist():
    page = (Path(__file__).parents[3] / "docs" / "studies.md").read_text()
    ours = set(re.findall(r"`((?:study|idf|sdrf|checksums|maf|data)\.[a-z0-9-]+)`", page))
    assert ours <= catalogue().keys()
    assert ours >= {
        rule for rule in catalogue() if rule.startswith(("study.", "idf.", "sdrf.", "checksums."))
    }


CELLS = st.sampled_from(
    [
        "",
        "-",
        "/",
        ".",
        "missing",
        "#",
        "[",
        "Unit",
        "Unit[]",
        "Protocol REF",
        "Sample Name",
        "raw/",
        "a;b",
        "\0",
        "²",
    ]
) | st.text(max_size=8)
CHANGES = st.lists(st.tuples(st.booleans(), st.integers(0, 40), st.integers(0, 40), CELLS), max_size=40)


@settings(derandomize=True, deadline=None, max_examples=40)
@given(CHANGES)
def test_no_sheet_makes_the_rules_raise(changes):
    study = Study()
    for in_idf, row, column, text in changes:
        rows = study.idf if in_idf else study.sdrf
        cells = rows[row % len(rows)]
        cells[column % (len(cells) + 1) : column % (len(cells) + 1) + 1] = [text]
    tables = [Table("i.txt", None, study.idf, "idf"), Table("s.txt", None, study.sdrf, "sdrf")]
    files = {path: Entry(path, Facts("mzML", 1, "", "")) for path in study.data}
    summary = check_study(Deposit(files, tables, lambda entry: []), Findings())
    assert summary["samples"] <= summary["assays"] <= 6


def published(shared, accession):
    return check_paths([shared / "real/study/metabobank" / accession], metadata_only=True)


@pytest.mark.parametrize(
    ("accession", "samples", "assays", "data_files"),
    [
        ("MTBKS70", 13, 28, 92),
        ("MTBKS85", 1, 3, 6),
        ("MTBKS102", 2, 9, 36),
        ("MTBKS208", 12, 12, 36),
        ("MTBKS231", 18, 18, 20),
        ("MTBKS232", 48, 96, 99),
        ("MTBKS238", 24, 24, 26),
    ],
)
def test_published_studies_pass(shared, accession, samples, assays, data_files):
    report = published(shared, accession)
    assert report.valid
    # Published sheets lose their addresses, and most of these list no Temperature.
    expected = {"idf.submitter-email-absent", "idf.parameter-absent"}
    # Two of them describe a protocol as "data not submitted".
    expected |= {"idf.protocol-description-thin"} if accession in ("MTBKS85", "MTBKS208") else set()
    assert {finding.rule for finding in faults(report)} <= expected
    assert [report.summary[name] for name in ("samples", "assays", "data_files")] == [
        samples,
        assays,
        data_files,
    ]


def test_the_published_study_with_spaces_in_its_file_names(shared):
    errors = [finding for finding in published(shared, "MTBKS201").findings if finding.severity == "error"]
    assert {finding.rule for finding in errors} == {"sdrf.file-name-characters"}
    assert len({finding.value for finding in errors}) == 54


# These two workbooks have so many formatted cells that filling them in takes seconds.
TYPES = [
    pytest.param(name, marks=[pytest.mark.slow] * (name in ("LC-MS", "GC-MS"))) for name in SUBMISSION_TYPES
]


@pytest.mark.filterwarnings("ignore:.*extension is not supported")
@pytest.mark.parametrize("name", TYPES)
def test_each_workbook_of_ddbj_passes_when_filled_in(shared, tmp_path, name):
    workbook = load_workbook(shared / f"real/study/templates/MetaboBank_{name}_metadata.xlsx")
    idf, sdrf, example = workbook["MB_Study_IDF"], workbook["MB_Assay_SDRF"], Study()
    for label, value in idf.iter_rows(max_row=50, max_col=2):
        if label.value == "Protocol Description":
            for step in range(len(SUBMISSION_TYPES[name].steps)):
                idf.cell(label.row, step + 2, "This step followed the standard method of the laboratory.")
        elif label.value and not value.value and not label.value.startswith("Protocol"):
            value.value = "".join(example.field(label.value)[1:2]) or None

    headings = [cell.value for cell in sdrf[4] if cell.value]
    assert [*SUBMISSION_TYPES[name].headings[3:], "Factor Value[]"] == headings[2:]
    sdrf.cell(4, len(headings), "Factor Value[watering]")
    sdrf.insert_cols(2, 2)
    for column, heading in enumerate(["organism", "taxonomy_id", "tissue"], 2):
        sdrf.cell(4, column, f"Characteristics[{heading}]")
    files = {}
    for row, sample in enumerate(["dry", "wet"], 5):
        files[f"{sample}.mzML"] = mzml(sample)
        cells = {"Raw Data File": f"{sample}.mzML", "Factor Value[watering]": sample}
        cells |= {"Characteristics[organism]": "Mus musculus", "Characteristics[taxonomy_id]": 10090}
        cells |= {"Characteristics[tissue]": "liver"}
        cells |= dict.fromkeys(["Source Name", "Sample Name", "Extract Name", "Assay Name"], sample)
        for heading in sdrf[4]:
            if heading.value in cells:
                sdrf.cell(row, heading.column, cells[heading.value])
    workbook.save(write_files(files, tmp_path) / "study.xlsx")

    report = check_paths([tmp_path])
    assert faults(report) == []
    assert report.summary["assays"] == 2


@pytest.mark.filterwarnings("ignore:.*extension is not supported")
@pytest.mark.parametrize("technique", ["MS", "NMR"])
def test_each_maf_workbook_of_ddbj_passes_when_filled_in(shared, tmp_path, technique):
    workbook = load_workbook(shared / f"real/study/templates/MetaboBank_maf_{technique}.xlsx")
    sheet = workbook["MB_MAF"]
    header = next(row for row in sheet.iter_rows(max_row=20) if row[0].value == "database_identifier")
    cells = {"database_identifier": "CHEBI:16919", "chemical_formula": "C4H9N3O2", "chemical_shift": 3.03}
    cells |= {"smiles": "CN(CC(O)=O)C(N)=N", "mass_to_charge": 132.0765, "modifications": "[M+H]+", "S1": 12}
    last = next(cell for cell in header if cell.value == "peak_identifier")
    for heading in (*header, sheet.cell(last.row, last.column + 1, "S1")):
        sheet.cell(heading.row + 1, heading.column, cells.get(heading.value))
    workbook.save(tmp_path / "maf.xlsx")
    report = check_paths([tmp_path])
    assert (faults(report), report.summary["metabolites"]) == ([], 1)
