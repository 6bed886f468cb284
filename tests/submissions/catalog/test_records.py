import hashlib
import io
import json
import shutil
import subprocess
import zipfile

import pytest
from lxml import html

from submissions.core.services import drafts, workflow
from tests.support.environment import unavailable
from tests.support.files.archives import tarred
from tests.support.in_process.portal import example_files, make_draft, publish

STUDY = example_files("study")
ADDRESS = b"example.researcher@example.org"
RUN = "raw/drought_1.mzML"


@pytest.fixture
def record(researcher, curator):
    return publish(make_draft(researcher, files={"study.tar": tarred(STUDY)}), curator)


def test_the_zip_holds_the_data_byte_for_byte_and_md5sum_accepts_the_list(record, client, tmp_path):
    answer = client.get("/records/MTBP1/download.zip")
    content = answer.getvalue()
    assert int(answer["Content-Length"]) == len(content)
    zipfile.ZipFile(io.BytesIO(content)).extractall(tmp_path)
    folder = tmp_path / "MTBP1.1"
    files = {path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*.*")}
    assert {path: data for path, data in files.items() if path.startswith("raw/")} == {
        path: data for path, data in STUDY.items() if path.startswith("raw/")
    }
    assert len(files) == len(STUDY)
    assert ADDRESS in STUDY["study.idf.txt"]
    assert not any(ADDRESS in data for data in files.values())

    if not shutil.which("md5sum"):
        unavailable("md5sum is not on PATH")
    listed = client.get("/records/MTBP1/checksums.md5").getvalue()
    checked = subprocess.run(["md5sum", "-c"], input=listed, cwd=folder, capture_output=True)
    assert (checked.returncode, checked.stdout.count(b": OK")) == (0, len(files))


@pytest.mark.parametrize(
    ("asked", "status", "part"),
    [
        ("bytes=10-19", 206, slice(10, 20)),
        ("bytes=-5", 206, slice(-5, None)),
        ("bytes=100-", 206, slice(100, None)),
        ("bytes=0-99999999", 206, slice(None)),
        ("bytes=9-3", 200, slice(None)),
    ],
)
def test_a_file_comes_in_ranges(record, client, asked, status, part):
    answer = client.get(f"/records/MTBP1/files/{RUN}", headers={"Range": asked})
    assert (answer.status_code, answer.getvalue()) == (status, STUDY[RUN][part])
    assert answer["ETag"] == f'"{hashlib.sha256(STUDY[RUN]).hexdigest()}"'


def test_the_page_shows_the_record_and_no_address(record, client, researcher):
    page = client.get("/records/MTBP1")
    shown = html.fromstring(page.text).text_content()
    for text in (record.title, "Example Researcher", "Extraction", "plant_watered_1", "Proline", "CC BY 4.0"):
        assert text.lower() in shown.lower()
    assert ADDRESS.decode() not in page.text
    assert researcher.email not in page.text
    assert "drought_1.mzML" in client.get("/records/MTBP1/files?folder=raw").text
    for missing in ("files?folder=none", "files/study.tar", "exports/none"):
        assert client.get(f"/records/MTBP1/{missing}").status_code == 404


def test_markup_and_citation_keep_a_title_as_text(researcher, curator, client):
    title = "100% {odd} </script><b>&"
    version = make_draft(researcher)
    authors = [{"name": "Plants and Soils Group", "orcid": "0000-0002-1825-0097"}]
    drafts.update_details(researcher, version, title=title, authors=authors)
    year = publish(version, curator).published_at.year

    page = html.fromstring(client.get("/records/MTBP1").text)
    dataset = json.loads(page.findtext(".//script[@type='application/ld+json']"))
    assert (dataset["@type"], dataset["name"], dataset["identifier"]) == ("Dataset", title, "MTBP1.1")
    assert dataset["license"] == "https://creativecommons.org/licenses/by/4.0/"
    assert dataset["creator"][0]["sameAs"] == "https://orcid.org/0000-0002-1825-0097"
    assert page.find_class("citation")[0].text.startswith(f"Plants and Soils Group ({year}). {title}. ")
    bibtex = client.get("/records/MTBP1/citation.bib").text
    assert "author = {{Plants and Soils Group}}" in bibtex
    assert r"title = {{100\% \textbraceleft{}odd\textbraceright{} </script><b>\&}}" in bibtex


def test_withdrawal_leaves_a_tombstone_and_nothing_else(record, researcher, client):
    assert "/records/MTBP1<" in client.get("/sitemap.xml").text
    workflow.act(researcher, record, "withdraw", comment="The samples were mixed up.")
    for address in ("/records/MTBP1", "/records/MTBP1.1", "/api/v1/public/MTBP1"):
        answer = client.get(address)
        assert answer.status_code == 410
        assert "The samples were mixed up." in answer.text
    for address in (f"files/{RUN}", "files", "download.zip", "checksums.md5", "citation.bib"):
        answer = client.get(f"/records/MTBP1/{address}")
        assert (answer.status_code, "The samples were mixed up." in answer.text) == (410, True)
    for route in ("files", f"files/{RUN}", "zip"):
        answer = client.get(f"/api/v1/public/MTBP1/{route}")
        assert (answer.status_code, answer.json()["reason"]) == (404, "The samples were mixed up.")
    assert "MTBP1" not in client.get("/sitemap.xml").text
    assert client.get("/api/v1/public").json()["count"] == 0
    assert client.get("/compounds/proline").status_code == 404


def test_odd_accessions_are_not_found(record, client):
    for accession in ("MTBP1.0", "MTBP1.x", "MTBP1.", "MTBP1.99999999999", "mtbp", "%00", "MTBP1.²"):
        assert client.get(f"/records/{accession}").status_code == 404


@pytest.mark.parametrize(
    ("typed", "meant"), [("MTBP1/", "MTBP1"), ("mtbp1", "MTBP1"), ("mtbp1.1/", "MTBP1.1")]
)
def test_an_accession_as_people_type_it_leads_to_the_record(record, client, typed, meant):
    answer = client.get(f"/records/{typed}")
    assert (answer.status_code, answer["Location"]) == (301, f"/records/{meant}")
    assert client.get("/records/mtbp2/").status_code == 404
