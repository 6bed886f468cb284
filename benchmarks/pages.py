"""The pages of a site that holds many submissions."""

from collections.abc import Iterator
from itertools import cycle, islice
from typing import Any

from benchmarks.harness import Bench, Line, require, within
from benchmarks.site import fresh_site, slowest_but_five_percent

MOST_SECONDS = 0.2
REQUESTS = 100
FILL = "from benchmarks.data.archive import fill; result = fill(records, files)"
QUEUE = (
    "",
    "?page=3",
    "?state=any",
    "?state=any&sort=-size&page=9",
    "?state=any&q=liver",
    "?sort=title&age=7",
)
# From a word that every record holds to one that none does.
SEARCHES = (
    "",
    "q=metabolites",
    "q=metabolites&page=5",
    "q=liver+fasting",
    "q=serum&technique=NMR",
    "technique=LC-MS&organism=Example+organism+7",
    "q=Example+compound+0001",
    "q=Example+compound+01",
    "q=Example+comp",
    "q=Example+compound+0500",
    "q=COPY2",
    "q=unheard",
)


def staff_pages(filled: Any) -> dict[str, list[str]]:
    largest = f"/submissions/{filled['largest']}"
    return {
        "The curators' queue": [f"/review/{query}" for query in QUEUE],
        "A submission under review": [f"/submissions/{id}/review/" for id in filled["submitted"]],
        "The private file tree of the largest": [f"{largest}/files/{q}" for q in ("", "?folder=raw/batch_1")],
    }


def public_pages(filled: Any) -> dict[str, list[str]]:
    largest, *others = (f"/records/{accession}" for accession in filled["accessions"])
    return {
        "Front page and search": ["/", *(f"/search?{query}" for query in SEARCHES)],
        "A compound": [f"/compounds/Example compound {number:04}" for number in (1, 2, 5, 10)],
        "A record, and its files": [record + part for record in others for part in ("", "/files")],
        "The largest record, and its files": [
            largest + part for part in ("", "/files", "/files?folder=raw", "/files?folder=raw/batch_1&page=2")
        ],
    }


def pages(bench: Bench) -> Iterator[Line]:
    records, files = max(10, bench.scaled(10_000)), bench.scaled(1_000_000)
    with fresh_site(bench) as session:
        session.site.manage("demo")
        filled = session.site.evaluate(FILL, records=records, files=files)
        require(filled["files"] >= files, f"Only {filled['files']} files were made.")
        among = f"among {records:,} submissions and {files:,} files"
        for account, groups in ((session.site.add_user("curator"), staff_pages), (None, public_pages)):
            with session.browser(account) as browser:
                for name, urls in groups(filled).items():
                    seconds = slowest_but_five_percent(browser, islice(cycle(urls), REQUESTS))
                    yield within(f"{name}, {among}, 95th percentile", seconds, MOST_SECONDS)
