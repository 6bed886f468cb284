"""The routes and names that outside programs rely on."""

import hashlib
from collections import defaultdict
from urllib.parse import quote

import pytest
from ninja.openapi.schema import OpenAPISchema

import portal.api
from tests.support.files.deposits import complete_draft
from tests.support.files.studies import RAW, Study, check_files, md5, zipped
from tests.support.in_process.client import Api, route_of
from tests.support.in_process.portal import make_draft, publish, send, settle, upload

pytestmark = pytest.mark.django_db
RUN = "raw/watered_1.mzML"
REPORT = {"kind", "valid", "counts", "summary", "findings"}
FINDING = {"rule", "severity", "file", "sheet", "row", "column", "value", "message", "hint"}


@pytest.fixture
def api(researcher):
    return Api(researcher)


def paths(api, route):
    return [file["path"] for file in api("GET", f"{route}/files")["items"]]


@pytest.mark.parametrize("kind", ["study", "library", "peak-tables", "ms-targeted"])
def test_a_new_submission_has_its_defaults(api, researcher, kind):
    made = api("POST", "/submissions", {"kind": kind, "title": "A title"}, status=201)
    expected = {"kind": kind, "title": "A title", "state": "draft", "revision": 1, "accession": None}
    assert expected.items() <= made.items()
    assert [author["name"] for author in made["authors"]] == [researcher.name]
    assert made["licence"] == ("CC0-1.0" if kind == "library" else "CC-BY-4.0")
    assert api("GET", f"/submissions/{made['id']}") == made
    api("DELETE", f"/submissions/{made['id']}", status=204)
    api("GET", f"/submissions/{made['id']}", status=404)


def test_the_list_is_the_callers_and_is_paged(api, curator):
    for title, kind in [("first", "study"), ("second", "library"), ("third", "study")]:
        api("POST", "/submissions", {"kind": kind, "title": title})

    def titles(query):
        page = api("GET", f"/submissions?{query}")
        return [item["title"] for item in page["items"]], page["count"]

    assert titles("") == (["third", "second", "first"], 3)
    assert titles("limit=1&offset=1") == (["second"], 3)
    assert titles("offset=3") == ([], 3)
    assert titles("kind=library&state=draft") == (["second"], 1)
    assert Api(curator)("GET", "/submissions") == {"items": [], "count": 0}


def test_an_idempotency_key_is_the_callers_own(api, curator):
    callers = [(api, "a"), (api, "a"), (api, "b"), (Api(curator), "a")]
    ids = [who("POST", "/submissions", {"kind": "study"}, Idempotency_Key=key)["id"] for who, key in callers]
    assert ids[0] == ids[1] and len(set(ids)) == 3


def test_the_report_is_202_while_work_is_queued_and_then_that_of_the_command(api, researcher):
    files = Study().set_cell(2, RAW, "raw/watered_1.mzml").files()
    version = make_draft(researcher, files={})
    route = route_of(version)
    send(version, "study.zip", zipped(files))
    api("GET", f"{route}/report", status=202)
    api("POST", f"{route}/actions/submit", {}, status=409)
    settle(version)
    report = api("GET", f"{route}/report", status=200)
    assert report == check_files(files).to_json()
    assert report.keys() >= REPORT and report["findings"][0].keys() >= FINDING
    assert "error" in api("POST", f"{route}/actions/submit", {}, status=409)["detail"]


def test_files_are_listed_unpacked_served_in_ranges_replaced_and_removed(api, researcher):
    odd, data = "notes/50% a+b #1 é?.pdf", Study().data[RUN]
    version = make_draft(researcher, files={"study.zip": zipped(Study().files()), odd: b"%PDF"})
    route = route_of(version)
    listed = api("GET", f"{route}/files")
    entry = {"path": RUN, "size": len(data), "md5": md5(data), "sha256": hashlib.sha256(data).hexdigest()}
    assert entry in listed["items"] and listed["count"] == 10
    assert api("GET", f"{route}/files/{RUN}") == api("GET", f"{route}/files/{quote(RUN, safe='')}") == data
    assert api("GET", f"{route}/files/{quote(odd)}") == b"%PDF"
    assert api("GET", f"{route}/files/{RUN}", Range="bytes=10-19", status=206) == data[10:20]
    api("GET", f"{route}/files/{RUN}", Range=f"bytes={len(data)}-", status=416)
    assert api.answer("HEAD", f"{route}/files/{RUN}")["Content-Length"] == str(len(data))

    upload(version, {RUN: b"replaced"})
    assert api("GET", f"{route}/files/{RUN}") == b"replaced"
    api("DELETE", f"{route}/files/{RUN}", status=204)
    settle(version)
    assert RUN not in paths(api, route)
    api("DELETE", f"{route}/files/{RUN}", status=404)
    api("DELETE", f"{route}/files/study.zip", status=204)
    settle(version)
    assert paths(api, route) == [odd]


def test_each_action_answers_the_submission_or_says_whose_it_is_and_when(api, researcher, curator, make_user):
    route, deciding = route_of(make_draft(researcher)), Api(curator)

    def act(who, name, status=200):
        return who("POST", f"{route}/actions/{name}", {"comment": "Some words."}, status=status).get("state")

    act(Api(), "submit", 401)
    act(Api(make_user()), "submit", 404)
    act(deciding, "submit", 403)
    act(deciding, "accept", 409)
    act(api, "approve", 404)
    assert act(api, "submit") == "submitted"
    act(api, "accept", 403)
    api("DELETE", route, status=409)
    api("DELETE", f"{route}/files/{RUN}", status=409)
    assert act(deciding, "request-changes") == "changes-requested"
    assert api("POST", f"{route}/actions/submit")["state"] == "submitted"
    assert act(deciding, "accept") == "accepted"
    accession = api("GET", route)["accession"]
    Api()("GET", f"/public/{accession}", status=404)
    assert (act(api, "reopen"), api("GET", route)["accession"]) == ("draft", accession)
    act(api, "submit")
    act(deciding, "accept")
    act(deciding, "release", 403)
    assert act(api, "release") == "public"
    Api()("GET", route, status=401)
    Api(make_user())("GET", f"{route}/files", status=404)
    assert act(api, "withdraw") == "withdrawn"
    assert Api()("GET", f"/public/{accession}", status=410)["reason"] == "Some words."

    route = route_of(make_draft(researcher))
    act(api, "submit")
    assert act(deciding, "reject") == "rejected"


def test_only_an_admin_accepts_a_library_which_makes_it_public(api, researcher, curator, admin):
    route = route_of(complete_draft(researcher, "library"))
    api("POST", f"{route}/actions/submit", {})
    Api(curator)("POST", f"{route}/actions/accept", {}, status=403)
    accepted = Api(admin)("POST", f"{route}/actions/accept", {})
    assert accepted["state"] == Api()("GET", f"/public/{accepted['accession']}")["state"] == "public"


def test_a_public_record_needs_no_token_and_each_version_keeps_its_address(api, researcher, curator):
    first, visitor = publish(make_draft(researcher), curator), Api()
    route, public = route_of(first), f"/public/{first.accession}"
    assert api("POST", f"{route}/versions", status=201)["version"] == 2
    second = first.submission.versions.get(number=2)
    upload(second, {"notes.pdf": b"%PDF"})
    assert visitor("GET", public)["versions"] == [1]
    visitor("GET", f"{public}.2", status=404)
    publish(second, curator)

    assert (visitor("GET", public)["version"], visitor("GET", f"{public}.1")["version"]) == (2, 1)
    assert set(paths(visitor, public)) - set(paths(visitor, f"{public}.1")) == {"notes.pdf"}
    assert visitor("GET", f"{public}/files")["items"][0].keys() == {"path", "size", "md5", "sha256"}
    assert visitor("GET", f"{public}/files/{RUN}", Range="bytes=-9", status=206) == Study().data[RUN][-9:]
    assert visitor.answer("HEAD", f"{public}/files/{RUN}")["Accept-Ranges"] == "bytes"
    found = visitor("GET", "/public?q=tomato")
    assert (found["count"], found["items"][0]["accession"]) == (1, first.accession)
    assert [one["version"] for one in api("GET", f"{route}/versions")["items"]] == [2, 1]


@pytest.mark.parametrize(
    ("method", "route", "body", "status", "words"),
    [
        ("POST", "/submissions", b"{not json", 400, "line 1 column 2"),
        ("POST", "/submissions", {"title": "No kind"}, 422, "kind: Field required"),
        ("POST", "/submissions", {"kind": "poem"}, 422, "study, library"),
        ("POST", "{draft}/reviewer-links", b"null", 400, "JSON object"),
        ("POST", "/submissions", "a text", 400, "JSON object"),
        ("POST", "/submissions", b" " * 17_000_000, 413, "at most"),
        ("GET", "/submissions?limit=0", None, 422, "limit:"),
        ("GET", "/submissions?" + "a=1&" * 20_000, None, 400, "too large"),
        ("GET", "/submissions/7", None, 404, ""),
        ("PUT", "/submissions", None, 405, "method"),
        ("PATCH", "{draft}", {"license": "CC0-1.0"}, 422, "license:"),
        ("PATCH", "{draft}", {"authors": [{"orcid": ""}]}, 422, "authors.0.name:"),
        ("PATCH", "{draft}", {"title": "New", "revision": 99}, 409, "changed meanwhile"),
        ("GET", "/queue", None, 403, "curators"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_every_error_has_one_shape_and_names_its_cause(api, researcher, method, route, body, status, words):
    draft = route_of(make_draft(researcher, files={}))
    refusal = api(method, route.format(draft=draft), body, status=status)
    assert refusal.keys() == {"detail"} and words in refusal["detail"]


def test_a_wrong_token_is_challenged():
    answer = Api().answer("GET", "/submissions", Authorization="Bearer mtbp_wrong")
    assert (answer.status_code, answer["WWW-Authenticate"]) == (401, "Bearer")


def test_the_description_names_each_operation_once_and_pages_each_list():
    description = Api()("GET", "/openapi.json")
    operations = [one for methods in description["paths"].values() for one in methods.values()]
    assert len({one["operationId"] for one in operations}) == len(operations)
    for operation in operations:
        answers = {
            status: one.get("content", {}).get("application/json")
            for status, one in operation["responses"].items()
        }
        assert answers["404"] == {"schema": {"$ref": "#/components/schemas/Error"}}
        shape = (answers.get("200") or {}).get("schema", {})
        assert shape.get("type") != "array", operation["operationId"]
        if operation["operationId"].startswith("list_") and "Page" in shape.get("$ref", ""):
            assert {"limit", "offset"} <= {parameter["name"] for parameter in operation["parameters"]}


def test_no_two_shapes_share_a_name(monkeypatch):
    """The description keeps one shape for each name, and silently drops the others."""
    variants, add = defaultdict(set), OpenAPISchema.add_schema_definitions

    def note(description, shapes):
        for name, shape in shapes.items():
            variants[name].add((*shape.get("properties", ()), *shape.get("enum", ())))
        add(description, shapes)

    monkeypatch.setattr(OpenAPISchema, "add_schema_definitions", note)
    OpenAPISchema(portal.api.api, "/api/v1/")
    assert "SubmissionOut" in variants
    assert [name for name, found in variants.items() if len(found) > 1] == []
