"""The steps of a submission's way through the site, taken in Chromium as a person takes them.

Each takes a signed-in page and `url`, the submission's address as `start_submission` returns it.
"""

import re
from pathlib import Path
from urllib.parse import urlsplit

from playwright.sync_api import expect

from tests.support.chromium.browser import sign_in

DECISIONS = {"accept": "Accepted.", "request-changes": "Sent back to the authors.", "reject": "Rejected."}


def signed_in_page(new_page, site, role="researcher", **options):
    """A page of a new account's, which is `page.account`. It says yes whenever it is asked to confirm."""
    page = new_page(**options)
    page.account = site.add_user(role)
    page.on("dialog", lambda dialog: dialog.accept())
    return sign_in(page, page.account)


def start_submission(page, kind="study", title=""):
    page.goto("/submissions/new/")
    page.locator(f"input[name=kind][value={kind}]").check()
    page.get_by_label("Title").fill(title)
    page.get_by_role("button", name="Start the draft").click()
    page.wait_for_url(re.compile("/submissions/[0-9a-f-]{36}/"))
    return re.match("/submissions/[^/]+/", urlsplit(page.url).path)[0]


def choose_files(page, files):
    """Hand the uploader on this page a folder, a list of paths, or bytes by name, and do not wait.

    Only a folder brings subfolders, and its own name is part of each path.
    """
    if isinstance(files, dict):
        files = [{"name": name, "mimeType": "", "buffer": data} for name, data in files.items()]
    is_folder = isinstance(files, Path) and files.is_dir()
    page.locator("#pick-folder" if is_folder else "#pick-files").set_input_files(files)


def upload_files(page, url, files):
    """Upload what `choose_files` takes, and wait until the server has all of it."""
    page.goto(f"{url}files/")
    choose_files(page, files)
    expect(page.locator("[data-part=headline]")).to_have_text(
        re.compile(r"^[\d,]+ files? uploaded [^/]*\)\.$")
    )


def wait_for_report(page, url):
    """Open the report, wait until it is that of the latest change, and return its locator."""
    page.goto(f"{url}report/")
    report = page.locator("#report[aria-busy=false]")
    expect(report).to_be_visible()
    return report


def submit(page, url, *, hold_until=None):
    page.goto(f"{url}submit/")
    if hold_until:
        page.get_by_label("Hold date").fill(str(hold_until))
    page.get_by_role("button", name="Submit for review").click()
    expect(page.locator(".messages")).to_have_text("Submitted for review.")


def decide(page, url, decision="accept", comment=""):
    """As a curator or an admin. The decision is accept, request-changes or reject."""
    page.goto(f"{url}review/")
    page.get_by_label("Message to the authors").fill(comment)
    page.locator(f"button[name=decision][value={decision}]").click()
    expect(page.locator(".messages")).to_have_text(DECISIONS[decision])


def release(page, url):
    """Make an accepted submission public, and return its accession."""
    page.goto(f"{url}manage/")
    page.get_by_role("button", name="Make it public now").click()
    expect(page.locator(".messages")).to_have_text("It is public now.")
    return accession_of(page, url)


def accession_of(page, url):
    return page.request.get(f"/api/v1{url.rstrip('/')}").json()["accession"]
