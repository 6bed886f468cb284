"""Working a grid in Chromium. Cells are named as in a spreadsheet."""

from playwright.sync_api import expect


def cell(page, name):
    return page.locator(f'[data-cell="{name}"]')


def press(page, *keys):
    for key in keys:
        page.keyboard.press(key)


def enter(page, name, text):
    cell(page, name).click()
    page.keyboard.type(text)
    press(page, "Enter")


def paste(page, text):
    """The page needs the permission clipboard-write."""
    page.evaluate("text => navigator.clipboard.writeText(text)", text)
    press(page, "Control+v")


def choose(page, menu, command):
    page.locator(".sheet-toolbar").get_by_text(menu, exact=True).click()
    page.get_by_role("button", name=command).click()


def saved(page):
    """Wait until all edits are saved and their findings are shown."""
    expect(page.locator("[data-part=status]")).to_have_text("All changes saved")
