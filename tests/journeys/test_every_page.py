"""Every page of the site, as following its links finds them."""

from contextlib import closing

import pytest

from tests.support.chromium.browser import accessibility_faults, sign_in
from tests.support.environment import ROOT
from tests.support.servers.site import EmbeddedSite
from tests.support.servers.tour import Showcase

pytestmark = [pytest.mark.slow, pytest.mark.timeout(1800)]

SCREENS = {"light": {"width": 1280, "height": 900}, "dark": {"width": 360, "height": 740}}
# Only a failure or a sent form leads to these. They differ from the other error pages in their words alone.
UNLINKED = {"400.html", "403_csrf.html", "409.html", "429.html", "500.html"}
# Only a drop of files leads here.
UNLINKED.add("workspace/detect.html")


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


def test_every_page_is_accessible_and_fits_a_light_desktop_and_a_dark_phone(pages, showcase, new_page):
    # Colours that are still fading from the other scheme would be judged for their contrast.
    tabs = {visitor: new_page(reduced_motion="reduce") for visitor in {page["visitor"] for page in pages}}
    for role, account in showcase.people.items():
        sign_in(tabs[role], account)
    tabs["reviewer"].goto(showcase.reviewer_link)
    faults = []
    for page in pages:
        tab = tabs[page["visitor"]]
        tab.goto(page["url"], wait_until="networkidle")
        tab.evaluate("document.querySelectorAll('main details:not(.menu)').forEach(part => part.open = true)")
        for scheme, size in SCREENS.items():
            tab.emulate_media(color_scheme=scheme)
            tab.set_viewport_size(size)
            tab.evaluate("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))")
            found = accessibility_faults(tab)
            if excess := tab.evaluate("document.documentElement.scrollWidth - innerWidth"):
                found.append(f"{excess} pixels too wide")
            faults += [f"{page['url']}, {scheme}: {fault}" for fault in found]
    assert not faults, "\n".join(faults)
