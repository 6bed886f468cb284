"""An MSP file becomes a public library with no sheet, and the site reads what it shows."""

import re
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect

from tests.support.chromium import journeys
from tests.support.chromium.browser import assert_accessible
from tests.support.environment import ROOT

# The site is shared, so one peak is like that of no other test.
MSP = (ROOT / "examples/records/standards.msp").read_bytes().replace(b"69.0447\t40", b"56.0495\t16255")


@pytest.mark.slow
def test_a_dropped_msp_file_becomes_a_public_library(new_page, site, tmp_path):
    from matchms.importing import load_from_msp

    owner, admin = (journeys.signed_in_page(new_page, site, role) for role in ("researcher", "admin"))
    owner.goto("/submissions/new/")
    journeys.choose_files(owner, {"standards.msp": MSP})
    expect(owner.get_by_role("heading", name="3 spectra")).to_be_visible()
    url = re.match("/submissions/[^/]+/", urlsplit(owner.url).path)[0]
    assert_accessible(owner)
    owner.get_by_label("Principal investigator").fill("Example Lab")
    owner.get_by_label("Data collector").fill("Example Researcher")
    owner.get_by_role("button", name="Import", exact=True).click()
    owner.get_by_role("link", name="See the spectra").click()
    expect(owner.locator("#spectra[aria-busy=false] h3")).to_have_text(
        ["Caffeine", "Creatine", "Citric acid"]
    )
    journeys.submit(owner, url)
    admin.goto(f"{url}review/")
    admin.get_by_role("button", name="Approve and publish").click()
    expect(admin.locator(".messages")).to_have_text("Accepted.")
    accession = journeys.accession_of(owner, url)

    (tmp_path / "a.msp").write_bytes(new_page().request.get(f"/api/v1/public/{accession}/exports/msp").body())
    read = [
        (one.get("retention_time"), one.get("collision_energy"))
        for one in load_from_msp(str(tmp_path / "a.msp"))
    ]
    assert read == [(3.42, "35 eV"), (0.85, "20 eV"), (1.12, "20 eV")]

    owner.goto(f"/spectra/{accession}-000001")
    expect(owner.locator(".peak-formula").first).to_have_text("C3H6N+")
    copied = owner.locator(".viewer-peaks table").inner_text()
    assert "16,255" in copied
    owner.goto("/spectra")
    owner.get_by_label("Peaks", exact=True).fill(copied)
    owner.get_by_role("button", name="Search").click()
    expect(owner.locator("#read")).to_contain_text("Read 6 peaks")
    expect(owner.locator(".spectrum").first).to_contain_text("Cosine 1.000")

    owner.get_by_role("link", name="Search with a file").click()
    owner.get_by_label("File").set_input_files({"name": "a.msp", "mimeType": "text/plain", "buffer": MSP})
    owner.get_by_label("Score", exact=True).select_option("entropy")
    owner.get_by_role("button", name="Search").click()
    expect(owner.locator("main")).to_contain_text("3 of 3 spectra matched")
    assert_accessible(owner)
    with owner.expect_download() as download:
        owner.get_by_role("link", name="Download the table").click()
    assert f"{accession}-000003" in download.value.path().read_text()
