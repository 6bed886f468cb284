"""DataCite metadata, as the `datacite` package validates it."""

import pytest
from datacite import schema45
from lxml import etree

from submissions.core.services import drafts
from tests.support.files.deposits import complete_draft
from tests.support.in_process.client import Api, route_of
from tests.support.in_process.portal import make_draft, publish, settle
from validators.kinds import PACKAGES

pytestmark = pytest.mark.django_db
ORCID = "0000-0002-1825-0097"


def datacite(accession):
    metadata = Api()("GET", f"/public/{accession}/exports/datacite")
    schema45.validator.validate(metadata)
    return metadata


@pytest.mark.parametrize("kind", PACKAGES)
def test_each_kind_is_valid_and_its_page_offers_it(researcher, admin, client, kind):
    version = publish(complete_draft(researcher, kind), admin)
    metadata = datacite(version.accession)
    assert metadata["url"].endswith(f"/records/{version.accession}.1")
    assert metadata["rightsList"][0]["rightsIdentifier"] == ("CC0-1.0" if kind == "library" else "CC-BY-4.0")
    assert "example.org" not in str(metadata)
    assert f"/records/{version.accession}.1/exports/datacite" in client.get(metadata["url"]).text


def test_people_and_text_survive_as_xml_and_versions_name_each_other(researcher, curator):
    first, title = make_draft(researcher), 'Sugars <b>& "acids"</b> at 5 °C'
    authors = [{"name": "Example Group"}, {"name": "Example Author", "affiliation": "A & B", "orcid": ORCID}]
    drafts.update_details(researcher, first, title=title, authors=authors)
    accession = publish(first, curator).accession
    second = drafts.start_new_version(researcher, first)
    settle(second)
    assert datacite(accession)["relatedIdentifiers"] == []
    Api(researcher)("GET", f"{route_of(second)}/exports/datacite", status=404)
    publish(second, curator)

    old, new = datacite(f"{accession}.1"), datacite(accession)
    assert [
        (one["relationType"], one["relatedIdentifier"])
        for one in old["relatedIdentifiers"] + new["relatedIdentifiers"]
    ] == [
        ("IsPreviousVersionOf", new["url"]),
        ("IsNewVersionOf", old["url"]),
    ]
    xml = etree.fromstring(schema45.tostring(new | {"doi": "10.5072/example"}).encode())
    assert xml.findtext(".//{*}title") == title
    assert [name.text for name in xml.iterfind(".//{*}creatorName")] == ["Example Group", "Example Author"]
    assert xml.findtext(".//{*}nameIdentifier") == f"https://orcid.org/{ORCID}"
    assert "Solanum lycopersicum" in [subject.text for subject in xml.iterfind(".//{*}subject")]
