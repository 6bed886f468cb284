"""Every page of the site, as following its links finds them."""

from contextlib import closing

import pytest

from tests.support.chromium.browser import accessibility_faults, sign_in
from tests.support.environment import ROOT
from tests.support.servers.site import EmbeddedSite
from tests.support.servers.tour import Showcase

pytestmark = [pytest.mark.slow, pytest.mark.timeout(1800)]

SCREENS = {
    "desktop, light": {"viewport": {"width": 1280, "height": 900}, "color_scheme": "light"},
    "phone, dark": {"viewport": {"width": 360, "height": 740}, "color_scheme": "dark"},
}
# Only a failure or a sent form leads to these. They differ from the other error pages in their words alone.
UNLINKED = {"400.html", "403_csrf.html", "409.html", "429.html", "500.html"}


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """A site of its own, whose pages do not depend on what other tests have left."""
    with closing(EmbeddedSite(tmp_path_factory.mktemp("site"), {})) as site:
        site.open()
        yield site


@pytest.fixture(scope="module")
def showcase(site):
    return Showcase(site)


@pytest.fixture(scope="module")
def pages(showcase):
    return showcase.pages()


def test_links_lead_to_every_page_and_none_is_broken(pages):
    folder = ROOT / "templates"
    written = {
        str(path.relative_to(folder)) for path in folder.rglob("*.html") if "{% extends" in path.read_text()
    }
    assert written - {name for page in pages for name in page["templates"]} == UNLINKED
    assert [page["url"] for page in pages if page["status"] != 200 and not page["is_start"]] == []


@pytest.mark.parametrize("screen", SCREENS)
def test_every_page_is_accessible_and_fits_the_screen(screen, pages, showcase, new_page):
    tabs = {visitor: new_page(**SCREENS[screen]) for visitor in {page["visitor"] for page in pages}}
    for role, account in showcase.people.items():
        sign_in(tabs[role], account)
    tabs["reviewer"].goto(showcase.reviewer_link)
    faults = []
    for page in pages:
        tab = tabs[page["visitor"]]
        tab.goto(page["url"], wait_until="networkidle")
        tab.evaluate("document.querySelectorAll('main details:not(.menu)').forEach(part => part.open = true)")
        found = accessibility_faults(tab)
        if excess := tab.evaluate("document.documentElement.scrollWidth - innerWidth"):
            found.append(f"{excess} pixels too wide")
        faults += [f"{page['url']}: {fault}" for fault in found]
    assert not faults, "\n".join(faults)
