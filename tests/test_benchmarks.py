"""What the benchmarks rest on. No test here looks at a time."""

import io

import pytest
from django.core.management import call_command
from django.db import connection, transaction
from django.test import Client
from django.test.utils import CaptureQueriesContext

from benchmarks import figures, inputs
from benchmarks.data.archive import fill
from benchmarks.harness import Bench, against, within
from benchmarks.pages import public_pages, staff_pages
from validators.offline import check_paths


def most_queries(client, urls):
    counts = []
    for url in urls[:12]:
        with CaptureQueriesContext(connection) as queries:
            assert client.get(url).status_code == 200, url
        counts.append(len(queries))
    return max(counts)


@pytest.mark.slow
def test_the_queries_of_a_page_do_not_grow_with_the_site(db, client, django_user_model):
    call_command("demo", stdout=io.StringIO())
    client.force_login(django_user_model.objects.get(role="curator"))

    def queries_among(records, files):
        with transaction.atomic():
            filled = fill(records, files)
            counts = {name: most_queries(client, urls) for name, urls in staff_pages(filled).items()}
            counts |= {name: most_queries(Client(), urls) for name, urls in public_pages(filled).items()}
            transaction.set_rollback(True)
        return counts

    few, many = queries_among(20, 200), queries_among(200, 20_000)
    assert {name: (few[name], count) for name, count in many.items() if count > few[name]} == {}


@pytest.mark.slow
def test_the_generated_study_and_library_are_valid(tmp_path):
    bench = Bench(tmp_path, 1)
    study, library = (
        check_paths([inputs.study_zip(bench, 3, 50_000, 20)]),
        check_paths([inputs.library(bench, 1)]),
    )
    assert (study.valid, study.summary["assays"], study.summary["metabolites"]) == (True, 3, 20)
    assert (library.valid, library.summary["spectra"]) == (True, inputs.SPECTRA_PER_FILE)


def test_recording_replaces_only_the_rows_that_were_measured():
    old = [figures.row(name, within("Old", 2, 1)) for name in ("zip", "library", "library-site")]
    new = figures.row("library", against("New", 1, "peer", 4, most=1))
    page = "\n".join(["# Title\n\n## Figures\n\nThen.\n", figures.HEAD, *old, "\n## Method\n"])
    recorded = figures.recorded(
        page, "Now.", {"library": [new], "zip": []}, ["zip", "library", "library-site"]
    )
    assert new == "| `library` | New | 1.00 s | peer: 4.00 s | 0.25 | ≤ 1 | yes |"
    assert recorded == page.replace("Then.", "Now.").replace(old[1], new)
