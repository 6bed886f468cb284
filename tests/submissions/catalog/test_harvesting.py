"""Sickle, an independent client, harvests the catalogue."""

from datetime import timedelta

import pytest
from django.utils import timezone
from lxml import etree
from sickle import Sickle

from submissions.catalog import oai
from submissions.core.services import drafts, references, workflow
from tests.support.in_process import portal
from tests.support.in_process.groups import draft_in, lab_of

KERNEL = "{http://datacite.org/schema/kernel-4}"


@pytest.mark.slow
def test_a_harvester_gets_what_is_public_and_then_what_has_changed(
    live_server, researcher, admin, monkeypatch, time_machine
):
    monkeypatch.setattr(oai, "PER_PAGE", 2)
    group = lab_of(researcher)
    versions = [
        draft_in(group, researcher, "library", title="Odd \x01 <title>"),
        *(portal.make_draft(researcher) for _ in range(2)),
    ]
    for version in versions:
        portal.publish(version, admin)
    portal.accept(portal.make_draft(researcher), admin)
    drafts.update_details(researcher, drafts.start_new_version(researcher, versions[0]), title="Zymurgy")
    harvester = Sickle(f"{live_server.url}/oai")
    assert harvester.Identify().deletedRecord == "persistent"
    assert f"group:{group.pk}" in [one.setSpec for one in harvester.ListSets()]
    for form in harvester.ListMetadataFormats():
        records = list(Sickle(harvester.endpoint, "POST").ListRecords(metadataPrefix=form.metadataPrefix))
        assert [one.header.identifier[-5:] for one in records] == ["MTBP1", "MTBP2", "MTBP3"]
        assert records[0].metadata["title"] == ["Odd   <title>"]
        assert "@example.org" not in "".join(one.raw for one in records)
    (listed,) = harvester.ListIdentifiers(metadataPrefix="oai_dc", set=f"group:{group.pk}")
    resource = harvester.GetRecord(identifier=listed.identifier, metadataPrefix="datacite").xml.find(
        f".//{KERNEL}resource"
    )
    required = {"identifier", "creators", "titles", "publisher", "publicationYear", "resourceType"}
    assert required <= {child.tag.removeprefix(KERNEL) for child in resource}

    later = timezone.now() + timedelta(days=2)
    time_machine.move_to(later)
    references.add_reference(researcher, versions[1], "funding", {"funder": "Example Council"})
    workflow.act(researcher, versions[2], "withdraw")
    changed, gone = harvester.ListRecords(metadataPrefix="datacite", **{"from": f"{later:%Y-%m-%d}"})
    assert (changed.metadata["funderName"], gone.deleted) == (["Example Council"], True)


@pytest.mark.parametrize(
    ("query", "code"),
    [
        ("", "badVerb"),
        ("verb=Identify&set=a", "badArgument"),
        ("verb=ListRecords", "badArgument"),
        ("verb=ListRecords&metadataPrefix=oai_dc&from=2026-1-1", "badArgument"),
        ("verb=ListRecords&metadataPrefix=oai_dc&from=2026-01-01&until=2026-02-01T00:00:00Z", "badArgument"),
        ("verb=ListRecords&metadataPrefix=oai_dc&resumptionToken=x", "badArgument"),
        ("verb=ListRecords&resumptionToken=x", "badResumptionToken"),
        ("verb=ListRecords&metadataPrefix=marc", "cannotDisseminateFormat"),
        ("verb=ListRecords&metadataPrefix=oai_dc&until=9999-12-31&set=%00", "noRecordsMatch"),
        ("verb=GetRecord&metadataPrefix=oai_dc&identifier=oai:127.0.0.1:MTBP1", "idDoesNotExist"),
    ],
)
def test_a_wrong_request_gets_the_protocols_error(db, client, query, code):
    assert etree.fromstring(client.get(f"/oai?{query}").content)[-1].get("code") == code
