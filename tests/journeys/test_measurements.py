"""Peak tables and MS_targeted matrices, from the upload to the public page."""

import re

import pytest
from playwright.sync_api import expect

from tests.support.chromium import journeys
from tests.support.chromium.browser import assert_accessible
from tests.support.chromium.grid import cell, choose, enter, paste, press, saved
from tests.support.in_process.portal import example_files
from tests.support.servers.processes import wait_until


@pytest.fixture
def owner(new_page, site):
    return journeys.signed_in_page(new_page, site, permissions=["clipboard-write"])


def publish(owner, url, new_page, site):
    """Returns the public page, as a visitor without an account sees it."""
    expect(journeys.wait_for_report(owner, url)).to_contain_text("No errors")
    journeys.submit(owner, url)
    journeys.decide(journeys.signed_in_page(new_page, site, "curator"), url)
    visitor = new_page()
    visitor.goto(f"/records/{journeys.release(owner, url)}")
    return visitor


def show(page, view):
    tab = page.get_by_role("navigation", name="Views").get_by_role("link", name=view)
    tab.click()
    expect(tab).to_have_attribute("aria-current", "page")
    page.wait_for_load_state()


def runs(pattern):
    return {name: data for name, data in example_files("peak-tables").items() if re.match(pattern, name)}


@pytest.mark.slow
def test_peak_tables_go_from_upload_to_public(owner, new_page, site):
    url = journeys.start_submission(owner, "peak-tables", "Leaves under drought")
    journeys.upload_files(owner, url, runs(".*_01_"))
    expect(owner.locator("#grouping")).to_contain_text("4 runs of 2 biological samples")
    expect(cell(owner, "B5")).to_have_text("drought_01")
    cell(owner, "D2").click()
    owner.keyboard.type("arabid")
    press(owner, "ArrowDown", "Enter", "ArrowUp", "Control+Shift+ArrowDown", "Control+d")
    expect(cell(owner, "E5")).to_have_text("3702")
    cell(owner, "F2").click()
    paste(owner, "leaf\twatered\r\n\t\r\nleaf\tdrought\r\n")
    saved(owner)
    cell(owner, "F3").click()
    owner.get_by_role("button", name="Fix all 4 like this").click()
    choose(owner, "Columns", "Add a column")
    owner.keyboard.type("Batch\n7\n")
    saved(owner)
    expect(owner.locator("[data-part=counts]")).to_be_empty()
    owner.get_by_role("button", name="Confirm the grouping").click()
    expect(owner.locator("#grouping")).to_have_text("4 runs of 2 biological samples.")

    owner.goto(f"{url}replicates/")
    saved(owner)
    assert_accessible(owner)
    owner.get_by_role("textbox", name="Instrument").fill("Example GC-MS 1000")
    owner.get_by_role("textbox", name="Method").fill("Electron ionisation at 70 eV.")
    owner.get_by_role("button", name="Save and continue").click()
    owner.wait_for_url("**/report/**")

    visitor = publish(owner, url, new_page, site)
    expect(visitor.locator("#measurements")).to_contain_text("Example GC-MS 1000")
    expect(visitor.locator(".chromatogram .peak")).to_have_count(15)
    assert_accessible(visitor)
    show(visitor, "Merged matrix")
    first = visitor.get_by_role("row", name="Lactic acid").get_by_role("cell")
    assert first.all_text_contents()[2:6] == ["280551", "312622", "296586", "7.6"]
    show(visitor, "Replicates")
    expect(visitor.get_by_role("row", name="control_01_a").get_by_role("cell")).to_have_text(
        ["control_01", "a", "Arabidopsis thaliana", "3702", "leaf", "watered", "7"]
    )


@pytest.mark.slow
def test_what_is_typed_while_files_arrive_stays_with_its_run(owner):
    url = journeys.start_submission(owner, "peak-tables", "Leaves under drought")
    journeys.upload_files(owner, url, runs("drought_01_a"))
    expect(cell(owner, "B2")).to_have_text("drought_01_a")
    cell(owner, "F2").click()
    owner.keyboard.type("ro")
    journeys.choose_files(owner, runs("control_01|drought_01_b"))
    wait_until(
        lambda: len(owner.request.get(f"/api/v1{url}replicates").json()["items"]) == 4, "the other tables"
    )
    press(owner, *"ot", "Tab", *"dry", "Tab")
    expect(cell(owner, "B4")).to_have_text("drought_01")
    saved(owner)
    cell(owner, "A2").click()
    paste(owner, "control_01_b.txt\tplant\t2\nother\tx\ty")
    expect(owner.get_by_text("no row here is named “other”")).to_be_visible()
    enter(owner, "A2", "renamed")
    saved(owner)
    rows = owner.request.get(f"/api/v1{url}replicates").json()["items"]
    assert [(row["name"], row["sample"], row["tissue"], row["treatment"]) for row in rows] == [
        ("control_01_a", "control_01", "", ""),
        ("control_01_b", "plant", "", ""),
        ("drought_01_a", "drought_01", "root", "dry"),
        ("drought_01_b", "drought_01", "", ""),
    ]


@pytest.mark.slow
def test_matrices_go_from_upload_to_public_and_become_a_study(owner, new_page, site):
    url = journeys.start_submission(owner, "ms-targeted", "Serum after fasting")
    journeys.upload_files(owner, url, example_files("ms-targeted"))
    owner.goto(f"{url}experiment/")
    owner.get_by_label("Organism").fill("Homo sapiens")
    owner.get_by_label("Instrument").fill("Example LC-MS 2000")
    owner.get_by_role("button", name="Save and continue").click()
    owner.wait_for_url(re.compile("/(report|files)/"))

    visitor = publish(owner, url, new_page, site)
    expect(visitor.locator("#measurements")).to_contain_text("NCBI Taxonomy 9606")
    expect(visitor.get_by_role("img", name="in 12 samples")).to_be_visible()
    assert_accessible(visitor)
    show(visitor, "Levels and missing values")
    expect(visitor.get_by_role("rowheader", name="Missing in the sample")).to_be_visible()
    with visitor.expect_download() as download:
        visitor.get_by_role("link", name="Folder for MS_targeted").click()
    assert download.value.suggested_filename.endswith(".ms-targeted.zip")

    owner.goto(f"{url}convert/")
    owner.get_by_role("button", name="Make the draft study").click()
    expect(owner.locator(".messages")).to_contain_text("This is the new draft study.")
    study = re.search("/submissions/[^/]+/", owner.url)[0]
    assert study != url
    expect(journeys.wait_for_report(owner, study)).to_contain_text("Experimental Design")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("kind", "pages"),
    [
        ("peak-tables", "files/ replicates/ peaks matrix heat-map replicates"),
        ("ms-targeted", "experiment/ convert/ heat-map levels metabolites samples"),
    ],
)
def test_every_page_is_accessible_and_fits_a_phone(new_page, site, kind, pages):
    phone = {"viewport": {"width": 375, "height": 700}, "color_scheme": "dark"}
    page = journeys.signed_in_page(new_page, site, **phone)
    url = journeys.start_submission(page, kind, "An example")
    journeys.upload_files(page, url, example_files(kind))
    journeys.wait_for_report(page, url)
    for name in pages.split():
        page.goto(url + (name if name.endswith("/") else f"preview/?view={name}"))
        if page.locator(".sheet").count():
            saved(page)
        assert page.evaluate("document.documentElement.scrollWidth") <= 375, name
        assert_accessible(page)
