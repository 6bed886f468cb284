from dataclasses import replace

import pytest

from submissions.core.jobs.queue import DERIVE_QUEUE, report_is_pending
from submissions.core.jobs.runner import run, run_all
from submissions.core.kinds import Built, Product, kind_named
from submissions.core.models import Job
from submissions.core.services.drafts import create_submission
from submissions.files import derived
from tests.support.files import library
from tests.support.files.studies import Study
from tests.support.in_process.portal import example_files, make_draft, publish, send, upload
from validators.offline import check_paths

pytestmark = pytest.mark.django_db

FILE_COUNT = Product("file-count", 1, lambda version, _: Built(b"%d" % version.files.count()))


def give_studies(monkeypatch, product):
    monkeypatch.setattr(kind_named("study"), "products", (product,))
    return product


def run_all_but_products():
    """As while the workers of that queue are busy."""
    while job := Job.objects.exclude(queue=DERIVE_QUEUE).exclude(version=None).first():
        run(job.pk)


def test_a_product_follows_each_check(researcher, monkeypatch):
    give_studies(monkeypatch, FILE_COUNT)
    version = make_draft(researcher, files={"a.txt": b"a"})
    assert derived.read_product(version, FILE_COUNT) == b"1"

    send(version, "b.txt", b"b")
    run_all_but_products()
    assert derived.read_product(version, FILE_COUNT) is None
    run_all()
    assert derived.read_product(version, FILE_COUNT) == b"2"


@pytest.mark.parametrize(("kind", "waits"), [("peak-tables", False), ("library", True)])
def test_the_report_waits_only_for_what_submitting_needs(researcher, kind, waits):
    version = create_submission(researcher, kind=kind, title="A title")
    for name, data in example_files(kind).items():
        send(version, name, data)
    run_all_but_products()
    version.refresh_from_db()

    assert version.jobs.filter(queue=DERIVE_QUEUE).exists()
    assert report_is_pending(version) == waits
    run_all()
    assert not report_is_pending(version)


def test_public_versions_get_a_new_product_and_a_new_algorithm(researcher, curator, monkeypatch):
    version = publish(make_draft(researcher), curator)
    for product, expected in (
        (FILE_COUNT, b"%d" % version.file_count),
        (replace(FILE_COUNT, algorithm=2, build=lambda *_: Built(b"newer")), b"newer"),
    ):
        give_studies(monkeypatch, product)
        assert derived.read_product(version, product) is None
        derived.backfill_products()
        run_all()
        assert derived.read_product(version, product) == expected
    derived.backfill_products()
    assert not version.jobs.exists()


def test_a_library_is_never_rebuilt_once_it_is_public(researcher, admin, monkeypatch):
    version = publish(make_draft(researcher, "library"), admin)
    spectra, _ = version.kind.products
    monkeypatch.setattr(version.kind, "products", (replace(spectra, algorithm=spectra.algorithm + 1),))
    derived.backfill_products()
    assert not version.jobs.exists()


def undecodable_scan():
    scan = library.mzml(library.scan(peaks=[(float("nan"), 1.0)]))
    files = library.batch(library.row(FILENAME="run.mzML"), run_mzML=scan)
    return {name: text.encode() for name, text in files.items()}


def windows_sheet():
    files = Study().set_field("Study Description", "Leaves in 5 µL at 4 °C. " * 6).files()
    return files | {"study.idf.txt": files["study.idf.txt"].decode().encode("cp1252")}


@pytest.mark.parametrize(
    ("kind", "files", "rule"),
    [
        ("library", undecodable_scan, "library.peaks-unreadable"),
        ("study", windows_sheet, "table.encoding-guessed"),
    ],
)
def test_the_portal_and_the_command_give_one_report(researcher, tmp_path, kind, files, rule):
    offline = check_paths([library.write(tmp_path, files())], kind)
    version = make_draft(researcher, kind, files())

    assert rule in {finding.rule for finding in offline.findings}
    # The second check works from stored tables and peaks.
    assert upload(version, {}) == upload(version, files()) == offline
