from tests.support import portal


def test_the_example_goes_public_with_its_ids(researcher, admin, client):
    version = portal.publish(portal.make_draft(researcher, "library"), admin)
    first = version.spectra.first()
    assert first.usi == f"mzspec:{version.accession}:library:accession:{version.accession}-000001"
    assert client.get(first.public_url).status_code == 200
    assert client.get(f"/records/{version.accession}").status_code == 200
