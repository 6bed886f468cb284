"""A first-time user describes a study in the browser, with no sheet and no manual."""

import re

import pytest
from playwright.sync_api import expect

from tests.support.chromium import journeys
from tests.support.chromium.browser import assert_accessible, sign_in
from tests.support.files.studies import md5, mzml, write_files
from tests.support.in_process.steps import DESCRIPTION, METHOD
from validators.tables.write import load_rows


def go_on(page, heading):
    page.locator(".step-bar").get_by_text("Continue").click()
    expect(page.get_by_role("heading", name=heading, exact=True, level=2)).to_be_visible()
    page.wait_for_load_state()


def saved(page):
    expect(page.locator(".step-bar [role=status]")).to_have_text("Saved")


def open_step(page, address):
    page.goto(address)
    return page


@pytest.fixture
def look_at(request):
    """axe takes longer than the journey itself, so it runs with the slow tests."""
    return assert_accessible if request.config.getoption("--slow") else lambda page: None


@pytest.mark.slow
def test_twenty_four_mzml_files_become_a_submitted_study(new_page, site, tmp_path, look_at):
    names = [f"{group}_{number:02}" for group in ("control", "drought") for number in range(1, 13)]
    runs = {f"raw/{name}.mzML": mzml(name) for name in names}
    write_files(runs, tmp_path)
    page = journeys.signed_in_page(new_page, site)
    url = journeys.start_submission(page)
    page.locator("#next-step").get_by_role("link", name="Continue").click()
    page.wait_for_url("**/type/")
    page.get_by_role("radio", name=re.compile("^LC-MS")).check()
    look_at(page)

    go_on(page, "Description")
    expect(page.locator("#tasks")).to_contain_text("Title, Description, Kind of study and 1 more")
    page.get_by_label("Title").fill("Tomato leaves under drought")
    page.get_by_role("textbox", name="Description").fill(DESCRIPTION)
    page.get_by_label("untargeted metabolite profiling").check()
    page.get_by_label("stimulus or stress design").check()
    expect(page.locator("#tasks")).to_contain_text("Nothing is missing")
    look_at(page)

    go_on(page, "People and publications")
    expect(page.get_by_label("E-mail")).to_have_value(page.account.email)
    page.get_by_label("Affiliation").fill("Example Institute")
    page.get_by_role("button", name="Add a publication").click()
    page.get_by_label("DOI").fill("10.1000/xyz123")
    look_at(page)

    go_on(page, "Protocols")
    expect(page.locator(".member h3")).to_have_count(6)
    for box in page.get_by_label("What was done").all():
        box.fill(METHOD)
    look_at(page)

    go_on(page, "Factors")
    page.get_by_label("Name").fill("watering")
    look_at(page)

    go_on(page, "Samples")
    page.get_by_label("Organism").fill("tomato")
    page.get_by_label("Tissue or material").fill("leaf")
    journeys.choose_files(page, tmp_path / "raw")
    expect(page.get_by_role("heading", name="24 runs found")).to_be_visible()
    expect(page.get_by_label("Values of watering").locator(":checked")).to_have_text("control, drought")
    look_at(page)
    page.get_by_role("button", name="Make the sample table").click()
    expect(page.locator('[data-cell="B2"]')).to_have_text("Solanum lycopersicum")
    expect(page.locator("#tasks")).to_contain_text("Nothing is missing")
    look_at(page)

    go_on(page, "Metabolites optional")
    look_at(page)
    go_on(page, "Files")
    page.get_by_role("link", name="Go on to submit").click()
    page.get_by_role("button", name="Submit for review").click()
    expect(page.locator(".messages")).to_have_text("Submitted for review.")

    api, path = site.api(page.account), url.rstrip("/")
    report = api.get(f"{path}/report").json()
    assert (report["counts"]["error"], report["counts"]["warning"]) == (0, 0)
    assert report["summary"] == {"samples": 24, "assays": 24, "data_files": 24, "metabolites": 0}
    assert api.get(path).json()["title"] == "Tomato leaves under drought"
    headings, *rows = load_rows(api.get(f"{path}/files/study.sdrf.txt").content)
    wanted = ("Raw Data File", "Comment[Raw Data File md5]", "Factor Value[watering]")
    assert [[row[headings.index(heading)] for heading in wanted] for row in rows] == [
        [name, md5(data), name[4:11]] for name, data in runs.items()
    ]


@pytest.mark.slow
def test_answers_survive_a_link_a_lost_connection_and_a_second_editor(new_page, site):
    first = journeys.signed_in_page(new_page, site)
    address = f"{journeys.start_submission(first)}study/description/"
    open_step(first, address).get_by_label("Title").fill("Typed, then left at once")
    first.get_by_role("link", name="Factors").click()
    first.wait_for_url("**/factors/")
    expect(open_step(first, address).get_by_label("Title")).to_have_value("Typed, then left at once")

    first.route("**/description/", lambda route: route.abort())
    first.get_by_label("BioProject").fill("PRJ 1")
    expect(first.locator(".step-bar")).to_contain_text("Not saved")
    first.unroute("**/description/")
    expect(first.get_by_text("“PRJ 1” is not a valid")).to_be_visible()

    second = open_step(sign_in(new_page(), first.account), address)
    first.get_by_label("Title").fill("The first's")
    saved(first)
    second.get_by_label("Title").fill("The second's")
    expect(second.locator("#clashes tbody")).to_have_text(re.compile(r"Title\s+The first's\s+The second's"))
    assert_accessible(second)
    second.get_by_role("button", name="Keep mine").click()
    expect(second.locator(".messages")).to_have_text("Saved.")

    first.get_by_label("Title").fill("The first's, again")
    first.get_by_role("link", name="Keep theirs").click()
    expect(first.get_by_label("Title")).to_have_value("The second's")


@pytest.mark.slow
def test_samples_and_metabolites_are_typed_with_suggestions(new_page, site):
    page = journeys.signed_in_page(new_page, site)
    url = journeys.start_submission(page)
    open_step(page, f"{url}study/type/").get_by_role("radio", name=re.compile("^GC-MS")).check()
    saved(page)
    open_step(page, f"{url}study/factors/").get_by_label("Name").fill("diet")
    go_on(page, "Samples")
    page.get_by_text("Type the samples’ names instead").click()
    page.get_by_label("Sample names").fill("liver_1\nliver_2")
    page.get_by_label("Organism").fill("human")
    page.get_by_text("Instruments and their settings").click()
    assert_accessible(page)
    page.get_by_role("button", name="Make the sample table").click()

    page.locator('[data-cell="B3"]').click()
    page.keyboard.type("mouse")
    page.get_by_role("option", name="Mus musculus").click()
    expect(page.locator('[data-cell="C3"]')).to_have_text("10090")
    expect(page.locator(".sheet-status")).to_have_text("All changes saved")
    page.get_by_role("link", name="The values of Factor Value[diet]").click()
    expect(page.locator(".sheet-place")).to_contain_text("Factor Value[diet]")
    assert_accessible(page)

    page.get_by_role("link", name="Metabolites").click()
    page.wait_for_url("**/metabolites/")
    assert_accessible(page)
    page.get_by_role("button", name="Start a MAF").click()
    page.locator('[data-cell="B2"]').click()
    page.keyboard.type("C4H9Qq\n")
    expect(page.locator('[data-cell="B2"]')).to_have_attribute("data-severity", "warning")
    assert_accessible(page)
