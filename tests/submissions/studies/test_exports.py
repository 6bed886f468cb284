"""A study goes out whole, is read by others' programs, and comes back the same."""

import io
import zipfile

import pandas as pd
import pytest
from pyteomics.mztab import MzTab

from tests.support.files.pipelines import column, imported
from tests.support.files.studies import CONTACT, Study, check_files, faults, md5, two_techniques
from tests.support.in_process.client import Api, route_of
from tests.support.in_process.pages import visit
from tests.support.in_process.portal import make_draft, publish, settle, upload
from tests.support.in_process.tables import Tables
from validators.tables.write import load_rows

RUNS = [f"{group}_{number}" for group in ("watered", "drought") for number in (1, 2, 3)]


def export(version, name):
    data = Api(version.submission.owner)("GET", f"{route_of(version)}/exports/{name}")
    if not zipfile.is_zipfile(io.BytesIO(data)) or name == "workbook":
        return {f"study.{name}": data}
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {path: archive.read(path) for path in archive.namelist()}


@pytest.fixture
def study():
    study = Study().add_column("Comment[Metabolite Assignment File md5]", after="Metabolite Assignment File")
    study.add_column("Comment[Injection order]", "7", after="Assay Name")
    study.maf[1][-2:] = ["", "1.50E3"]
    study.field("Protocol Description")[2] = "Leaves [frozen] were ground, 5 min | twice, and then spun."
    return study.set_column("Comment[Metabolite Assignment File md5]", md5(study.files()["study.maf.txt"]))


@pytest.mark.parametrize("name", ["isa-tab", "mztab-m"])
def test_an_export_imports_to_the_same_samples_levels_and_protocols(researcher, study, name):
    result = imported(export(make_draft(researcher, files=study.files()), name) | study.data)
    for field in ("Name", "Type", "Description", "Hardware", "Software", "Parameters"):
        assert result.field(f"Protocol {field}") == study.field(f"Protocol {field}")[1:]
    for field in (
        "Study Title",
        "Study Description",
        "Experimental Design",
        "Comment[Study type]",
        "Person Last Name",
    ):
        assert result.field(field) == study.field(field)[1:]
    for heading in (
        *(
            "Source Name",
            "Sample Name",
            "Assay Name",
            "Raw Data File",
            "Factor Value[watering]",
            "Comment[Injection order]",
        ),
        *(
            "Characteristics[organism]",
            "Characteristics[taxonomy_id]",
            "Characteristics[age]",
            "Parameter Value[Column model]",
        ),
    ):
        assert result.sdrf(heading) == column(study.sdrf, heading)
    for heading in (
        *RUNS,
        "metabolite_identification",
        "database_identifier",
        "mass_to_charge",
        "retention_time",
        "modifications",
        "inchi",
        "reliability",
        "peak_identifier",
    ):
        assert result.maf(heading) == column(study.maf, heading)


def test_isa_tab_declares_the_sum_of_its_own_maf(researcher, study):
    files = export(make_draft(researcher, files=study.files()), "isa-tab")
    assays = load_rows(next(data for path, data in files.items() if path.startswith("a_")))
    [maf] = set(column(assays, "Metabolite Assignment File"))
    assert set(column(assays, "Comment[Metabolite Assignment File md5]")) == {md5(files[maf])}


def test_pyteomics_reads_the_mztab(researcher, study):
    [data] = export(make_draft(researcher, files=study.files()), "mztab-m").values()
    read = MzTab(io.StringIO(data.decode()))
    molecules, features = read.small_molecule_table, read.small_molecule_feature_table
    assert (read.variant, read.metadata["assay[4]"]) == ("M", "drought_1")
    assert list(molecules["abundance_assay[1]"]) == list(map(float, column(study.maf, "watered_1")))
    assert molecules["abundance_study_variable[1]"].iloc[0] == pytest.approx((383088 + 357568 + 392754) / 3)
    assert list(features["retention_time_in_seconds"])[:2] == [60, 36]


def test_pandas_loads_the_tidy_tables_as_they_are(researcher, study):
    study.maf[2][-1], study.maf[3][-1], study.maf[3][4] = "N.D.", "0,25", "L-proline"
    files = export(make_draft(researcher, files=study.files()), "tidy")
    levels, samples, features = (
        pd.read_csv(io.BytesIO(files[f"{name}.csv"]), index_col=0)
        for name in ("levels", "samples", "features")
    )
    assert (list(levels.columns), list(levels.index)) == (list(samples.index), list(features.index))
    assert levels.index.is_unique
    assert all(kind.kind in "if" for kind in levels.dtypes)
    assert levels["drought_3"].fillna(-1).tolist()[:3] == [1500, -1, 0.25]
    assert (samples.loc["drought_1", "watering"], features.loc["L-proline", "mass_to_charge"]) == (
        "drought",
        116.0706,
    )
    assert files["metaboanalyst.csv"].splitlines()[1] == b"Label," + b",".join(
        run[:-2].encode() for run in RUNS
    )


@pytest.mark.parametrize(
    "name", ["mztab-m", "tidy", "isa-tab", "metabobank-split", "sdrf", "workbook", "idf"]
)
def test_no_public_export_holds_an_address(researcher, curator, name):
    version = publish(make_draft(researcher, files=two_techniques()), curator)
    data = Api()("GET", f"/public/{version.accession}/exports/{name}")
    if zipfile.is_zipfile(io.BytesIO(data)):
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            data = b"".join(map(archive.read, archive.namelist()))
    assert b"watered" in data
    assert CONTACT.encode() not in data


def test_several_assay_tables_are_published_and_shown_each_with_its_type(researcher, curator):
    version = publish(make_draft(researcher, files=two_techniques()), curator)
    route = f"/public/{version.accession}/files"
    files = {one["path"]: Api()("GET", f"{route}/{one['path']}") for one in Api()("GET", route)["items"]}
    report = check_files(files)
    assert (report.counts["error"], report.summary["assays"]) == (0, 8)
    page = visit(None, f"/records/{version.accession}/")
    assert {"Samples and assays: nmr", "Samples and assays: study"} <= set(page.texts("h2"))
    assert Api()("GET", "/public?technique=NMR")["count"] == 1


def test_the_split_gives_a_valid_study_of_each_table(researcher):
    whole = two_techniques()
    files = export(make_draft(researcher, files=whole), "metabobank-split")
    for name, folder, assays in (("nmr", "nmr/", 2), ("study", "raw/", 6)):
        own = {
            path.removeprefix(f"{name}/"): data for path, data in files.items() if path.startswith(f"{name}/")
        }
        report = check_files(own | {path: data for path, data in whole.items() if path.startswith(folder)})
        assert (faults(report), report.summary["assays"]) == ([], assays)


@pytest.mark.parametrize("name", ["isa-tab", "mztab-m"])
def test_several_assay_tables_come_back_from_an_export(researcher, name):
    result = imported(export(make_draft(researcher, files=two_techniques()), name))
    assert sorted((one.submission_type, one.assays, one.features) for one in result.summary.assay_tables) == [
        ("LC-MS", 6, 6),
        ("NMR", 2, 1),
    ]
    assert len(result.field("Protocol Name")) == 12


def test_the_workbook_of_several_tables_is_the_same_study(researcher):
    whole = two_techniques()
    [workbook] = export(make_draft(researcher, files=whole), "workbook").values()
    data = {path: data for path, data in whole.items() if not path.endswith(("idf.txt", "sdrf.txt"))}
    report = check_files(data | {"study.xlsx": workbook})
    assert (faults(report), report.summary["assays"]) == ([], 8)


def test_an_assay_table_is_added_on_the_page_and_gets_its_runs_and_its_maf(researcher):
    version = make_draft(researcher)
    page = visit(researcher, version, "study/samples/").press("Add the table", name="NMR", type="NMR")
    upload(version, {"nmr/watered_1.jdx": b"##TITLE=a\n"})
    page.go(page.url).press("Put it in")
    visit(researcher, version, "study/metabolites/").press("Start a MAF for it")
    report = settle(version)
    assert {one.rule for one in report.findings if one.severity == "error"} == {"idf.protocol-incomplete"}
    assert (report.summary["assays"], report.summary["samples"], report.summary["data_files"]) == (12, 6, 9)
    assert "chemical_shift" in Tables(version).rows("maf")[0]
