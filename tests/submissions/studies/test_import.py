"""Importing in the portal: through the API and on the confirmation page."""

import pytest

from submissions.core.jobs.runner import run_all
from submissions.core.services import drafts
from submissions.files import models
from submissions.studies.importing import work
from submissions.workspace.frame import Frame
from tests.support.files.pipelines import (
    LEVELS,
    PROGRAMS,
    RUNS,
    SAMPLE_SHEET,
    STUDIES,
    column,
    project,
    raw_files,
    text,
)
from tests.support.files.studies import mzml, zipped
from tests.support.in_process.client import Api, route_of
from tests.support.in_process.pages import visit
from tests.support.in_process.portal import example_files, make_draft, publish, send, settle, upload
from tests.support.in_process.steps import DESCRIPTION, METHOD, Editor, typed_study
from tests.support.in_process.tables import Tables
from validators.tables.write import load_rows


def proposal_of(version, user=None):
    api, route = Api(user or version.submission.owner), f"{route_of(version)}/import"
    if api.answer("GET", route).status_code == 202:
        run_all()
    return api("GET", route, status=200)


def run_import(version, choices=None, user=None):
    Api(user or version.submission.owner)(
        "POST", f"{route_of(version)}/import", {"choices": choices or {}}, status=202
    )
    return settle(version)


def levels_of(version):
    rows = Tables(version).rows("maf")
    return list(map(list, zip(*(column(rows, run) for run in RUNS), strict=True)))


def describe(version):
    tables = Tables(version)
    for field, value in {
        "Study Title": "Creatine in knockout mice",
        "Study Description": DESCRIPTION,
        "Experimental Design": "genotype design",
        "Comment[Study type]": "metabolomics",
    }.items():
        tables.set_field(field, value)
    rows = tables.rows("idf")
    labels = [row[0] for row in rows]
    for field, like, value in (
        ("Protocol Description", "Protocol Name", METHOD),
        ("Person Affiliation", "Person Last Name", "Example Institute"),
        ("Person First Name", "Person Last Name", "Example"),
        ("Person Roles", "Person Last Name", "submitter"),
    ):
        cells = [[labels.index(field) + 1, at, value] for at in range(2, len(rows[labels.index(like)]) + 1)]
        tables.edit("idf", {"op": "set", "cells": cells})
    return settle(version)


@pytest.fixture
def researcher(make_user):
    return make_user(name="Example Depositor")


def test_a_folder_becomes_a_study_that_lacks_only_what_no_file_says(researcher):
    version = make_draft(researcher, files={f"project/{path}": data for path, data in project().items()})
    assert Frame(researcher, version, "").next_step.text == "Next: Import."
    proposal = proposal_of(version)["proposal"]
    assert [(one["name"], one["use"]) for one in proposal["sources"]] == [
        ("project/quant.csv", "runs-in-columns"),
        ("project/samples.csv", "samples"),
    ]
    assert not version.tables.exists()
    report = run_import(version)
    assert {one.rule for one in report.findings if one.severity == "error"} == {"idf.field-missing"}
    assert levels_of(version) == LEVELS
    assert describe(version).counts["error"] == 0


def test_the_source_table_is_published_and_the_sample_sheet_is_not(researcher, curator):
    sheet = text(
        [[*row, "someone@example.org" if number else "E-mail"] for number, row in enumerate(SAMPLE_SHEET)]
    )
    version = make_draft(researcher, files=project() | {"samples.csv": sheet})
    run_import(version)
    describe(version)
    publish(version, curator)
    public = Api()
    files = {one["path"] for one in public("GET", f"/public/{version.accession}/files")["items"]}
    assert files == {
        "quant.csv",
        "study.maf.txt",
        *raw_files(),
        f"{version.accession}.idf.txt",
        f"{version.accession}.sdrf.txt",
    }
    for path in files:
        assert b"example.org" not in public("GET", f"/public/{version.accession}/files/{path}")


@pytest.mark.parametrize("name", STUDIES)
def test_another_archive_s_files_with_their_contacts_never_become_public(name, researcher, curator):
    version = make_draft(researcher, files={"study.zip": zipped(STUDIES[name] | raw_files())})
    run_import(version)
    assert (version.title, levels_of(version)) == ("Creatine in knockout mice", LEVELS)
    assert describe(version).counts["error"] == 0
    publish(version, curator)
    for one in Api()("GET", f"/public/{version.accession}/files")["items"]:
        data = Api()("GET", f"/public/{version.accession}/files/{one['path']}")
        assert one["path"] not in STUDIES[name]
        assert b"555-0100" not in data
        assert b"@example.org" not in data


def test_an_open_question_stops_the_import_until_it_is_answered(researcher):
    version = make_draft(
        researcher, files={"t.csv": text(PROGRAMS["MZmine"]), **raw_files(["ko_01", "ko_2", "wt_1"])}
    )
    visit(researcher, version, "study/import/")
    run_all()
    waiting = visit(researcher, version, "study/import/").press("Import")
    assert "Importing…" in waiting.text
    run_all()
    page = waiting.go(waiting.url)
    assert (page.message, version.tables.count()) == (
        "Nothing was imported yet. Answer the question first.",
        0,
    )
    waiting = page.press("Import", organism="mouse", **{"raw:t.csv:ko_1.mzML": "raw/ko_01.mzML"})
    settle(version)
    assert "From t.csv." in waiting.go(waiting.url).text
    assert Tables(version).cell("sdrf", 2, "Raw Data File") == "raw/ko_01.mzML"
    assert Tables(version).cell("sdrf", 2, "Characteristics[taxonomy_id]") == "10090"


def test_a_mapping_is_remembered_for_that_user_s_next_table_of_its_shape(researcher, make_user):
    def table(*runs):
        return {
            "t.csv": text(
                [["Metabolite", "Masse", "RT", *runs], ["Creatine", "132.0768", "90", *["1"] * len(runs)]]
            ),
            **raw_files(runs),
        }

    first = make_draft(researcher, files=table("a", "b", "c"))
    proposal_of(first)
    visit(researcher, first, "study/import/").press("Import", **{"column:t.csv:Masse": "mass_to_charge"})
    settle(first)
    second, foreign = (
        make_draft(researcher, files=table("d", "e", "f", "g")),
        make_draft(make_user(), files=table("d", "e", "f")),
    )
    for version, meaning in ((second, "mass_to_charge"), (foreign, "comment")):
        [source] = proposal_of(version)["proposal"]["sources"]
        assert (source["columns"][1]["meaning"], source["is_remembered"]) == (meaning, version is second)


@pytest.mark.parametrize("large_from", [models.LARGE_TABLE_BYTES, 10])
def test_a_replaced_table_asks_to_be_imported_again_and_edits_stay(researcher, monkeypatch, large_from):
    monkeypatch.setattr(models, "LARGE_TABLE_BYTES", large_from)
    version = make_draft(researcher, files=project())
    run_import(version)
    describe(version)
    Tables(version).set("maf", 3, "metabolite_identification", "Found at last")
    Tables(version).set("sdrf", 2, "Sample Name", "mouse 7")
    upload(version, {"quant.csv": project()["quant.csv"].replace(b",17,", b",18,")})
    assert Frame(researcher, version, "").next_step.text == "Next: Import."
    assert run_import(version).counts["error"] == 0
    assert levels_of(version)[1] == ["18", "", "0.001"]
    assert Tables(version).cell("maf", 3, "metabolite_identification") == "Found at last"
    assert Tables(version).cell("sdrf", 2, "Sample Name") == "mouse 7"
    assert Frame(researcher, version, "").next_step.text == "The check found no errors."


def test_a_new_version_goes_on_from_the_import_and_leaves_the_public_one_alone(researcher, curator):
    version = make_draft(researcher, files=project())
    run_import(version)
    describe(version)
    Tables(version).set("maf", 3, "metabolite_identification", "Found at last")
    settle(version)
    draft = drafts.start_new_version(researcher, publish(version, curator))
    upload(draft, {"quant.csv": project()["quant.csv"].replace(b",17,", b",18,")})
    run_import(draft)
    assert (levels_of(draft)[1][0], Tables(draft).cell("maf", 3, "metabolite_identification")) == (
        "18",
        "Found at last",
    )
    assert (
        column(load_rows(Api()("GET", f"/public/{version.accession}/files/study.maf.txt")), "ko_1")[1] == "17"
    )


def test_a_typed_study_keeps_its_names_and_protocols_and_gains_the_levels(researcher):
    version = typed_study(researcher)
    upload(version, raw_files())
    Editor(version, "samples").make_table()
    Editor(version, "protocols").send(protocol_name_2="Our extraction")
    Tables(version).set("sdrf", 2, "Assay Name", "first")
    upload(version, {"quant.csv": project()["quant.csv"], "raw/QC_1.mzML": mzml("QC_1")})
    assert run_import(version).counts["error"] == 0
    tables = Tables(version)
    assert version.tables.count() == 3
    assert column(tables.rows("sdrf"), "Characteristics[organism]") == ["Solanum lycopersicum"] * 3 + [""]
    assert all("Our extraction" in row for row in tables.rows("sdrf")[1:])
    assert (column(tables.rows("maf"), "first"), version.title) == (["1200.50", "17"], "Dry leaves")


def test_files_that_change_after_the_proposal_are_shown_again_first(researcher):
    version = make_draft(researcher, files=project())
    proposal_of(version)
    upload(version, {"samples.csv": text(SAMPLE_SHEET[:3])})
    run_import(version)
    assert work.FILES_CHANGED in proposal_of(version)["proposal"]["notes"]
    assert not version.tables.exists()
    run_import(version)
    assert version.tables.count() == 3


def test_a_damaged_table_gets_one_message_and_can_be_left_out(researcher):
    version = make_draft(
        researcher, files=project() | {"quant.csv": project()["quant.csv"].replace(b"Creatine", b"a,b")}
    )
    assert proposal_of(version)["error"].startswith("quant.csv, row 2: This row has 8 cells")
    visit(researcher, version, "study/import/").press("Import", **{"use:quant.csv": "skip"})
    settle(version)
    assert sorted(version.tables.values_list("role", flat=True)) == ["idf", "sdrf"]


def test_only_authors_of_a_draft_import(researcher, curator, make_user):
    version = make_draft(researcher)
    route = f"{route_of(version)}/import"
    Api(make_user())("POST", route, {}, status=404)
    assert (
        "IDF, an SDRF or a MAF needs no importing"
        in proposal_of(make_draft(researcher, files={"a.pdf": b"%PDF-1"}))["error"]
    )
    Api(researcher)("POST", f"{route_of(version)}/actions/submit", {})
    Api(curator)("POST", route, {}, status=403)
    Api(researcher)("POST", route, {}, status=409)


@pytest.mark.parametrize(
    ("files", "kind", "page"),
    [(project(), "study", "study/import/"), (example_files("library"), "library", "spectra/")],
)
def test_the_files_tell_the_kind_of_a_draft_that_began_with_them(researcher, client, files, kind, page):
    client.force_login(researcher)
    addresses = client.post("/submissions/new/from-files/").json()
    version = researcher.submissions.get().versions.get()
    for name, data in files.items():
        send(version, name, data)
    assert client.post(addresses["detect"]).status_code == 200
    for _ in range(2):
        settle(version)
        answer = client.post(addresses["detect"])
    version.submission.refresh_from_db()
    assert (version.submission.kind, answer["Location"]) == (
        kind,
        f"/submissions/{version.submission_id}/{page}",
    )
    assert (version.title, version.licence) == (
        f"Untitled {version.kind.label.lower()}",
        version.kind.default_licence,
    )


def test_the_dropped_folder_is_no_part_of_a_path_also_when_it_is_dropped_again(researcher):
    version = make_draft(researcher, files={f"My project/{path}": data for path, data in project().items()})
    visit(researcher, version, "detect/").press("Continue")
    settle(version)
    run_import(version)
    upload(version, {"My project/quant.csv": project()["quant.csv"].replace(b",17,", b",18,")})
    run_import(version)
    assert set(version.files.values_list("path", flat=True)) == {
        *project(),
        *(f"study.{role}.txt" for role in ("idf", "sdrf", "maf")),
    }
    assert levels_of(version)[1][0] == "18"
