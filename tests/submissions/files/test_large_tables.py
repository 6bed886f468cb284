"""A large MAF is read in parts, with every feature that a small one has."""

import io
import json
import shutil
import zipfile

import pytest
from django.test import Client

from submissions.core.services import drafts, sharing, workflow
from submissions.files.derived import read_product
from submissions.files.models import Blob
from submissions.files.storage import folder
from submissions.files.tables import lines_of, reading
from submissions.review.comments import start_thread
from submissions.studies.levels import LEVELS
from tests.support.files.studies import Study, faults, md5
from tests.support.in_process.client import Api
from tests.support.in_process.pages import visit
from tests.support.in_process.portal import make_draft, publish, settle, submit, upload
from tests.support.in_process.tables import Tables
from validators.report import Place
from validators.tables.table import LargeTable
from validators.tables.write import dump_rows, load_rows

MAF, MAF_MD5 = "study.maf.txt", "Comment[Metabolite Assignment File md5]"
ROWS, LEVEL = 3000, len(Study().maf[0])


def large_study():
    study = Study()
    unknown = {
        "metabolite_identification": "unknown",
        "fragmentation": "50 " * 120 + "51",
        "reliability": "MSI:4",
    }
    described = study.maf[0][:-6]
    for number in range(ROWS + 1 - len(study.maf)):
        cells = unknown | {"mass_to_charge": f"{100 + number / 8:.4f}", "peak_identifier": f"P{number}x"}
        study.maf.append([*(cells.get(h, "") for h in described), *(f"{number}.{at}0" for at in range(6))])
    return study.add_column(MAF_MD5, md5(dump_rows(study.maf)), after="Metabolite Assignment File")


@pytest.fixture
def study():
    return large_study()


@pytest.fixture
def version(researcher, study):
    version = make_draft(researcher, files=study.files())
    assert version.tables.get(role="maf").is_large and not version.error_count
    return version


@pytest.fixture
def never_loaded(monkeypatch):
    """Fails the test if the MAF is loaded as a list."""

    def small_only(data):
        assert len(data) < 100_000, "A large table was loaded."
        return load_rows(data)

    monkeypatch.setattr(reading, "load_rows", small_only)
    loading = property(lambda _: pytest.fail("A large table was loaded."), LargeTable.rows.fset)
    monkeypatch.setattr(LargeTable, "rows", loading)


@pytest.fixture
def bytes_read(monkeypatch):
    lengths, pieces = [], folder._pieces

    def counted(stream, start, length):
        for piece in pieces(stream, start, length):
            lengths.append(len(piece))
            yield piece

    monkeypatch.setattr(folder, "_pieces", counted)
    return lengths


def set_level(tables, study, row, text):
    study.maf[row - 1][-1] = text
    return tables.edit("maf", {"op": "set", "cells": [[row, LEVEL, text]]})


@pytest.mark.usefixtures("without_quality")
def test_an_edit_and_a_page_touch_their_rows_alone(version, study, never_loaded, bytes_read):
    tables, blobs = Tables(version), Blob.objects.count()
    edited = set_level(tables, study, 2000, "1.50")
    page = tables.get(f"/tables/{edited['id']}/rows?offset=1995&limit=10")
    assert (page["items"], page["count"]) == (study.maf[1995:2005], ROWS + 1)
    assert sum(bytes_read) < 10_000
    assert set_level(tables, study, 2000, "1.50")["revision"] == edited["revision"]
    assert not faults(settle(version))
    assert not Blob.objects.filter(size__gt=1_000_000).exclude(pk=version.tables.get(role="maf").content_id)
    assert Blob.objects.count() <= blobs + 1


@pytest.mark.parametrize("is_checked", [False, True])
def test_the_checksum_is_right_in_every_download(version, study, never_loaded, is_checked):
    tables = Tables(version)
    set_level(tables, study, 2000, "1.50")
    if is_checked:
        settle(version)
    expected = dump_rows(study.maf)
    sdrf = load_rows(tables.get("/exports/sdrf"))
    assert sdrf[1][sdrf[0].index(MAF_MD5)] == md5(expected)
    assert tables.get(f"/files/{MAF}") == expected
    assert (
        tables.api("GET", f"{tables.route}/files/{MAF}", Range="bytes=900000-900099")
        == expected[900000:900100]
    )
    assert {file["path"]: file["md5"] for file in tables.get("/files")["items"]}[MAF] == md5(expected)


def test_a_mistake_is_found_at_its_cell_and_goes_with_a_restore(version, study, never_loaded):
    tables, before = Tables(version), dump_rows(study.maf)
    table = set_level(tables, study, 2500, "oops")
    tables.edit("maf", {"op": "insert-rows", "at": 10, "count": 2}, {"op": "insert-columns", "at": 3})
    (finding,) = faults(settle(version))
    assert (finding.row, finding.column_number, finding.value) == (2502, LEVEL + 1, "oops")
    assert tables.get(f"/tables/{table['id']}/revisions/1/rows?offset=2499&limit=1")["items"] == [
        study.maf[2499]
    ]

    tables.post(f"/tables/{table['id']}/revisions/0/restore")
    assert not faults(settle(version))
    assert tables.get(f"/files/{MAF}") == before and not tables.find("maf")["edited"]


@pytest.mark.parametrize("text", ["a\0b", "x" * (2 << 20)], ids=["nul", "long"])
def test_a_cell_that_no_table_can_store_is_refused(version, text):
    tables, table = Tables(version), Tables(version).find("maf")
    change = {"revision": 0, "edits": [{"op": "set", "cells": [[5, 1, text]]}]}
    assert tables.api.answer("PATCH", f"{tables.route}/tables/{table['id']}", change).status_code in (
        413,
        422,
    )
    assert tables.find("maf")["revision"] == 0


def test_it_is_published_and_exported_digit_for_digit(version, study, admin, never_loaded, bytes_read):
    set_level(Tables(version), study, 2000, "1.50")
    settle(version)
    public, route = Api(), f"/public/{publish(version, admin).accession}"
    assert public("GET", f"{route}/files/{MAF}") == dump_rows(study.maf)
    isa = public("GET", f"{route}/exports/isa-tab")
    with zipfile.ZipFile(io.BytesIO(isa)) as archive:
        written = load_rows(archive.read(next(name for name in archive.namelist() if name[:2] == "m_")))
    assert [row[-6:] for row in written] == [row[-6:] for row in study.maf]

    bytes_read.clear()
    assert public("GET", f"{route}/exports/isa-tab") == isa
    assert sum(bytes_read) == len(isa)
    bytes_read.clear()
    public("GET", f"{route}/exports/idf")
    assert Client().head(f"/records/{version.accession}/download.zip").status_code == 200
    assert f"{ROWS:,}" in Client().get(f"/records/{version.accession}").text
    assert sum(bytes_read) < 100_000

    draft = drafts.start_new_version(version.submission.owner, version)
    assert not faults(settle(draft))
    assert list(lines_of(draft.tables.get(role="maf"))) == study.maf


def test_a_reviewer_gets_the_sheet_as_it_is_after_each_edit(
    version, study, researcher, never_loaded, bytes_read
):
    reviewer, file = Client(), f"/submissions/{version.submission_id}/download/{MAF}"
    reviewer.get(sharing.create_reviewer_link(researcher, version, label="A journal")[1])
    assert reviewer.get(file).getvalue() == dump_rows(study.maf)
    set_level(Tables(version), study, 2000, "1.50")
    assert reviewer.get(file).getvalue() == dump_rows(study.maf)
    bytes_read.clear()
    assert len(reviewer.get(file).getvalue()) == sum(bytes_read)


def test_review_shows_changes_and_keeps_comments_at_their_cells(
    version, study, researcher, curator, never_loaded
):
    tables = Tables(version)
    set_level(tables, study, 1000, "1")
    settle(version)
    thread = start_thread(curator, submit(version), "Too high?", Place(MAF, None, 2000, None, LEVEL))
    workflow.act(curator, version, "request-changes", comment="See the cell.")
    set_level(tables, study, 2000, "1.50")
    tables.edit("maf", {"op": "delete-rows", "at": 500})
    settle(version)
    thread.refresh_from_db()
    assert (thread.row, thread.column_number) == (1999, LEVEL)
    diff = next(table["diff"] for table in tables.get("/changes")["tables"] if table["path"] == MAF)
    assert [(cell["row"], cell["new"]) for cell in diff["cells"]] == [(1999, "1.50")]
    assert [row["row"] for row in diff["removed_rows"]] == [500]


def test_edits_that_an_upload_set_aside_are_applied_by_a_job(version, study):
    tables, newer = Tables(version), large_study()
    set_level(tables, study, 2000, "1.50")
    newer.maf[50][-1] = study.maf[50][-1] = "99"
    upload(version, {MAF: dump_rows(newer.maf)})
    assert tables.post("/set-aside-edits/apply") == {"applied": 1, "left_out": []}
    assert not faults(settle(version))
    assert tables.get(f"/files/{MAF}") == dump_rows(study.maf)


def test_arrays_that_are_missing_are_made_again(version, study, settings, researcher):
    shutil.rmtree(settings.METABOPORT_DATA / "files" / "arrays")
    table = Tables(version).find("maf")
    grid = Client()
    grid.force_login(researcher)
    answer = grid.get(f"/submissions/{version.submission_id}/tables/{table['id']}/cells")
    assert json.loads(answer.getvalue())["rows"] == study.maf


def test_the_preview_counts_missing_levels(version, study, researcher):
    set_level(Tables(version), study, 2000, "NA")
    settle(version)
    assert json.loads(read_product(version, LEVELS)) == {MAF: [6 * ROWS, 1]}
    assert f"1 of its {6 * ROWS:,} levels" in visit(researcher, version, "preview/").text
