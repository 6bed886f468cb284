"""A lab keeps its data when a member leaves."""

import csv
from contextlib import closing

import pytest
from playwright.sync_api import expect

from tests.support.chromium import journeys
from tests.support.chromium.browser import assert_accessible
from tests.support.files.studies import Study
from tests.support.in_process.steps import DESCRIPTION, METHOD
from tests.support.servers.datacite import StandIn
from tests.support.servers.processes import wait_until

FIREFOX = "Mozilla/5.0 (X11; Linux x86_64; rv:140.0) Gecko/20100101 Firefox/140.0"


@pytest.fixture
def datacite():
    with closing(StandIn()) as stand_in:
        yield stand_in


@pytest.fixture
def site(new_site, datacite):
    return new_site(**datacite.settings, METABOPORT_USAGE_SECONDS=1)


def go_on(page, heading):
    page.locator(".step-bar").get_by_text("Continue").click()
    expect(page.get_by_role("heading", name=heading, exact=True, level=2)).to_be_visible()
    page.wait_for_load_state()


def start_the_lab(manager, member):
    """With the methods of the manager's earlier study."""
    manager.goto("/accounts/profile/")
    manager.get_by_role("link", name="A group").click()
    manager.get_by_label("Name").fill("Example Core")
    manager.get_by_role("button", name="Start the group").click()
    manager.get_by_label("E-mail address").fill(member.account.email)
    manager.get_by_role("button", name="Invite").click()
    member.goto(manager.locator("[data-copy]").get_attribute("data-copy"))
    member.get_by_role("button", name="Join the group").click()
    url = journeys.start_submission(manager)
    journeys.upload_files(manager, url, Study().set_field("Protocol Description", *[METHOD] * 6).files())
    journeys.wait_for_report(manager, url)
    manager.goto(f"{url}study/protocols/")
    manager.get_by_text("Keep this study’s methods for your group").click()
    manager.get_by_label("Name of the method").fill("Polar")
    manager.get_by_role("button", name="Keep the methods").click()
    expect(manager.locator(".messages")).to_have_text("The group has 7 new methods.")


def deposit(page):
    page.get_by_role("link", name="New submission").first.click()
    page.get_by_role("button", name="Start the draft").click()
    url = page.url.removeprefix(page.url.partition("/submissions/")[0])
    page.get_by_role("link", name="Describe it step by step").click()
    page.locator("input[value='LC-MS']").check()
    go_on(page, "Description")
    page.get_by_label("Title").fill("Leaves of dry tomatoes")
    page.get_by_role("textbox", name="Description").fill(DESCRIPTION)
    page.get_by_label("untargeted metabolite profiling").check()
    page.get_by_label("genotype design").check()
    go_on(page, "People and publications")
    page.get_by_label("Affiliation").fill("Example Institute")
    go_on(page, "Protocols")
    for box in page.get_by_role("checkbox", name="Polar").all():
        box.check()
    page.get_by_role("button", name="Copy into this study").click()
    expect(page.get_by_label("What was done").last).to_have_value(METHOD)
    assert_accessible(page)
    go_on(page, "Factors")
    journeys.upload_files(page, url, {name.rpartition("/")[2]: data for name, data in Study().data.items()})
    journeys.wait_for_report(page, url)
    page.goto(f"{url}study/samples/")
    page.get_by_role("button", name="Fill in its parameters").click()
    expect(page.locator(".messages")).to_contain_text("Copied")
    page.get_by_label("Organism", exact=True).fill("tomato")
    page.locator("form.study-step button.primary").click()
    expect(page.locator(".messages")).to_contain_text("The table has 6 rows")
    journeys.wait_for_report(page, url)
    journeys.submit(page, url)
    return url


@pytest.mark.slow
def test_a_manager_releases_what_a_member_has_left(new_page, site, datacite):
    manager, member, admin = (
        journeys.signed_in_page(new_page, site, role) for role in ("researcher", "researcher", "admin")
    )
    start_the_lab(manager, member)
    url = deposit(member)
    journeys.decide(admin, url)

    admin.goto("/admin/users/")
    admin.get_by_role("row").filter(has_text=member.account.email).get_by_label("Can sign in").uncheck()
    admin.get_by_role("button", name=f"Save {member.account.email}").click()
    expect(admin.get_by_role("link", name="Leaves of dry tomatoes")).to_be_visible()
    admin.get_by_role("button", name="Deactivate the account").click()
    expect(admin.locator(".messages")).to_contain_text("can no longer sign in")

    manager.goto("/submissions/")
    manager.get_by_role("link", name="Example Core").click()
    expect(manager.locator(".submission-row")).to_contain_text("with the DOI 10.5072/mtbp1")
    manager.get_by_role("link", name="Release").click()
    manager.get_by_role("button", name="Make it public now").click()
    manager.get_by_role("link", name="Funding and papers").click()
    manager.get_by_label("DOI of the paper").fill("https://doi.org/10.1234/paper")
    manager.get_by_role("button", name="Add the publication").click()
    wait_until(lambda: "10.1234/paper" in str(datacite.dois.get("10.5072/mtbp1")), "the paper at DataCite")
    assert datacite.states == {"10.5072/mtbp1": "findable", "10.5072/mtbp1.1": "findable"}
    wait_until(lambda: site.api().get("/public/MTBP1").json()["doi"], "the DOI")

    visitor = new_page(user_agent=FIREFOX)
    visitor.goto("/records/MTBP1")
    expect(visitor.locator(".citation")).to_contain_text("https://doi.org/10.5072/mtbp1.1")
    expect(visitor.get_by_role("link", name="10.1234/paper")).to_be_visible()
    wait_until(lambda: site.api().get("/public/MTBP1/usage").json()["count"], "the count")
    manager.goto("/groups/1/usage/")
    with manager.expect_download() as download:
        manager.get_by_role("button", name="Download the yearly table").click()
    (row,) = csv.DictReader(download.value.path().read_text().splitlines(), delimiter="\t")
    assert [row[name] for name in ("doi", "publications", "views")] == ["10.5072/mtbp1", "10.1234/paper", "1"]
