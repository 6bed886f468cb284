"""Takes the pictures of the docs afresh, on a throwaway site: `python -m docs.images.make [NAME...]`."""

import io
import sys
import tempfile
from contextlib import closing
from pathlib import Path
from typing import NamedTuple

from PIL import Image
from playwright.sync_api import Page, sync_playwright

from tests.support.chromium.browser import find_chromium, sign_in
from tests.support.servers.site import EmbeddedSite
from tests.support.servers.tour import Showcase

MARGIN = 16


class Picture(NamedTuple):
    role: str
    submission: str
    path: str
    part: str = ""
    """A selector for what to show. Without one, the top of the page is shown."""
    height: int = 850


PICTURES = {
    "report": Picture("researcher", "stuck", "report/"),
    "files": Picture("researcher", "stuck", "files/"),
    "comments": Picture("researcher", "resubmitted", "comments/", "#threads"),
    "library": Picture("researcher", "library draft", "spectra/", height=900),
    "group": Picture("researcher", "", "/groups/1/submissions/", height=600),
    "queue": Picture("curator", "", "/review/"),
    "changes": Picture("curator", "resubmitted", "review/", "#changes.changes"),
    "chromatograms": Picture("curator", "resubmitted", "review/", "#runs"),
}


def save(page: Page, picture: Picture, path: Path) -> None:
    page.set_viewport_size({"width": 1200, "height": picture.height})
    if picture.part:
        x, y, width, height = page.locator(picture.part).bounding_box().values()
        frame = {"x": x - MARGIN, "y": y - MARGIN, "width": width + 2 * MARGIN, "height": height + 2 * MARGIN}
        shot = page.screenshot(full_page=True, clip=frame)
    else:
        shot = page.screenshot()
    # A palette makes the file a third of the size.
    Image.open(io.BytesIO(shot)).quantize(method=Image.Quantize.MEDIANCUT).save(path, optimize=True)


def main(names: list[str]) -> None:
    with tempfile.TemporaryDirectory() as folder, closing(EmbeddedSite(Path(folder), {})) as site:
        site.open()
        showcase = Showcase(site)
        with sync_playwright() as playwright:
            browser = playwright.chromium.launch(executable_path=find_chromium())
            for name in names:
                picture = PICTURES[name]
                page = sign_in(browser.new_page(base_url=site.url), showcase.people[picture.role])
                page.goto(showcase.urls.get(picture.submission, "") + picture.path, wait_until="networkidle")
                save(page, picture, Path(__file__).with_name(f"{name}.png"))
                page.close()


if __name__ == "__main__":
    main(sys.argv[1:] or list(PICTURES))
