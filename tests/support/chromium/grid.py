"""Working a grid in Chromium. Cells are named as in a spreadsheet."""

from playwright.sync_api import expect

from tests.support.servers import api as remote


class Draft:
    def __init__(self, site, files):
        self.account = site.add_user("researcher")
        self.api = site.api(self.account)
        self.id = remote.create(self.api)
        self.url = f"/submissions/{self.id}/"
        remote.upload(self.api, self.id, files)
        tables = self.api.get(f"/submissions/{self.id}/tables").json()["items"]
        self.tables = {table["role"]: f"/submissions/{self.id}/tables/{table['id']}" for table in tables}

    def open(self, page, role="maf", query=""):
        page.goto(f"{self.tables[role]}/{query}")
        expect(cell(page, "A1")).to_be_attached()
        return page

    def rows(self, role="maf"):
        return self.api.get(f"{self.tables[role]}/rows", params={"limit": 10_000}).json()["items"]

    def sums(self):
        return {file["path"]: file["md5"] for file in self.api.get(f"{self.url}files").json()["items"]}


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
