"""The grid in Chromium: opening, scrolling, and the time from an edit to its finding."""

from collections.abc import Iterator
from functools import partial
from statistics import median

from playwright.sync_api import Page, sync_playwright

from benchmarks import inputs
from benchmarks.harness import Bench, Line, duration, require, timed, within
from benchmarks.site import fresh_site
from tests.support.chromium.browser import find_chromium, sign_in
from tests.support.chromium.grid import press, saved

EDITS = 7
FRAME_SECONDS = 1 / 30
# Twenty rows a frame, so that every frame draws new cells.
SCROLL = """async () => {
  const scroller = document.querySelector("[data-part=scroller]");
  const times = [];
  for (let frame = 0; frame < 200; frame++) {
    scroller.scrollTop = (frame * 560) % scroller.scrollHeight;
    times.push(await new Promise(requestAnimationFrame));
  }
  return times.slice(1).map((time, index) => (time - times[index]) / 1000);
}"""
PRESS_ENTER_AND_WAIT = """async (text) => {
  const start = performance.now();
  document.activeElement.dispatchEvent(new KeyboardEvent("keydown", { key: "Enter" }));
  const isMarked = (cell) => cell.textContent === text;
  while (![...document.querySelectorAll(".sheet-cell[data-severity]")].some(isMarked)) {
    if (performance.now() - start > 60_000) return null;
    await new Promise(requestAnimationFrame);
  }
  return (performance.now() - start) / 1000;
}"""


def grid(bench: Bench) -> Iterator[Line]:
    with fresh_site(bench) as session, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find_chromium())
        page = sign_in(browser.new_page(base_url=session.site.url), session.account)
        for rows in (24, max(24, bench.scaled(10_000))):
            submission = session.create()
            session.upload_folder(submission, inputs.sheets(bench, rows))
            session.report(submission)
            tables = f"/submissions/{submission}/tables"
            sdrf = next(table for table in session.api.get(tables).json()["items"] if table["role"] == "sdrf")
            headings = session.api.get(f"{tables}/{sdrf['id']}/rows?limit=1").json()["items"][0]
            column = headings.index("Characteristics[taxonomy_id]") + 1
            what = f"The grid with an SDRF of {rows:,} rows"
            seconds, _ = timed(partial(_open, page, f"{tables}/{sdrf['id']}/?row=2&column={column}"))
            yield Line(f"{what}: opening", duration(seconds))
            delays = [_edit_to_finding(page, f"wrong {number}") for number in range(EDITS)]
            yield within(f"{what}: from an edit to its finding, median", median(delays), 1.5)
        frames = sorted(page.evaluate(SCROLL))
        yield within(
            f"{what}: a frame of scrolling, 95th percentile", frames[-len(frames) // 20], FRAME_SECONDS
        )


def _open(page: Page, url: str) -> None:
    page.goto(url)
    page.wait_for_selector(".sheet-cell.active")


def _edit_to_finding(page: Page, text: str) -> float:
    saved(page)
    page.keyboard.type(text)
    seconds = page.evaluate(PRESS_ENTER_AND_WAIT, text)
    require(seconds, f"“{text}” was not marked.")
    press(page, "ArrowUp")
    return float(seconds)
