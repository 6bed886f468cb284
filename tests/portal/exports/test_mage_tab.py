"""MAGE-TAB and the workbook: cell by cell, and by MetaboBank's own tools where they are at hand."""

import csv
import io
import json
import os
import subprocess
from pathlib import Path

import pytest
from openpyxl import load_workbook

from tests.support.files.measurements import unzipped
from tests.support.files.studies import Study, write_files
from tests.support.in_process.client import Api, route_of
from tests.support.in_process.portal import make_draft, publish

pytestmark = pytest.mark.django_db


def filled(rows):
    texts = (["" if cell is None else str(cell) for cell in row] for row in rows)
    return ["\t".join(row).rstrip("\t") for row in texts if any(row)]


def test_a_loosely_written_study_comes_out_in_the_standard_layout(researcher):
    standard, loose = Study(), Study()
    loose.field("Study Title")[0] = "study title:"
    loose.sdrf[0][loose.index("Characteristics[organism]")] = "characteristics [organism]"
    api, route = Api(researcher), route_of(make_draft(researcher, files=loose.files()))
    workbook = load_workbook(io.BytesIO(api("GET", f"{route}/exports/workbook")))
    assert workbook.sheetnames == ["MB_Study_IDF", "MB_Assay_SDRF"]
    for role, sheet in zip(("idf", "sdrf"), workbook, strict=True):
        text = io.StringIO(api("GET", f"{route}/exports/{role}").decode(), newline="")
        assert (
            filled(csv.reader(text, delimiter="\t"))
            == filled(sheet.values)
            == filled(getattr(standard, role))
        )


@pytest.fixture
def metabobank():
    """Runs a Ruby script of github.com/ddbj/metabobank_tools, which no package registry has."""
    folder = os.environ.get("METABOPORT_TEST_METABOBANK_TOOLS")
    if not folder:
        pytest.skip("METABOPORT_TEST_METABOBANK_TOOLS does not name a checkout of ddbj/metabobank_tools")

    def run(script, *arguments, cwd):
        command = ["ruby", "-Eutf-8", "-I", Path(folder, "lib"), Path(folder, script), *arguments]
        done = subprocess.run(command, cwd=cwd, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return done.stdout

    return run


def verdict(metabobank, folder, name="study", *flags):
    found = json.loads(
        metabobank("exe/mb-validate", "-i", f"{name}.idf.txt", "--machine-readable", *flags, cwd=folder)
    )
    return sorted((finding["severity"], finding["code"], finding["message"]) for finding in found)


def exported(api, route, folder, metabobank):
    """MetaboBank's verdicts on the text and on the workbook, which its own script turns into text."""
    names = {"study.idf.txt": "idf", "study.sdrf.txt": "sdrf", "book/study.xlsx": "workbook"}
    write_files({path: api("GET", f"{route}/exports/{name}") for path, name in names.items()}, folder)
    metabobank("mbexcel2idfsdrf.rb", "-i", "study.xlsx", cwd=folder / "book")
    return verdict(metabobank, folder), verdict(metabobank, folder / "book")


def errors(verdict):
    return {code for severity, code, _ in verdict if severity == "error"}


def test_metabobank_finds_no_error_in_a_study_that_keeps_its_rules(metabobank, researcher, curator, tmp_path):
    study = Study()
    # MetaboBank wants plain ASCII in an SDRF, and this parameter of all liquid chromatography.
    assert errors(verdict(metabobank, write_files(study.files(), tmp_path))) == {"MB_SR0030", "MB_IR0018"}
    study.set_column("Parameter Value[Post extraction]", "water").set_column(
        "Parameter Value[Column model]", "C18"
    )
    study.field("Protocol Parameters")[3] += ";Resolution"
    version = publish(make_draft(researcher, files=study.files()), curator)
    for place, route in {"own": route_of(version), "public": f"/public/{version.accession}"}.items():
        text, workbook = exported(Api(researcher), route, tmp_path / place, metabobank)
        assert text == workbook and errors(text) == set()


def test_metabobank_passes_a_record_s_download_with_its_data(
    metabobank, researcher, curator, client, tmp_path
):
    study = Study().set_column("Parameter Value[Post extraction]", "water")
    study.set_column("Parameter Value[Column model]", "C18").set_cell(2, "Raw Data File", "watered_1.mzML")
    version = publish(make_draft(researcher, files=study.files()), curator)
    write_files(unzipped(client.get(f"/records/{version.accession}/download.zip")), tmp_path)
    assert errors(verdict(metabobank, tmp_path / f"{version.accession}.1", version.accession, "-d")) == set()


@pytest.mark.slow
@pytest.mark.parametrize(
    "name", ["MTBKS70", "MTBKS85", "MTBKS102", "MTBKS201", "MTBKS208", "MTBKS231", "MTBKS232", "MTBKS238"]
)
def test_metabobank_judges_a_real_study_as_before_the_export(metabobank, shared, researcher, tmp_path, name):
    source = shared / "real" / "study" / "metabobank" / name
    files = {f"study.{role}.txt": (source / f"{name}.{role}.txt").read_bytes() for role in ("idf", "sdrf")}
    before = verdict(metabobank, write_files(files, tmp_path / "before"))
    route = route_of(make_draft(researcher, files=files))
    text, workbook = exported(Api(researcher), route, tmp_path / "after", metabobank)
    assert set(text) <= set(before)
    # MetaboBank's converter does not quote a cell that holds a line break, in any workbook.
    rows = csv.reader(io.StringIO(files["study.idf.txt"].decode()), delimiter="\t")
    if not any("\n" in cell for row in rows for cell in row):
        assert set(workbook) <= set(before)
