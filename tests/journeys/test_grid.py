"""The grid, as someone used to spreadsheets would try it."""

import pytest
from playwright.sync_api import expect

from tests.support import api as remote
from tests.support.browser import assert_accessible, sign_in
from tests.support.portal import example_files
from validators.tables.write import write_tsv


class Draft:
    def __init__(self, site, files):
        self.account = site.add_user("researcher")
        self.api = site.api(self.account)
        self.id = remote.create(self.api)
        remote.upload(self.api, self.id, files)
        tables = self.api.get(f"/submissions/{self.id}/tables").json()["items"]
        self.tables = {table["role"]: f"/submissions/{self.id}/tables/{table['id']}" for table in tables}

    def open(self, page, role="maf", query=""):
        page.goto(f"{self.tables[role]}/{query}")
        expect(cell(page, "A1")).to_be_attached()
        return page

    def rows(self, role="maf"):
        return self.api.get(f"{self.tables[role]}/rows", params={"limit": 10_000}).json()["items"]


@pytest.fixture
def draft(site):
    return Draft(site, example_files("study"))


@pytest.fixture
def grid(draft, new_page):
    return draft.open(sign_in(new_page(permissions=["clipboard-read", "clipboard-write"]), draft.account))


def cell(page, name):
    return page.locator(f'[data-cell="{name}"]')


def click(page, name, **options):
    cell(page, name).click(**options)


def press(page, *keys):
    for key in keys:
        page.keyboard.press(key)


def enter(page, name, text):
    click(page, name)
    page.keyboard.type(text)
    press(page, "Enter")


def saved(page):
    expect(page.locator("[data-part=status]")).to_have_text("All changes saved")


def test_typing_pasting_filling_and_undoing(draft, grid):
    original = draft.rows()
    enter(grid, "A2", "<b>x</b>")
    expect(cell(grid, "A2")).to_have_text("<b>x</b>")
    grid.evaluate("text => navigator.clipboard.writeText(text)", 'S09\t"two\nlines"\r\nb\t5" tube\r\n')
    press(grid, "Control+v")
    expect(cell(grid, "B4")).to_have_text('5" tube')
    press(grid, "Control+c")
    assert grid.evaluate("navigator.clipboard.readText()") == 'S09\t"two\nlines"\nb\t5" tube'
    press(grid, "ArrowLeft", "Shift+ArrowDown", "Shift+ArrowDown")
    grid.get_by_text("Fill", exact=True).click()
    grid.get_by_role("button", name="Fill a series").click()
    press(grid, "Tab", "ArrowDown", "Control+d")
    grid.get_by_text("Columns", exact=True).click()
    grid.get_by_role("button", name="Insert to the left").click()
    grid.keyboard.type("note")
    press(grid, "Enter")
    grid.get_by_text("Rows", exact=True).click()
    grid.get_by_role("button", name="Delete selected rows").click()
    saved(grid)
    edited = draft.rows()
    assert [row[:3] for row in edited[:3]] == [
        ["database_identifier", "note", "chemical_formula"],
        ["S09", "", "two\nlines"],
        ["S10", "", "two\nlines"],
    ]
    press(grid, *["Control+z"] * 7)
    saved(grid)
    assert draft.rows() == original
    press(grid, *["Control+y"] * 7)
    # Leaving at once loses nothing.
    grid.get_by_role("link", name="See the report").click()
    grid.wait_for_url("**/report*/**")
    assert draft.rows() == edited


def test_findings_fixes_and_suggestions(draft, grid, site, new_page):
    draft.open(grid, query="?row=2&column=16")
    grid.keyboard.type("level 2")
    press(grid, "Enter", "Control+d")
    expect(cell(grid, "P3")).to_have_attribute("data-severity", "warning")
    expect(grid.locator("[data-part=findings]")).to_contain_text("Write MSI:2.")
    assert_accessible(grid)
    grid.get_by_role("button", name="Fix all 2 like this").click()
    press(grid, "Home", *["ArrowRight"] * 8)
    grid.keyboard.type("m-h]")
    expect(grid.get_by_role("option").first).to_have_text("[M-H]-")
    press(grid, "ArrowDown", "Enter")
    saved(grid)
    assert [draft.rows()[2][column] for column in (8, 9, 15)] == ["[M-H]-", "-1", "MSI:2"]
    press(grid, "F8")
    expect(grid.locator("[data-part=findings]")).to_contain_text("The m/z fits [M+H]+")

    curator = draft.open(sign_in(new_page(), site.add_user("curator")))
    before = draft.rows()
    enter(curator, "B2", "x")
    press(curator, "Delete")
    expect(curator.locator("[data-part=status]")).to_have_text("Read-only")
    expect(cell(curator, "B2")).to_have_text(before[1][1])
    assert draft.rows() == before


def test_two_editors_never_overwrite_each_other_unasked(draft, grid):
    def meanwhile(name, text, *edits):
        """Type while offline, as someone else edits."""
        saved(grid)
        grid.context.set_offline(True)
        enter(grid, name, text)
        expect(grid.get_by_role("alert")).to_contain_text("not saved yet")
        revision = draft.api.get(draft.tables["maf"]).json()["revision"]
        assert draft.api.patch(draft.tables["maf"], json={"revision": revision, "edits": edits}).is_success
        grid.context.set_offline(False)
        grid.evaluate("document.dispatchEvent(new Event('visibilitychange'))")

    meanwhile("B3", "mine", {"op": "insert-rows", "at": 2}, {"op": "set", "cells": [[2, 1, "theirs"]]})
    saved(grid)
    assert (draft.rows()[1], draft.rows()[3][1]) == (["theirs"], "mine")

    meanwhile("A3", "mine too", {"op": "set", "cells": [[3, 1, "also theirs"], [3, 2, "kept"]]})
    expect(grid.get_by_role("dialog").locator("tbody td")).to_have_text(["A3", "also theirs", "mine too"])
    assert_accessible(grid)
    grid.get_by_role("button", name="Keep mine").click()
    saved(grid)
    assert draft.rows()[2][:2] == ["mine too", "kept"]

    meanwhile("B3", "lost column", {"op": "delete-columns", "at": 2})
    expect(grid.get_by_role("dialog")).to_contain_text("cannot be merged")
    grid.get_by_role("button", name="Keep theirs").click()
    expect(cell(grid, "B1")).to_have_text("smiles")
    assert "lost column" not in draft.rows()[2]


@pytest.mark.slow
@pytest.mark.parametrize(("height", "width", "last"), [(10_000, 60, "BH10000"), (10, 4000, "EWV10")])
def test_a_large_table_draws_only_what_is_in_sight(site, page, height, width, last):
    rows = [["metabolite_identification", *(f"S{column}" for column in range(1, width))]]
    rows += [[f"m{row}", *map(str, range(1, width))] for row in range(1, height)]
    draft = Draft(site, {"large.maf.txt": write_tsv(rows)})
    draft.open(sign_in(page, draft.account))
    click(page, "A2")
    press(page, "Control+End")
    page.keyboard.type("42")
    press(page, "Enter")
    expect(cell(page, last)).to_have_text("42")
    assert page.get_by_role("gridcell").count() < 1000
    saved(page)
    assert draft.rows()[-1][-1] == "42"
