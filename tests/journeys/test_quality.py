"""Two swapped samples are found, looked at and fixed in the browser."""

import pytest
from playwright.sync_api import expect

from tests.support.chromium import journeys
from tests.support.chromium.browser import assert_accessible
from tests.support.environment import ROOT


@pytest.mark.slow
def test_swapped_samples_are_found_and_fixed(new_page, site):
    page = journeys.signed_in_page(new_page, site)
    page.goto("/submissions/new/")
    journeys.choose_files(page, ROOT / "examples/batch")
    page.locator("#frame-steps").get_by_role("link", name="Quality").click()
    swapped = page.get_by_role("heading", name="A column fits another run's raw file")
    expect(swapped).to_be_visible()
    assert_accessible(page)

    page.get_by_label("Colour by").select_option("Sample type")
    page.get_by_role("link", name="watered_2, sample").first.dispatch_event("click")
    expect(page.locator(".finding")).to_contain_text("fit the raw file of drought_5")
    page.get_by_role("link", name="raw/watered_2.cdf").click()
    page.locator("a:has(.stretch)").nth(60).click()
    expect(page.locator("spectrum-viewer [data-part=count]")).to_contain_text("peaks in view")
    expect(page.locator(".usi")).to_contain_text(":watered_2:scan:")
    assert_accessible(page)

    page.locator("#frame-steps").get_by_role("link", name="Quality").click()
    page.get_by_role("link", name="Look at the features").click()
    page.get_by_role("link", name="F2", exact=True).click()
    expect(page.get_by_role("heading", name="Extracted ion chromatograms of 18 runs")).to_be_visible()
    assert_accessible(page)

    page.locator("#frame-steps").get_by_role("link", name="Quality").click()
    page.get_by_role("button", name="Fix: rename the columns").click()
    expect(page.locator(".messages")).to_contain_text("Changed 2 cells")
    expect(swapped).to_have_count(0)
    expect(page.locator("#quality")).to_contain_text("The levels agree with the signals in 17 raw files")
