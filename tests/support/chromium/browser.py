"""Chromium, through Playwright."""

import os
import shutil

import pytest

from tests.support.environment import unavailable

PATIENCE_MS = 60_000
NAMES = ("chromium", "chromium-browser", "google-chrome", "google-chrome-stable")
MAC_CHROME = "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome"


def find_chromium():
    candidates = filter(None, [os.environ.get("METABOPORT_TEST_CHROMIUM"), *NAMES, MAC_CHROME])
    program = next(filter(None, map(shutil.which, candidates)), None)
    if program is None:
        unavailable("Chromium is not on PATH; install it, or name it in METABOPORT_TEST_CHROMIUM")
    return program


# Not for the whole session, since Playwright holds the thread's event loop while it runs.
@pytest.fixture(scope="module")
def browser():
    program = find_chromium()
    from playwright.sync_api import expect, sync_playwright

    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=program, args=["--disable-gpu", "--disable-quic"]
        )
        yield browser
        browser.close()


@pytest.fixture
def browser_errors():
    """What went wrong in the test's pages. A test that provokes an error checks this list and clears it."""
    errors = []
    yield errors
    assert errors == []


@pytest.fixture
def new_page(browser, site, browser_errors):
    """Open a page with cookies of its own. Keywords go to Playwright's `new_context`."""
    contexts = []

    def on_console(message):
        # Tests visit missing pages and cut connections on purpose; on_response judges those.
        if message.type == "error" and not message.text.startswith("Failed to load resource"):
            browser_errors.append(message.text)

    def on_response(response):
        if response.status >= 500 or (response.status >= 400 and "/static/" in response.url):
            browser_errors.append(f"{response.status} from {response.url}")

    def open_page(**options):
        context = browser.new_context(
            **{"base_url": site.url, "viewport": {"width": 1280, "height": 900}, **options}
        )
        contexts.append(context)
        context.set_default_timeout(PATIENCE_MS)
        # Chromium reports each breach of the content security policy as a console error.
        context.on("console", on_console)
        context.on("weberror", lambda error: browser_errors.append(str(error.error)))
        context.on("response", on_response)
        return context.new_page()

    yield open_page
    for context in contexts:
        context.close()


@pytest.fixture
def page(new_page):
    return new_page()


def sign_in(page, account):
    page.goto("/accounts/login/")
    page.locator("input[name=login]").fill(account.email)
    page.locator("input[name=password]").fill(account.password)
    page.locator("input[name=password]").press("Enter")
    page.wait_for_url(lambda url: "/accounts/login/" not in url)
    return page


def accessibility_faults(page):
    from axe_playwright_python.sync_playwright import Axe

    if not page.evaluate("'axe' in window"):
        page.evaluate(Axe().axe_script)
    # To preload, axe copies the stylesheets into inline styles, which the policy forbids.
    options = {"resultTypes": ["violations"], "preload": False}
    violations = page.evaluate("async options => (await axe.run(options)).violations", options)
    return [
        f"{fault['id']}: {fault['help']}, at {[node['target'] for node in fault['nodes'][:5]]}"
        for fault in violations
        if fault["impact"] in ("serious", "critical")
    ]


def assert_accessible(page):
    faults = accessibility_faults(page)
    assert not faults, f"{page.url}\n" + "\n".join(faults)
