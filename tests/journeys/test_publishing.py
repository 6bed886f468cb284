from playwright.sync_api import expect

from tests.support import journeys
from tests.support.environment import ROOT


def test_a_folder_goes_from_the_browser_to_a_public_page(new_page, site):
    owner, curator = (journeys.signed_in_page(new_page, site, role) for role in ("researcher", "curator"))
    url = journeys.start_submission(owner)
    journeys.upload_files(owner, url, ROOT / "examples" / "study")
    expect(journeys.wait_for_report(owner, url)).to_contain_text("No errors")
    journeys.submit(owner, url)
    journeys.decide(curator, url)
    accession = journeys.release(owner, url)
    owner.get_by_role("link", name="Open the public page").click()
    expect(owner.locator("main")).to_contain_text(accession)
