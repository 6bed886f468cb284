"""The report and the review, between two people in two browsers."""

import pytest
from playwright.sync_api import expect

from tests.support.chromium import journeys
from tests.support.chromium.browser import assert_accessible
from tests.support.files.studies import RAW, RAW_MD5, Study, md5, zipped
from tests.support.in_process.showcase import study_with_bad_runs
from tests.support.servers import api as remote


@pytest.fixture
def owner(new_page, site):
    return journeys.signed_in_page(new_page, site)


@pytest.fixture
def curator(new_page, site):
    return journeys.signed_in_page(new_page, site, "curator")


def draft_of(study, owner, site):
    api = site.api(owner.account)
    submission = remote.create(api)
    remote.upload(api, submission, {"study.zip": zipped(study.files())})
    return f"/submissions/{submission}/"


def open_from_queue(curator, owner):
    curator.get_by_role("link", name="Review", exact=True).click()
    curator.get_by_role("searchbox", name="Search").fill(owner.account.email)
    curator.get_by_role("button", name="Filter").click()
    curator.wait_for_url("**/review/?q=*")
    curator.locator(".queue tbody th a").click()
    curator.wait_for_url("**/submissions/*/review/")


@pytest.mark.slow
def test_one_error_is_fixed_with_a_click_and_another_is_waived(owner, curator, site):
    study = Study().set_cell(3, RAW, "raw/watered_2.mzml").set_cell(4, RAW_MD5, md5(b"other"))
    url = draft_of(study, owner, site)
    report = journeys.wait_for_report(owner, url)
    expect(report).to_contain_text("2 errors")
    misspelt = report.locator(".finding", has_text="Did you mean raw/watered_2.mzML?")
    expect(misspelt).to_contain_text("Row 3, Raw Data File")
    assert_accessible(owner)
    misspelt.get_by_role("button", name="Fix").click()
    expect(report).to_contain_text("1 error")

    report.get_by_role("link", name="Ask for an exception").click()
    owner.get_by_label("Reason").fill("The sum is that of the vendor's file.")
    owner.get_by_role("button", name="Ask the curators").click()
    expect(report).to_contain_text("Exception requested")

    open_from_queue(curator, owner)
    curator.get_by_role("link", name="Answer", exact=True).click()
    curator.get_by_label("Reason").fill("The run is whole.")
    curator.get_by_role("button", name="Grant the exception").click()
    expect(curator.locator(".messages")).to_have_text("The exception is granted.")
    expect(curator.locator("#report")).to_contain_text("No errors")
    expect(journeys.wait_for_report(owner, url)).to_contain_text("Exception granted: The run is whole.")
    journeys.submit(owner, url)


def test_a_round_of_comment_change_comparison_and_acceptance(owner, curator, site):
    study = study_with_bad_runs()
    url = draft_of(study, owner, site)
    age = f"[data-cell={chr(ord('A') + study.index('Characteristics[age]'))}4]"
    journeys.submit(owner, url)

    open_from_queue(curator, owner)
    curator.locator("#runs tr", has_text="Weak signal").hover()
    expect(curator.locator("polyline.chosen")).to_have_attribute("data-run", "raw/watered_2.mzML")
    curator.get_by_label("Message to the authors").fill("Please see my comment.")
    curator.get_by_label("New comment").fill("The second run looks like a blank.")
    curator.get_by_label("Note for staff only").check()
    curator.get_by_role("button", name="Add the comment").click()
    expect(curator.locator(".thread")).to_contain_text("Staff only")
    expect(curator.get_by_label("New comment")).to_be_empty()

    curator.get_by_role("region", name="Tables").get_by_role(
        "link", name="study.sdrf.txt", exact=True
    ).click()
    curator.locator(age).click()
    curator.get_by_role("link", name="Comment on this cell").click()
    curator.get_by_label("New comment").fill("Was this plant as old as the others?")
    curator.get_by_role("button", name="Add the comment").click()
    expect(curator.locator(".thread")).to_have_count(2)
    curator.get_by_role("link", name="Review page").click()
    expect(curator.get_by_label("Message to the authors")).to_have_value("Please see my comment.")
    curator.get_by_role("button", name="Request changes").click()
    expect(curator.locator(".messages")).to_have_text("Sent back to the authors.")

    owner.get_by_role("link", name="My submissions").click()
    owner.get_by_role("link", name="Read the request").click()
    expect(owner.locator("main")).to_contain_text("Please see my comment.")
    expect(owner.locator(".thread h3")).to_have_text(["On study.sdrf.txt, row 4, Characteristics[age]"])
    owner.get_by_label("Reply").fill("It was a week older.")
    owner.get_by_role("button", name="Reply").click()
    expect(owner.locator(".comment")).to_have_count(2)
    owner.get_by_role("link", name="Open the cell").click()
    owner.locator(age).click()
    with owner.expect_response(lambda response: response.request.method != "GET"):
        owner.keyboard.type("7 weeks")
        owner.keyboard.press("Enter")
    expect(owner.locator("[data-part=status]")).to_have_text("All changes saved")
    journeys.wait_for_report(owner, url)
    journeys.submit(owner, url)

    open_from_queue(curator, owner)
    change = curator.locator("#changes tr", has_text="Characteristics[age]")
    expect(change.locator("td")).to_have_text(["4", "Characteristics[age]", "6 weeks", "7 weeks"])
    assert_accessible(curator)
    answered = curator.locator(".thread", has_text="It was a week older.")
    answered.get_by_role("button", name="Resolve").click()
    expect(answered.locator("summary")).to_contain_text("Resolved")
    curator.get_by_role("button", name="Accept", exact=True).click()
    expect(curator.locator(".messages")).to_have_text("Accepted.")
    owner.reload()
    expect(owner.locator("#next-step")).to_contain_text(f"Accepted as {journeys.accession_of(owner, url)}")
