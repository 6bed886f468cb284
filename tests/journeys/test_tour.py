"""The README's five-minute tour, step by step."""

import re
from types import SimpleNamespace

import pytest
from playwright.sync_api import expect

from portal.operations.demo import TO_FIX
from tests.support.chromium import journeys
from tests.support.chromium.browser import sign_in

pytestmark = pytest.mark.slow


def test_the_tour_leads_from_the_demo_to_a_new_public_record(new_site, new_page):
    site = new_site()
    passwords = dict(re.findall(r"(\w+)@example.org +(\S+)", site.manage("demo")))

    def page_of(role):
        page = new_page(base_url=site.url)
        page.on("dialog", lambda dialog: dialog.accept())
        return sign_in(page, SimpleNamespace(email=f"{role}@example.org", password=passwords[role]))

    visitor = new_page(base_url=site.url)
    visitor.goto("/")
    visitor.get_by_role("searchbox").fill("proline")
    visitor.keyboard.press("Enter")
    visitor.wait_for_url("**/search*")
    visitor.locator("a[href^='/compounds/']").first.click()
    expect(visitor.locator("main a[href='/records/MTBP2']")).to_be_visible()

    researcher = page_of("researcher")
    researcher.get_by_role("link", name=TO_FIX).first.click()
    url = re.search("/submissions/[^/]+/", researcher.url)[0]
    for _ in range(2):  # Each click fixes one of the two mistakes.
        fixes = journeys.wait_for_report(researcher, url).get_by_role("button", name=re.compile("^Fix"))
        with researcher.expect_response(lambda answer: answer.request.method == "POST"):
            fixes.first.click()
        researcher.wait_for_load_state()
    journeys.wait_for_report(researcher, url)
    journeys.submit(researcher, url)

    curator = page_of("curator")
    curator.goto("/review/")
    curator.get_by_role("link", name=TO_FIX).click()
    expect(curator.locator("svg.chart").first).to_be_visible()
    journeys.decide(curator, url)

    visitor.goto(f"/records/{journeys.release(researcher, url)}")
    expect(visitor.get_by_role("heading", level=1)).to_have_text(TO_FIX)
