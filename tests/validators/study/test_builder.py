import pytest

from tests.support.files.studies import check_files
from validators.study.builder import IDF_PATH, SDRF_PATH, build_sheets
from validators.study.model import Assay, Feature, FeatureTable, Person, Sample, Study
from validators.tables.write import write_tsv


@pytest.mark.parametrize(
    ("name", "first", "last"),
    [
        ("Marie Curie", "Marie", "Curie"),
        ("Curie, Marie", "Marie", "Curie"),
        (" Marie Salomea  Curie ", "Marie Salomea", "Curie"),
        ("Curie", "", "Curie"),
        ("marie@example.org", "", ""),
    ],
)
def test_names_are_split_one_way(name, first, last):
    assert Person().named(name) == Person(first, last)


def test_the_sheets_agree_with_each_other_and_keep_every_digit():
    assays = [
        Assay(
            f"run {dose}",
            Sample(f"mouse {dose}", organism="Mus musculus", factors=[("dose [mg]", dose), ("unused", "")]),
            {"Metabolite Assignment File": "levels.maf.txt"},
        )
        for dose in ("0", "5")
    ]
    table = FeatureTable(
        ["run 0", "run 5"], [Feature({"metabolite_identification": "proline"}, ["1.50", ""])]
    )
    sheets = build_sheets(
        Study(submission_types=["LC-MS"], assays=assays, feature_tables={"levels.maf.txt": table})
    )

    assert ["Experimental Factor Name", "dose (mg)"] in sheets[IDF_PATH]
    assert [row[-1] for row in sheets[SDRF_PATH]] == ["Factor Value[dose (mg)]", "0", "5"]
    assert sheets["levels.maf.txt"][1][-2:] == ["1.50", ""]
    report = check_files({path: write_tsv(rows) for path, rows in sheets.items()}, metadata_only=True)
    assert report.summary == report.summary | {"samples": 2, "assays": 2, "metabolites": 1}
    assert not [
        finding
        for finding in report.findings
        if finding.rule.startswith("maf.") and finding.severity == "error"
    ]
