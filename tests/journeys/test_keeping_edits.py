"""Edits, uploads and comments together, in the browser."""

import io

import pytest
from openpyxl import load_workbook
from playwright.sync_api import expect

from tests.support.chromium import journeys
from tests.support.chromium.browser import assert_accessible, sign_in
from tests.support.chromium.grid import Draft, cell, enter, paste, press, saved
from tests.support.files.studies import RAW, RAW_MD5, Study, md5, mzml, zipped
from tests.support.servers import api as remote

pytestmark = pytest.mark.slow

CLIPBOARD = ["clipboard-read", "clipboard-write"]
SAMPLES = [row[Study().index("Sample Name")] for row in Study().sdrf[1:]]


@pytest.fixture
def draft(site):
    return Draft(site, Study().files())


@pytest.fixture
def tab(draft, new_page):
    return sign_in(new_page(permissions=CLIPBOARD), draft.account)


def column(rows, heading):
    return [row[rows[0].index(heading)] for row in rows[1:]]


def test_edits_outlast_the_same_zip_and_come_back_with_a_click_after_another(site, new_page):
    files = {"study.zip": zipped(Study().files())}
    draft = Draft(site, files)
    tab = draft.open(sign_in(new_page(), draft.account), "sdrf")
    enter(tab, "E2", "7 weeks")
    enter(tab, "D3", "root")
    saved(tab)
    edited = draft.rows("sdrf")

    journeys.upload_files(tab, draft.url, files)
    expect(journeys.wait_for_report(tab, draft.url)).not_to_contain_text("set aside")
    assert draft.rows("sdrf") == edited

    newer = Study().set_cell(3, "Characteristics[tissue]", "stem")
    journeys.upload_files(tab, draft.url, {"study.zip": zipped(newer.files())})
    expect(tab.locator("#table-notices")).to_contain_text("replaced study.sdrf.txt, and set aside 2 edits")
    assert_accessible(tab)
    tab.get_by_role("link", name="See the edits").click()
    expect(tab.locator("tbody tr").last).to_contain_text("Changed too stem")
    assert_accessible(tab)
    tab.get_by_role("button", name="Apply the edits again").click()
    expect(tab.locator(".messages")).to_contain_text("1 edit")
    assert draft.rows("sdrf") == newer.set_cell(2, "Characteristics[age]", "7 weeks").sdrf

    draft.open(tab, "sdrf").get_by_role("link", name="History").click()
    tab.get_by_text("It set aside 2 edits").click()
    assert_accessible(tab)
    tab.locator("li", has_text="set D3 to “root”").get_by_role("button", name="Restore").click()
    expect(tab.locator(".messages")).to_contain_text("Restored revision 2")
    assert draft.rows("sdrf") == edited


def test_an_edited_workbook_downloads_with_its_edits_and_two_sets_are_told_apart(site, new_page):
    draft = Draft(site, Study().files(workbook=True))
    tab = draft.open(sign_in(new_page(), draft.account), "sdrf")
    enter(tab, "E2", "7 weeks")
    saved(tab)
    tab.goto(f"{draft.url}files/")

    def age_behind(link):
        with tab.expect_download() as download:
            tab.get_by_role("link", name=link, exact=True).click()
        return load_workbook(io.BytesIO(download.value.path().read_bytes()))["MB_Assay_SDRF"]["E2"].value

    assert (age_behind("Download study.xlsx"), age_behind("As uploaded")) == ("7 weeks", "6 weeks")

    other = Study().set_field("Study Title", "Another title").set_cell(4, "Characteristics[age]", "1 day")
    journeys.choose_files(tab, {"newer.xlsx": other.files(workbook=True)["study.xlsx"]})
    expect(tab.locator("#table-notices li")).to_have_count(2)
    expect(tab.locator("#table-notices li", has_text="newer.xlsx")).to_contain_text("In use")
    expect(tab.locator("#table-notices li", has_text="study.xlsx")).to_contain_text("Edited")
    assert_accessible(tab)


def test_a_file_goes_into_the_folder_in_view_or_replaces_the_one_whose_button_is_pressed(draft, tab):
    before, new = draft.sums(), {name: mzml(f"{name} again") for name in SAMPLES[:2]}
    tab.goto(f"{draft.url}files/?folder=raw")
    journeys.choose_files(tab, {"watered_1.mzML": new["watered_1"]})
    with tab.expect_file_chooser() as chooser:
        tab.get_by_role("button", name="Replace raw/watered_2.mzML").click()
    chooser.value.set_files({"name": "final.mzML", "mimeType": "", "buffer": new["watered_2"]})
    for data in new.values():
        expect(tab.locator("#tree")).to_contain_text(md5(data))
    assert_accessible(tab)
    assert draft.sums() == before | {f"raw/{name}.mzML": md5(data) for name, data in new.items()}

    report = journeys.wait_for_report(tab, draft.url)
    expect(report).to_contain_text("2 errors")
    assert_accessible(tab)
    report.get_by_role("button", name="Fix both").click()
    expect(report).to_contain_text("No errors")
    assert column(draft.rows("sdrf"), RAW_MD5)[:2] == list(map(md5, new.values()))

    tab.goto(f"{draft.url}files/about/?path=raw/watered_1.mzML")
    tab.get_by_text("Rename or move").click()
    tab.get_by_role("textbox").fill("other/")
    press(tab, "Enter")
    expect(tab.locator(".messages")).to_contain_text("other/watered_1.mzML")
    assert remote.report(draft.api, draft.id)["valid"]
    assert column(draft.rows("sdrf"), RAW)[0] == "other/watered_1.mzML"


def test_attributes_are_added_and_pasted_without_overwriting_the_table_s_structure(draft, tab):
    before = draft.open(tab, "sdrf") and draft.rows("sdrf")
    tab.get_by_role("button", name="Add an attribute").click()
    tab.keyboard.type("genotype")
    assert_accessible(tab)
    press(tab, "Enter")
    expect(tab.get_by_role("dialog")).to_have_count(0)
    expect(cell(tab, "G1")).to_have_text("Characteristics[genotype]")
    tab.keyboard.type("wild type\n")

    cell(tab, "G1").click()
    lines = [f"{name}\tpot {name}\t{len(name)}" for name in reversed(SAMPLES)]
    paste(tab, "\n".join(["Sample\tpot\theight", *lines]))
    expect(tab.get_by_text("Added 2 attributes, matched by name.")).to_be_visible()

    cell(tab, "I2").click()
    paste(tab, "1\t2\t3\n4\t5\t6")
    expect(tab.get_by_role("dialog")).to_contain_text("Protocol REF, Sample Name")
    assert_accessible(tab)
    tab.get_by_role("button", name="Cancel").click()
    saved(tab)

    rows = draft.rows("sdrf")
    assert column(rows, "Characteristics[pot]") == [f"pot {name}" for name in SAMPLES]
    assert column(rows, "Characteristics[genotype]")[:2] == ["wild type", ""]
    assert [row[:6] + row[9:] for row in rows] == before
    assert remote.report(draft.api, draft.id)["valid"]


def test_the_cursor_and_a_comment_follow_their_cell_when_another_tab_moves_it(draft, tab, site, new_page):
    curator = journeys.signed_in_page(new_page, site, "curator")
    cell(draft.open(curator, "sdrf"), "E4").click()
    curator.get_by_role("link", name="Comment on").click()
    curator.get_by_label("New comment").fill("Was this plant as old?")
    curator.get_by_role("button", name="Add the comment").click()
    expect(curator.locator(".thread h3")).to_contain_text("row 4, Characteristics[age]")

    cell(draft.open(tab, "sdrf"), "E4").click()
    moves = [{"op": "delete-rows", "at": 2}, {"op": "insert-columns", "at": 2, "count": 2}]
    assert draft.api.patch(draft.tables["sdrf"], json={"revision": 0, "edits": moves}).is_success
    expect(tab.locator("[data-part=address]")).to_have_text("G3")
    tab.keyboard.type("7 weeks\n")
    saved(tab)
    rows = draft.rows("sdrf")
    assert (
        dict(zip(column(rows, "Sample Name"), column(rows, "Characteristics[age]"), strict=True))[SAMPLES[2]]
        == "7 weeks"
    )
    curator.reload()
    expect(curator.locator(".thread h3")).to_contain_text("row 3, Characteristics[age]")


def test_a_note_for_staff_is_kept_whole_and_can_be_removed(draft, site, new_page):
    remote.act(draft.api, draft.id, "submit")
    curator = journeys.signed_in_page(new_page, site, "curator")
    curator.goto(f"{draft.url}review/")
    curator.get_by_label("New comment").fill("This lab is careless.")
    curator.get_by_label("Note for staff only").check()
    for leave in (curator.get_by_role("button", name="Assign").click, curator.reload):
        with curator.expect_navigation():
            leave()
        expect(curator.get_by_label("New comment")).to_have_value("This lab is careless.")
        expect(curator.get_by_label("Note for staff only")).to_be_checked()
    curator.get_by_role("button", name="Add the comment").click()
    expect(curator.locator(".thread")).to_contain_text("careless")
    expect(curator.get_by_label("New comment")).to_be_empty()
    assert_accessible(curator)
    assert "careless" not in draft.api.get(f"{draft.url}comments").text
    curator.locator(".thread").get_by_role("button", name="Remove").click()
    expect(curator.locator(".thread")).to_have_count(0)
