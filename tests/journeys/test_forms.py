"""What scripts add to ordinary forms."""

import pytest
from playwright.sync_api import expect

from tests.support.chromium import journeys
from tests.support.chromium.browser import sign_in

pytestmark = pytest.mark.slow


def test_authors_are_added_ordered_and_removed(new_page, site):
    page = journeys.signed_in_page(new_page, site)
    url = journeys.start_submission(page, "library", "Alkaloids")
    page.goto(f"{url}details/")
    for name in ("Second Author", "Third Author"):
        page.get_by_role("button", name="Add an author").click()
        page.keyboard.type(name)
    page.get_by_role("button", name="Move this author up").last.click()
    page.get_by_role("button", name="Remove this author").first.click()
    page.get_by_role("button", name="Save and continue").click()
    expect(page.locator(".messages")).to_have_text("The details are saved.")
    page.goto(url)
    expect(page.locator(".facts")).to_contain_text("Authors Third Author; Second Author")


def test_a_second_click_sends_nothing_and_a_declined_question_neither(new_page, site):
    page = sign_in(new_page(), site.add_user())
    url = journeys.start_submission(page, "library", "Alkaloids")
    page.goto(f"{url}manage/")
    # Playwright answers no unless it is told otherwise.
    page.get_by_role("button", name="Delete the draft").click()
    assert page.request.get(url).status == 200

    page.goto("/submissions/new/")
    send = "form => form.dispatchEvent(new Event('submit', {bubbles: true, cancelable: true}))"
    assert page.locator("main form").evaluate(f"form => [form, form].map({send})") == [True, False]
