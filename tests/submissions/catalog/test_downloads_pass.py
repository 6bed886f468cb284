"""A record's own download passes the check, and its sheets are as MetaboBank takes them."""

import pytest

from portal.operations.demo import load_examples
from submissions.core.models import State, Version
from tests.support.files.library import CREATINE, CREATINE_PEAKS, mgf, row, scan, sheet
from tests.support.files.measurements import columns, split, unzipped, write
from tests.support.files.studies import RAW, Study
from tests.support.in_process import libraries
from tests.support.in_process.pages import visit
from tests.support.in_process.portal import make_draft, publish
from validators.library.exports.ascii import in_ascii
from validators.offline import check_paths

pytestmark = pytest.mark.django_db


def downloaded(client, version):
    files = unzipped(client.get(f"/records/{version.accession}/download.zip"))
    return {path.partition("/")[2]: data for path, data in files.items()}


def test_the_download_of_each_kind_passes(researcher, admin, client, tmp_path):
    load_examples(researcher, admin)
    records = Version.objects.filter(state=State.PUBLIC)
    assert {record.kind.name for record in records} == {"study", "library", "peak-tables", "ms-targeted"}
    for record in records:
        report = check_paths([write(tmp_path / record.accession, downloaded(client, record))])
        assert (report.kind, report.valid) == (record.kind.name, True), report.findings


def test_the_published_sheet_of_a_library_keeps_folders_sequences_and_signs(
    researcher, admin, client, tmp_path
):
    rows = [
        row(FILENAME="pos/run.mgf", COMPOUND_NAME="β-Caffeine"),
        row(FILENAME="neg/run.mgf", SEQ="K.GG.R", **CREATINE),
    ]
    files = {
        "batch.tsv": sheet(*rows),
        "pos/run.mgf": mgf(scan()),
        "neg/run.mgf": mgf(scan(1, 132.0768, CREATINE_PEAKS)),
    }
    files = downloaded(client, publish(libraries.draft(researcher, files), admin))
    published = columns(split(files["batch.tsv"]))
    assert published["FILENAME"] == ["pos/run.mgf", "neg/run.mgf"]
    assert (published["SEQ"][1], published["COMPOUND_NAME"][0]) == ("K.GG.R", "β-Caffeine")
    assert check_paths([write(tmp_path, files)]).valid


def test_a_published_sdrf_has_full_paths_and_genotypes_as_typed(researcher, curator, client, tmp_path):
    study = Study().add_column("Characteristics[genotype]", "+/-", after="Characteristics[organism]")
    path = study.sdrf[1][study.index(RAW)]
    study.set_cell(2, RAW, path.removeprefix("raw/"))
    files = downloaded(client, publish(make_draft(researcher, files=study.files()), curator))
    [sdrf] = [columns(split(data)) for name, data in files.items() if name.endswith(".sdrf.txt")]
    assert (sdrf[RAW][0], set(sdrf["Characteristics[genotype]"])) == (path, {"+/-"})
    assert check_paths([write(tmp_path, files)]).valid


def test_the_author_learns_beforehand_what_metabobank_would_refuse(researcher, client):
    client.force_login(researcher)

    def changes(study):
        version = make_draft(researcher, files=study.files())
        listed = client.get(f"/api/v1/submissions/{version.submission_id}/metabobank").json()["changes"]
        assert all(change in visit(researcher, version, "preview").text for change in listed)
        return listed

    study = Study()
    study.sdrf = [[in_ascii(cell) for cell in row] for row in study.sdrf]
    assert changes(study) == []
    study.set_field("Study Title", "Tomato leaves under drought in Köln")
    study.data["raw/notes.pdf"] = b"%PDF-1.4"
    assert changes(study) == [
        "Spell out “ö” in Study Title, which must be ASCII.",
        "Name each file in the SDRF, or leave it out: raw/notes.pdf.",
    ]
