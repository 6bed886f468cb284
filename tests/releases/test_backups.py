"""Each release's backup is restored whole, and what 0.1.0 stored wrongly is repaired."""

import hashlib
import json
from pathlib import Path

import pytest
import time_machine

from portal.operations.backup.restore import restore_backup
from submissions.core.jobs.runner import run_all
from submissions.core.models import ReviewerLink, Version
from submissions.core.services import drafts, holds
from submissions.files.tables import rows_of
from submissions.review.models import Thread
from tests.support.files.studies import Study, faults, zipped
from tests.support.in_process.client import Api
from tests.support.in_process.portal import settle, upload
from tests.support.in_process.tables import Tables

pytestmark = [pytest.mark.slow, pytest.mark.django_db(transaction=True)]

FOLDER = Path(__file__).parent / "backups"
AGE = "Characteristics[age]"


def restored(release):
    restore_backup(FOLDER / f"{release}.zip", replace=False, progress=lambda done, total: None)
    run_all()
    return {version.title: version for version in Version.objects.all()}


def served(api, route):
    paths = [file["path"] for file in api("GET", f"{route}/files")["items"]]
    return {path: hashlib.sha256(api("GET", f"{route}/files/{path}")).hexdigest() for path in paths}


@pytest.mark.parametrize("release", sorted(path.stem for path in FOLDER.glob("*.zip")))
def test_every_file_and_edit_of_a_release_s_backup_comes_back(release):
    versions = restored(release)
    for title, expected in json.loads((FOLDER / f"{release}.json").read_text()).items():
        version = versions[title]
        tables = {str(table): rows_of(table) for table in version.tables.all()}
        assert {name: tables[name] for name in expected["tables"]} == expected["tables"]
        assert {file.path: file.sha256 for file in version.files.all()} == expected["files"]
        if version.is_current:
            assert (
                served(Api(version.submission.owner), f"/submissions/{version.submission_id}")
                == expected["files"]
            )
        if version.state == "public":
            assert served(Api(), f"/public/{version.versioned_accession}") == expected["public"]


def test_what_the_first_release_stored_wrongly_is_repaired(client):
    versions, before = restored("0.1.0"), json.loads((FOLDER / "0.1.0.json").read_text())

    assert (before["Edited workbook"]["errors"], versions["Edited workbook"].error_count) == (1, 0)
    assert Tables(versions["Edited workbook"]).get("/facts/raw/shared.mzML")["format"] == "mzML"
    assert versions["Misnamed"].error_count == 1

    organisms = [Api()("GET", f"/public/MTBP1.{number}")["facets"]["organism"] for number in (1, 2)]
    assert organisms == [["Solanum lycopersicum"], ["Homo sapiens"]]
    assert [item["title"] for item in Api()("GET", "/public")["items"]] == ["Human"]

    assert (str(versions["Held"].hold_until), versions["Held"].assignee) == (before["Held"]["hold"], None)
    assert ReviewerLink.objects.get().version_number == 1
    with time_machine.travel(before["Held"]["hold"]):
        holds.attend_to_hold_dates()
        run_all()
    assert [client.get(f"/records/MTBP{number}").status_code for number in (1, 2, 3)] == [200, 410, 404]


def test_the_edits_of_the_first_release_outlast_uploads_and_new_versions():
    versions = restored("0.1.0")
    for version in (versions["Edited text"], versions["Edited workbook"]):
        tables, uploaded = Tables(version), version.uploads.filter(name__in=["study.zip", "study.xlsx"]).get()
        assert faults(upload(version, {uploaded.name: tables.get(f"/files/{uploaded.name}")})) == []
        assert (tables.cell("sdrf", 2, AGE), tables.set_aside()) == ("7 weeks", [])

    version = versions["Edited text"]
    tables = Tables(version)
    tables.edit("sdrf", {"op": "insert-rows", "at": 2, "count": 1})
    assert Thread.objects.get().row == 4
    upload(version, {"study.zip": zipped(Study().set_cell(5, AGE, "9 weeks").files())})
    tables.post("/set-aside-edits/apply")
    ages = {row[0]: row[tables.rows("sdrf")[0].index(AGE)] for row in tables.rows("sdrf") if row}
    assert (ages["plant_watered_1"], ages["plant_drought_1"]) == ("7 weeks", "9 weeks")

    third = drafts.start_new_version(versions["Human"].submission.owner, versions["Human"])
    assert (third.number, faults(settle(third))) == (3, [])
    Tables(versions["Dry leaves"]).set_field("Study Title", "Typed, then edited")
    settle(versions["Dry leaves"])
    assert versions["Dry leaves"].title == "Typed, then edited"
