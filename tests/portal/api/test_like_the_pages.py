"""What the API does beyond the contract, so that no step needs a browser."""

import io
from datetime import timedelta

import pytest
from django.utils import timezone
from openpyxl import load_workbook

from submissions.core.models import Job
from tests.support.files.deposits import metadata_of
from tests.support.files.studies import RAW, Study, zipped
from tests.support.in_process.client import Api, route_of
from tests.support.in_process.portal import make_draft, settle, submit, upload

pytestmark = pytest.mark.django_db
RUN = "raw/watered_1.mzML"


@pytest.fixture
def api(researcher):
    return Api(researcher)


def items(api, route):
    return api("GET", route)["items"]


def test_a_study_is_typed_in_as_tables_edited_and_downloaded(api, researcher):
    study = Study()
    version = make_draft(researcher, files=study.data)
    route = route_of(version)
    for role in ("idf", "maf", "sdrf"):
        new = {"path": f"study.{role}.txt", "role": role, "rows": getattr(study, role)}
        table = api("POST", f"{route}/tables", new, status=201)
    assert settle(version).valid and len(items(api, f"{route}/tables")) == 3

    sdrf = f"{route}/tables/{table['id']}"
    edit = {"revision": table["revision"], "edits": [{"op": "set", "cells": [[2, 1, "renamed"]]}]}
    assert api("PATCH", sdrf, edit)["revision"] == api("GET", sdrf)["revision"] == table["revision"] + 1
    api("PATCH", sdrf, edit, status=409)
    page = api("GET", f"{sdrf}/rows?offset=1&limit=1")
    assert (page["items"], page["count"]) == ([["renamed", *study.sdrf[1][1:]]], 7)
    assert b"\nrenamed\t" in api("GET", f"{sdrf}/download")
    assert (
        load_workbook(io.BytesIO(api("GET", f"{sdrf}/download?format=xlsx"))).active["A2"].value == "renamed"
    )
    assert api("GET", f"{route}/facts/study.sdrf.txt")["size"] > 0


def test_the_sample_table_is_proposed_from_the_runs(api, researcher):
    study = Study()
    study.sdrf = study.maf = None
    late = {RUN: study.data.pop(RUN)}
    version = make_draft(researcher, files=study.files())
    route = route_of(version)
    api("POST", f"{route}/sample-table", {"shared": {"organism": "Zea mays"}}, status=422)
    shared = {"Characteristics[organism]": "Zea mays", "Characteristics[taxonomy_id]": "4577"}
    assert api("POST", f"{route}/sample-table", {"shared": shared}, status=201) == {"rows": 5}
    upload(version, late)
    assert api("POST", f"{route}/sample-table/runs") == {"rows": 1}
    api("POST", f"{route}/metabolite-table", status=201)
    assert settle(version).summary["data_files"] >= 6
    assert api("GET", f"{route}/exports/sdrf").count(b"\tZea mays\t4577\t") == 6


def test_a_table_of_several_megabytes_is_taken(api, researcher):
    rows = [["metabolite_identification", "sample"], *(["x" * 1000, "1"] for _ in range(4000))]
    new = {"path": "large.maf.txt", "role": "maf", "rows": rows}
    assert api("POST", f"{route_of(make_draft(researcher, files={}))}/tables", new)["row_count"] == 4001


def test_findings_are_marked_in_a_workbook_and_fixed_one_by_one_or_all(api, researcher):
    version = make_draft(
        researcher, files=Study().set_column("Parameter Value[Scan polarity]", "postive").files()
    )
    route = route_of(version)
    finding = next(one for one in api("GET", f"{route}/report")["findings"] if one["fix"] == "positive")
    sheets = load_workbook(io.BytesIO(api("GET", f"{route}/report/workbook")))
    assert any(sheet.cell(finding["row"], finding["column_number"]).comment for sheet in sheets)

    wanted = {"rule": finding["rule"], "revision": version.revision}
    assert api("POST", f"{route}/fixes", wanted | {"at": finding}) == {"cells": 1}
    settle(version)
    api("POST", f"{route}/fixes", wanted, status=409)
    assert api("POST", f"{route}/fixes", wanted | {"revision": version.revision}) == {"cells": 5}
    assert finding["rule"] not in {one.rule for one in settle(version).findings}


def test_files_are_looked_into_and_renamed(api, researcher):
    study = Study().set_raw(3, "sample.zip", {"sample.zip": zipped({"inner/run.txt": b"text"})})
    version = make_draft(researcher, files=study.files())
    route = route_of(version)
    facts = api("GET", f"{route}/facts/{RUN}")
    assert (facts["format"], facts["polarities"]) == ("mzML", ["positive"])
    assert [member["path"] for member in items(api, f"{route}/members/sample.zip")] == ["inner/run.txt"]
    api("PATCH", f"{route}/files/{RUN}", {"path": "sample.zip"}, status=409)
    api("PATCH", f"{route}/files/{RUN}", {"path": "other/run.mzML"}, status=204)
    settle(version)
    assert api("GET", f"{route}/files/other/run.mzML") == study.data[RUN]


def test_metadata_is_a_form_to_fill_in_and_leads_to_a_study(api, researcher):
    version = make_draft(researcher, "peak-tables")
    route = route_of(version)
    form = api("GET", f"{route}/metadata")
    assert form["instrument"] == "" and len(form["replicates"]) == 8
    assert api("GET", f"{route}/actions")["blockers"]
    api("PUT", f"{route}/metadata", form)
    assert api("PUT", f"{route}/metadata", metadata_of("peak-tables"))["instrument"] == "Agilent 5977B"
    settle(version)
    assert api("GET", f"{route}/actions") == {"actions": ["submit"], "blockers": []}
    assert api("POST", f"{route}/convert", status=201)["kind"] == "study"


def test_details_and_the_hold_date_change_together_or_not_at_all(api, researcher):
    version = make_draft(researcher)
    route, day = route_of(version), str(timezone.localdate() + timedelta(days=30))
    api("PATCH", route, {"title": "Lost", "hold_until": "2000-01-01"}, status=422)
    assert api("GET", route)["title"] == version.title
    changes = {"title": "New", "licence": "CC0-1.0", "hold_until": day}
    assert changes.items() <= api("PATCH", route, changes).items()
    settle(version)
    submit(version)
    api("PATCH", route, {"title": "Too late"}, status=409)
    assert api("PATCH", route, {"hold_until": None})["hold_until"] is None


def test_a_curator_takes_from_the_queue_comments_and_sees_what_changed(api, researcher, curator):
    version, staff = submit(make_draft(researcher)), Api(curator)
    route = route_of(version)
    assert [one["owner"]["name"] for one in items(staff, "/queue?assignee=null")] == [researcher.name]
    staff("PUT", f"{route}/assignee", {"email": curator.email}, status=204)
    assert items(staff, "/queue?assignee=null") == [] != items(staff, f"/queue?assignee={curator.pk}")
    assert "age:" in staff("GET", "/queue?age=old", status=422)["detail"]

    cell = {"file": "study.sdrf.txt", "row": 2, "column_number": 4}
    thread = staff("POST", f"{route}/threads", {"text": "Which leaf?", **cell}, status=201)
    staff("POST", f"{route}/threads", {"text": "A note.", "staff_only": True})
    staff("POST", f"{route}/actions/request-changes", {"comment": "See the comment."})
    assert [(one["id"], one["value"]) for one in items(api, f"{route}/threads")] == [(thread["id"], "leaf")]
    answered = api("POST", f"{route}/threads/{thread['id']}/comments", {"text": "The third."})
    assert [comment["text"] for comment in answered["comments"]] == ["Which leaf?", "The third."]
    assert api("PATCH", f"{route}/threads/{thread['id']}", {"resolved": True})["resolved_at"]

    sdrf = next(one for one in items(api, f"{route}/tables") if one["role"] == "sdrf")
    edit = {"revision": sdrf["revision"], "edits": [{"op": "set", "cells": [[2, 4, "third leaf"]]}]}
    api("PATCH", f"{route}/tables/{sdrf['id']}", edit)
    settle(version)
    submit(version)
    (snapshot,) = items(staff, f"{route}/snapshots")
    (table,) = staff("GET", f"{route}/changes?since={snapshot['id']}")["tables"]
    assert [(one["row"], one["old"], one["new"]) for one in table["diff"]["cells"]] == [
        (2, "leaf", "third leaf")
    ]
    assert "See the comment." in [event["comment"] for event in items(api, f"{route}/history")]


def test_a_waiver_is_asked_for_and_granted(api, researcher, curator):
    version = make_draft(researcher, files=Study().set_raw(2, "lost.mzML", {}).files())
    route = route_of(version)
    (error,) = (one for one in api("GET", f"{route}/report")["findings"] if one["column"] == RAW)
    asked = {"rule": error["rule"], "value": error["value"], "reason": "The disk broke."}
    assert api("POST", f"{route}/waivers", asked, status=201)["status"] == "requested"
    api("PUT", f"{route}/waivers", asked | {"status": "granted"}, status=403)
    Api(curator)("PUT", f"{route}/waivers", asked | {"status": "granted"})
    settle(version)
    assert items(api, f"{route}/waivers")[0]["decided_by"]["id"] == curator.pk
    assert api("POST", f"{route}/actions/submit", {})["state"] == "submitted"


def test_a_coauthor_joins_edits_and_is_removed(api, researcher, make_user):
    route, colleague = route_of(make_draft(researcher, files={})), Api(make_user())
    invited = api("POST", f"{route}/coauthors", {"email": "colleague@example.org"}, status=201)
    colleague("GET", route, status=404)
    colleague("POST", "/invitations/accept", {"url": invited["url"]})
    colleague("POST", "/invitations/accept", {"url": invited["url"]}, status=404)
    assert colleague("PATCH", route, {"title": "Ours"})["title"] == "Ours"
    assert items(api, f"{route}/coauthors")[0]["user"]
    api("DELETE", f"{route}/coauthors/{invited['id']}", status=204)
    colleague("GET", route, status=404)


def test_a_reviewer_link_is_shown_once_and_revoked(api, researcher, client):
    route = route_of(make_draft(researcher, files={}))
    link = api("POST", f"{route}/reviewer-links", {"label": "Journal", "days": 7}, status=201)
    assert client.get(link["url"]).status_code == 302
    api("DELETE", f"{route}/reviewer-links/{link['id']}", status=204)
    assert client.get(link["url"]).status_code == 404
    (listed,) = items(api, f"{route}/reviewer-links")
    assert listed["revoked_at"] and "url" not in listed


def test_the_profile_changes_and_a_token_is_revoked(api, researcher):
    changed = api("PATCH", "/me", {"orcid": "https://orcid.org/0000-0002-1825-0097"})
    assert (changed["orcid"], changed["name"]) == ("0000-0002-1825-0097", researcher.name)
    api("PATCH", "/me", {"orcid": "1234"}, status=422)
    api("PATCH", "/me", {"role": "admin"}, status=422)
    assert api("GET", "/me") == changed
    (token,) = items(api, "/me/tokens")
    api("DELETE", f"/me/tokens/{token['id']}", status=204)
    api("GET", "/me", status=401)


def test_only_an_admin_manages_accounts_and_jobs(api, researcher, curator, admin):
    job = Job.objects.create(task="check", queue="celery", failed=True, error="It broke.")
    promotion, chief = (f"/users/{researcher.pk}", {"role": "curator"}), Api(admin)
    for call in [
        ("GET", "/users"),
        ("PATCH", *promotion),
        ("GET", "/jobs"),
        ("POST", f"/jobs/{job.pk}/retry"),
    ]:
        Api(curator)(*call, status=403)
    chief("DELETE", f"/me/tokens/{researcher.tokens.get().pk}", status=404)
    assert [user["id"] for user in items(chief, "/users?q=researcher@")] == [researcher.pk]
    assert chief("PATCH", *promotion)["role"] == api("GET", "/me")["role"] == "curator"
    chief("PATCH", f"/users/{admin.pk}", {"is_active": False}, status=409)
    assert [one["error"] for one in items(chief, "/jobs")] == ["It broke."]
    chief("POST", f"/jobs/{job.pk}/retry", status=204)
    assert (len(items(chief, "/jobs")), len(items(chief, "/jobs?state=waiting"))) == (0, 1)


def test_kinds_and_rules_need_no_token():
    assert {kind["name"]: kind["roles"] for kind in items(Api(), "/kinds")}["study"][:2] == ["idf", "sdrf"]
    assert "sdrf.file-missing" in [rule["id"] for rule in items(Api(), "/rules")]
