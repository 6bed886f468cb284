"""A project's folder becomes a submitted study, and no cell of a table is typed."""

import re
import shutil
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect

from tests.support.chromium import journeys
from tests.support.chromium.browser import assert_accessible
from tests.support.environment import ROOT
from tests.support.in_process.steps import DESCRIPTION, METHOD

FOLDERS = {
    "example": (
        ("examples/project", "examples/study/raw"),
        {"samples": 6, "assays": 6, "data_files": 8, "metabolites": 6},
    ),
    "faahKO": (
        ("pipelines/table/xcms-in-three-files", "pipelines/runs/faahKO/cdf"),
        {"samples": 12, "assays": 12, "data_files": 15, "metabolites": 205},
    ),
}


def go_on(page, heading):
    page.locator(".step-bar").get_by_text("Continue").click()
    expect(page.get_by_role("heading", name=heading, exact=True, level=2)).to_be_visible()
    page.wait_for_load_state()


@pytest.mark.slow
@pytest.mark.parametrize("name", FOLDERS)
def test_a_dropped_folder_becomes_a_submitted_study(name, new_page, site, tmp_path, request):
    (tables, raw), summary = FOLDERS[name]
    top, folder = ROOT if name == "example" else request.getfixturevalue("shared"), tmp_path / "My project"
    shutil.copytree(top / tables, folder)
    shutil.copytree(top / raw, folder / "raw")
    page = journeys.signed_in_page(new_page, site)
    page.goto("/submissions/new/")
    assert_accessible(page)
    journeys.choose_files(page, folder)

    expect(page.get_by_role("heading", name="What was recognised")).to_be_visible()
    url = re.match("/submissions/[^/]+/", urlsplit(page.url).path)[0]
    expect(page.locator(".stat", has_text="With a raw file")).to_contain_text(str(summary["assays"]))
    assert_accessible(page)
    if name == "faahKO":
        page.get_by_label("Organism", exact=True).fill("mouse")
    page.get_by_role("button", name="Import", exact=True).click()
    expect(page.get_by_role("heading", name=re.compile("^Imported on"))).to_be_visible()
    assert_accessible(page)

    page.locator("#next-step").get_by_role("link", name="Continue").click()
    page.get_by_label("Title").fill("Metabolites of two groups")
    page.get_by_role("textbox", name="Description").fill(DESCRIPTION)
    page.get_by_label("untargeted metabolite profiling").check()
    page.get_by_label("genotype design").check()
    go_on(page, "People and publications")
    page.get_by_label("Affiliation").fill("Example Institute")
    go_on(page, "Protocols")
    for box in page.get_by_label("What was done").all():
        box.fill(METHOD)
    go_on(page, "Factors")
    page.locator("#frame-steps").get_by_role("link", name="Submit").click()
    page.get_by_role("button", name="Submit for review").click()
    expect(page.locator(".messages")).to_have_text("Submitted for review.")

    report = site.api(page.account).get(f"{url.rstrip('/')}/report").json()
    assert (report["counts"]["error"], report["summary"]) == (0, summary)
