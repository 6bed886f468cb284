import json
import re
from contextlib import closing

import pytest
from django.test import Client

from submissions.core.jobs.queue import retry
from submissions.core.models import Job
from submissions.core.services import drafts, workflow
from tests.support.files.studies import Study
from tests.support.in_process import portal
from tests.support.in_process.client import Api, route_of
from tests.support.in_process.libraries import client_of
from tests.support.servers.datacite import StandIn

DOI = "10.5072/mtbp1"
FUNDING = {"funder": "Example Council", "funder_id": "ror.org/018mejw64", "award_number": "A-1"}
PAPER = {"doi": "https://doi.org/10.1234/Paper<1>", "citation": "A paper. Ask me@example.org."}


@pytest.fixture
def datacite(settings):
    with closing(StandIn()) as stand_in:
        for name, value in stand_in.settings.items():
            setattr(settings, name, value)
        yield stand_in


def settled(version):
    """As if every wait were over."""
    for job in Job.objects.all():
        retry(job)
    portal.settle(version)
    return version


def relations(known):
    return {(one["relationType"], one["relatedIdentifier"]) for one in known["relatedIdentifiers"]}


def test_a_doi_is_reserved_then_findable_for_each_version_then_leads_to_the_notice(
    datacite, researcher, curator
):
    version = portal.make_draft(researcher, files=Study().set_field("Publication DOI", "10.1234/idf").files())
    own = Api(researcher)
    own("PATCH", f"{route_of(version)}/references", {"funding": [FUNDING]})
    own("PATCH", f"{route_of(version)}/references", {"doi": "10.1234/mine"}, status=409)
    settled(portal.accept(version, curator))
    assert [own("GET", route_of(version))[name] for name in ("doi", "doi_state")] == [DOI, "draft"]
    assert [json.loads(body)["data"]["attributes"] for body in datacite.bodies if body] == [
        {"prefix": "10.5072", "doi": DOI}
    ]

    workflow.act(researcher, version, "release")
    second = settled(drafts.start_new_version(researcher, settled(version)))
    drafts.update_details(researcher, second, title="Zymurgy")
    own("PATCH", f"{route_of(version)}/references", {"publications": [PAPER]})
    settled(portal.accept(second, curator))
    assert datacite.states == {DOI: "findable", f"{DOI}.1": "findable"}
    assert not [word for word in ("Zymurgy", "@example.org", f"{DOI}.2") if word in "".join(datacite.bodies)]

    workflow.act(researcher, second, "release")
    settled(second)
    papers = {("IsSupplementTo", "10.1234/idf"), ("IsSupplementTo", "10.1234/Paper<1>")}
    assert relations(datacite.dois[DOI]) == papers | {("HasVersion", f"{DOI}.{number}") for number in (1, 2)}
    assert relations(datacite.dois[f"{DOI}.1"]) == papers | {
        ("IsVersionOf", DOI),
        ("IsPreviousVersionOf", f"{DOI}.2"),
    }
    assert datacite.dois[DOI]["fundingReferences"][0]["funderIdentifier"] == "https://ror.org/018mejw64"
    record = Api()("GET", "/public/MTBP1.1")
    assert record["citation"].endswith(f"https://doi.org/{DOI}.1")
    assert f"doi = {{{DOI}.1}}" in record["bibtex"]
    assert f"DO  - {DOI}.1\r\n" in Client().get("/records/MTBP1.1/citation.ris").text
    assert f'"@id": "https://doi.org/{DOI}.2"' in Client().get("/records/MTBP1").text

    workflow.act(researcher, second, "withdraw", comment="Swapped.")
    settled(second)
    assert set(datacite.states.values()) == {"registered"}
    assert {Client().get(known["url"]).status_code for known in datacite.dois.values()} == {410}
    assert not Job.objects.exists()


@pytest.mark.parametrize(("status", "is_refusal"), [(503, False), (429, False), (401, True), (422, True)])
def test_a_failure_holds_up_no_release_and_is_made_good(datacite, researcher, admin, status, is_refusal):
    datacite.answer_with = status
    version = settled(portal.publish(portal.make_draft(researcher, "library"), admin))
    assert "doi.org" not in Api()("GET", "/public/MTBP1")["citation"]
    assert list(Job.objects.values_list("task", "is_refused", "failed")) == [
        ("register-doi", is_refusal, False)
    ]
    datacite.answer_with = None
    assert settled(version).doi == f"{DOI}.1"


def test_lost_answers_give_no_second_doi(datacite, researcher, curator):
    datacite.loses_answers = True
    version = portal.publish(portal.make_draft(researcher), curator)
    for _ in range(3):
        settled(version)
    datacite.loses_answers = False
    settled(version)
    assert datacite.states == {DOI: "findable", f"{DOI}.1": "findable"}


def test_a_deleted_draft_frees_its_doi_and_another_sites_is_left_alone(datacite, researcher, curator):
    version = settled(portal.accept(portal.make_draft(researcher), curator))
    workflow.act(researcher, version, "reopen")
    drafts.delete_draft(researcher, version)
    theirs = datacite.dois["10.5072/mtbp2"] = {
        "doi": "10.5072/mtbp2",
        "state": "findable",
        "url": "https://other.example.org/",
    }
    settled(portal.publish(portal.make_draft(researcher), curator))
    assert list(datacite.dois.values()) == [theirs]
    assert "leads to another site" in Job.objects.get().error


def test_without_credentials_a_doi_comes_from_elsewhere_and_an_admin_registers_the_rest_later(
    researcher, admin, request
):
    first, second = (settled(portal.publish(portal.make_draft(researcher), admin)) for _ in range(2))
    Api(researcher)("PATCH", f"{route_of(second)}/references", {"doi": "doi:10.5281/zenodo.1"})
    assert Api()("GET", "/public/MTBP2")["citation"].endswith("https://doi.org/10.5281/zenodo.1")
    Api(admin)("POST", "/dois", {}, status=409)
    assert not Job.objects.exists()
    datacite = request.getfixturevalue("datacite")
    Api(researcher)("POST", "/dois", {}, status=403)
    assert Api(admin)("POST", "/dois", {}) == {"queued": 1}
    settled(first)
    assert datacite.states == {DOI: "findable", f"{DOI}.1": "findable"}


def test_the_paper_comes_later_and_changes_no_file(researcher, curator):
    version = portal.publish(portal.make_draft(researcher), curator)
    route, public = f"{route_of(version)}/references", Api()

    def fixed():
        record = public("GET", "/public/MTBP1")
        return record["citation"], record["versions"], public("GET", "/public/MTBP1/files")

    before, related = fixed(), [{"identifier": "mtbls1", "relation": "IsDerivedFrom"}]
    Api(curator)("PATCH", route, {"publications": [PAPER]}, status=403)
    for wrong in (
        {"related": [{"identifier": "javascript:alert(1)"}]},
        {"publications": [{"doi": "soon"}]},
        {"related": [{"identifier": "MTBP9"}]},
    ):
        Api(researcher)("PATCH", route, {"funding": [FUNDING]} | wrong, status=422)
    assert public("GET", "/public/MTBP1")["references"]["funding"] == []
    Api(researcher)("PATCH", route, {"publications": [PAPER, PAPER], "related": related})
    assert fixed() == before
    page = Client().get("/records/MTBP1").text
    assert (
        '<a href="https://doi.org/10.1234/Paper%3C1%3E" rel="nofollow ugc">A paper. Ask [address removed].'
        in page
    )
    assert "https://www.ebi.ac.uk/metabolights/MTBLS1" in page
    assert [one.text[:21] for one in version.submission.events.filter(action="reference")] == [
        "added the related rec",
        "added the publication",
    ]


def test_the_page_adds_and_removes_a_funder_and_keeps_what_it_refuses(researcher):
    version, client = portal.make_draft(researcher, files={}), client_of(researcher)
    page, typed = f"{route_of(version)}/references/", {"list": "funding", "funding-funder": "Example Council"}
    refused = client.post(page, typed | {"funding-funder_id": "soon"})
    assert (refused.status_code, 'value="Example Council"' in refused.text) == (422, True)
    seen = re.search(r'name="remove" value="(\d+)"', client.post(page, typed, follow=True).text)[1]
    assert "Example Council" not in client.post(page, {"list": "funding", "remove": seen}, follow=True).text
