"""The grid, as someone used to spreadsheets would try it."""

import pytest
from openpyxl.utils import get_column_letter
from playwright.sync_api import expect

from tests.support.chromium.browser import assert_accessible, sign_in
from tests.support.chromium.grid import Draft, cell, choose, enter, paste, press, saved
from tests.support.in_process.portal import example_files
from validators.report import KEPT_PER_RULE
from validators.tables.write import write_tsv


@pytest.fixture
def draft(site):
    return Draft(site, {"study.maf.txt": example_files("study")["study.maf.txt"]})


@pytest.fixture
def grid(draft, new_page):
    return draft.open(sign_in(new_page(permissions=["clipboard-read", "clipboard-write"]), draft.account))


def test_typing_pasting_filling_and_undoing(draft, grid):
    original = draft.rows()
    enter(grid, "A2", "<b>x</b>")
    expect(cell(grid, "A2")).to_have_text("<b>x</b>")
    paste(grid, 'S09\t"two\nlines"\r\nb\t5" tube\r\n')
    expect(cell(grid, "B4")).to_have_text('5" tube')
    press(grid, "Control+c")
    assert grid.evaluate("navigator.clipboard.readText()") == 'S09\t"two\nlines"\nb\t5" tube'
    press(grid, "ArrowLeft", "Shift+ArrowDown", "Shift+ArrowDown")
    choose(grid, "Fill", "Fill a series")
    press(grid, "Tab", "ArrowDown", "Control+d")
    choose(grid, "Columns", "Insert to the left")
    grid.keyboard.type("note")
    press(grid, "Enter")
    choose(grid, "Rows", "Delete selected rows")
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


@pytest.mark.slow
def test_the_keyboard_moves_as_in_a_spreadsheet(draft, grid):
    def after(*keys):
        press(grid, *keys)
        return grid.locator("[data-part=address]").text_content()

    rows = draft.rows()
    cell(grid, "A2").click()
    assert after("ArrowRight", "ArrowDown") == "B3"
    press(grid, "Shift+ArrowRight")
    expect(grid.locator(".sheet-cell.active")).to_have_attribute("data-cell", "B3")
    expect(grid.get_by_role("gridcell", selected=True)).to_have_count(2)
    assert after("Control+ArrowDown") == "B6", "the last formula"
    assert after("Home", "ArrowLeft") == "A6"
    assert after("Control+Home") == "A1"
    assert after("Control+End") == f"{get_column_letter(len(rows[0]))}{len(rows)}"
    assert after("Control+Home", "ArrowDown", "Tab", "Tab", "Shift+Tab") == "B2"
    assert after("ArrowDown", "x", "Tab", "y", "Enter") == "B4", "Enter goes back to where the tabs began"
    assert after("z", "Escape") == "B4"
    press(grid, "ArrowUp", "F2", "ArrowLeft")
    paste(grid, "w\r\n")
    assert after("Enter") == "B4"
    choose(grid, "Rows", "Insert above")
    grid.keyboard.type("new")
    assert after("Enter") == "B5"
    choose(grid, "Columns", "Delete selected columns")
    press(grid, "Control+z")
    saved(grid)
    assert (draft.rows()[2][1:3], draft.rows()[3]) == (["wx", "y"], ["", "new"])
    press(grid, "Control+f")
    grid.keyboard.type("WX")
    assert after("Enter", "Escape") == "B3"
    press(grid, "Escape", "Shift+Tab")
    expect(grid.get_by_label("B3")).not_to_be_focused()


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
def test_a_merge_spares_the_cell_that_is_being_typed_and_follows_its_row(draft, grid):
    saved(grid)
    before = draft.rows()
    grid.context.set_offline(True)
    enter(grid, "B2", "first")
    grid.keyboard.type("sec")
    theirs = [{"op": "insert-rows", "at": 2}, {"op": "set", "cells": [[2, 1, "theirs"]]}]
    assert draft.api.patch(draft.tables["maf"], json={"revision": 0, "edits": theirs}).is_success
    with grid.expect_response(lambda answer: answer.url.endswith("/cells") and answer.ok):
        grid.context.set_offline(False)
        grid.evaluate("document.dispatchEvent(new Event('visibilitychange'))")
    grid.keyboard.type("ond\nthird\n")
    saved(grid)
    assert [row[:2] for row in draft.rows()[1:5]] == [
        ["theirs"],
        *([row[0], text] for row, text in zip(before[1:], ("first", "second", "third"), strict=False)),
    ]


@pytest.mark.slow
def test_two_people_see_each_others_edits(draft, grid, new_page):
    other = draft.open(sign_in(new_page(), draft.account))
    enter(grid, "B2", "one")
    enter(other, "B3", "two")
    for page in (grid, other):
        expect(cell(page, "B2")).to_have_text("one")
        expect(cell(page, "B3")).to_have_text("two")
        saved(page)
    assert [row[1] for row in draft.rows()[1:3]] == ["one", "two"]


@pytest.mark.slow
def test_nobody_but_authors_and_staff_opens_a_table(draft, site, new_page):
    visitor, stranger = new_page(), sign_in(new_page(), site.add_user())
    visitor.goto(f"{draft.tables['maf']}/")
    assert "/accounts/login/" in visitor.url
    for part in ("", "cells", "cells/findings", "cells/fixes", "download.tsv"):
        assert stranger.goto(f"{draft.tables['maf']}/{part}").status == 404


@pytest.mark.slow
def test_one_click_fixes_more_cells_than_a_report_lists(site, page):
    rows = [["metabolite_identification", "reliability"]]
    rows += [[f"m{row}", f"level {row % 2 + 1}"] for row in range(KEPT_PER_RULE + 200)]
    draft = Draft(site, {"large.maf.txt": write_tsv(rows)})
    draft.open(sign_in(page, draft.account), query="?row=2&column=2")
    expect(page.locator("[data-part=counts]")).to_contain_text("warnings or more")
    page.get_by_role("button", name="Change to “MSI:1”").click()
    saved(page)
    assert [row[1] for row in draft.rows()[1:4]] == ["MSI:1", "level 2", "level 1"]
    press(page, "ArrowDown")
    page.get_by_role("button", name="Fix all like this").click()
    expect(cell(page, "B3")).to_have_text("MSI:2")
    saved(page)
    assert [row[1] for row in draft.rows()[1:]] == ["MSI:1", "MSI:2"] * (len(rows) // 2)
    press(page, "Control+z")
    saved(page)
    assert draft.rows()[2:] == rows[2:]


@pytest.mark.slow
@pytest.mark.parametrize(("height", "width", "last"), [(10_000, 60, "BH10000"), (10, 4000, "EWV10")])
def test_a_large_table_draws_only_what_is_in_sight(site, page, height, width, last):
    rows = [["metabolite_identification", *(f"S{column}" for column in range(1, width))]]
    rows += [[f"m{row}", *map(str, range(1, width))] for row in range(1, height)]
    draft = Draft(site, {"large.maf.txt": write_tsv(rows)})
    draft.open(sign_in(page, draft.account))
    cell(page, "A2").click()
    press(page, "Control+End")
    page.keyboard.type("42")
    press(page, "Enter")
    expect(cell(page, last)).to_have_text("42")
    assert page.get_by_role("gridcell").count() < 1000
    saved(page)
    assert draft.rows()[-1][-1] == "42"
