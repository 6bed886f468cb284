"""The walk of all routes in `tests/submissions/test_privacy.py` knows no spectrum's key, id or peaks."""

import pytest
from django.test import Client

from submissions.core.services import drafts, sharing, workflow
from tests.support.files.library import PEAKS, two_compounds
from tests.support.in_process import portal
from tests.support.in_process.libraries import address, as_bytes, client_of, draft
from tests.support.in_process.routes import all_calls

SECRET = "Zymurgy"
KEY = "RYYVLZVUVIJVGH-UHFFFAOYSA-N"
PASTED = "\n".join(f"{mz} {intensity}" for mz, intensity in PEAKS)


def public_text(client, accession):
    """All that the public routes say when asked for the first spectrum in every way."""
    answers = [
        client.post("/spectra", {"peaks": PASTED}),
        client.post("/api/v1/spectrum-search", {"peaks": PEAKS}, "application/json"),
        client.get(f"/compounds/{KEY}"),
        client.get("/api/v1/compound/mentions", {"q": KEY}),
    ]
    for record in (accession, f"{accession}.1", f"{accession}.2"):
        one = f"{record}-000001"
        paths = [f"/records/{record}{part}" for part in ("", "/exports/json", "/files/batch.tsv")]
        paths += [f"/spectra/{one}", f"/spectra/{one}/download.mgf", f"/spectra?peaks={one}"]
        paths += [f"/spectra/{accession}-2?compare={other}" for other in (one, 1)]
        paths += [f"/api/v1/public/{record}/spectra", f"/api/v1/spectra/{one}"]
        paths += [f"/api/v1/spectra/mzspec:{record}:library:accession:{accession}-1/exports/msp"]
        answers += map(client.get, paths)
    return " ".join(answer.getvalue().decode() for answer in answers)


def test_a_stranger_reaches_no_spectrum_by_its_key(researcher, make_user):
    version, stranger = draft(researcher, two_compounds(COMPOUND_NAME=SECRET)), make_user()
    values = {"key": version.spectra.first().key, "name": "mgf"}
    calls = [call for call in all_calls() if "/spectra/" in str(call) and "key" in call.parameters]
    assert len(calls) > 6
    for client, submission in [
        (Client(), version),
        (client_of(stranger), version),
        (client_of(stranger), draft(stranger, {})),
    ]:
        for call in calls:
            answer = call.send(client, values | {"submission_id": submission.submission_id}, {})
            assert answer.status_code in (401, 404, 405) or "/accounts/login/" in answer["Location"], call
    assert version.spectra.count() == 2


@pytest.mark.parametrize("stage", ["first version", "second version"])
def test_nothing_is_public_before_approval_or_after_withdrawal(researcher, admin, client, stage):
    secret = two_compounds(COMPOUND_NAME=SECRET)
    if stage == "first version":
        version = draft(researcher, secret)
    else:
        version = drafts.start_new_version(researcher, portal.publish(draft(researcher), admin))
        portal.upload(version, as_bytes(secret))
    portal.submit(version)
    assert SECRET not in public_text(client, "MTBP1")
    workflow.act(admin, version, "accept")
    assert SECRET in public_text(client, "MTBP1")
    workflow.act(researcher, version, "withdraw", comment="A mistake.")
    assert SECRET not in public_text(client, "MTBP1")
    assert client.get("/spectra/MTBP1-000001", follow=True).status_code == 410


def test_addresses_and_warnings_stay_with_the_authors(researcher, admin, client):
    version = draft(researcher, two_compounds(PI="A Lab <lab@example.org>", ADDUCT="M+Na"))
    client.get(sharing.create_reviewer_link(researcher, version)[1])
    pages = address(version, "preview/"), version.spectra.first().private_url
    assert all("would fit" in client_of(researcher).get(page).text for page in pages)
    to_reviewer = " ".join(client.get(page).text for page in pages)
    for text in (to_reviewer, public_text(Client(), portal.publish(version, admin).accession)):
        assert "[address removed]" in text
        assert [word for word in ("lab@example.org", "would fit", "error_ppm") if word in text] == []


def test_names_stay_text(researcher, admin, client):
    name = "</script><b id=x>'\"&"
    version = draft(researcher, two_compounds(COMPOUND_NAME=name))
    one = version.spectra.first().private_url
    pages = [
        client_of(researcher).get(page).text for page in (address(version, "spectra/"), one, f"{one}edit/")
    ]
    for text in (*pages, public_text(client, portal.publish(version, admin).accession).split('"items"')[0]):
        assert "&lt;b id=x&gt;" in text
        assert "<b id=x>" not in text
