"""The clean-up, with time moved on by hand."""

import hashlib
import os
from datetime import timedelta

import pytest
from django.db.models import F

from submissions.core.jobs import runner
from submissions.core.models import Job
from submissions.core.services import drafts
from submissions.files.models import Blob, Upload
from submissions.files.storage.blobs import read_blob
from submissions.files.storage.objects import objects, put
from submissions.files.uploads import receiving
from submissions.files.work import cleanup, unpack
from tests.support.in_process.portal import make_draft, publish, send, settle

pytestmark = pytest.mark.django_db

DATA = b"measured values\n"
SHA256 = hashlib.sha256(DATA).hexdigest()
WEEK = timedelta(days=7, seconds=1)


@pytest.fixture
def stored(settings):
    return lambda: {path for path in (settings.METABOPORT_DATA / "files").rglob("*") if path.is_file()}


@pytest.fixture
def clean_after(stored):
    def clean_after(*spans):
        for span in spans:
            for path in stored():
                os.utime(path, (path.stat().st_mtime - span.total_seconds(),) * 2)
            Upload.objects.update(updated_at=F("updated_at") - span)
            Blob.objects.update(unused_since=F("unused_since") - span)
            Job.objects.update(started_at=F("started_at") - span)
            cleanup.clean_up()

    return clean_after


def begun(version):
    owner = version.submission.owner
    upload = receiving.begin_upload(owner, version, name="a.raw", size=len(DATA))
    receiving.receive(owner, upload, 0, iter([DATA[:5]]))
    return upload


def test_a_deleted_drafts_bytes_go_after_the_grace_period(researcher, stored, clean_after):
    version = make_draft(researcher)
    blobs = {path for path in stored() if "blobs" in path.parts}
    drafts.delete_draft(researcher, version)
    clean_after(WEEK, timedelta(days=6))
    assert set() < blobs <= stored()
    clean_after(timedelta(days=2), timedelta(days=1))
    assert (stored(), Blob.objects.count()) == (set(), 0)


@pytest.mark.parametrize("kind", ["study", "library"])
def test_all_that_a_record_refers_to_stays(researcher, admin, clean_after, kind):
    version = publish(make_draft(researcher, kind), admin)
    drafts.delete_draft(researcher, make_draft(researcher, kind))
    clean_after(WEEK, WEEK, WEEK)
    files = [*version.files.all(), *version.public_files.all()]
    assert files
    assert all(hashlib.md5(read_blob(file.sha256)).hexdigest() == file.md5 for file in files)
    assert settle(drafts.start_new_version(researcher, version)).valid


@pytest.mark.usefixtures("without_quality")
def test_an_abandoned_upload_goes_and_a_slow_one_stays(researcher, stored, clean_after):
    abandoned, slow = (begun(make_draft(researcher, files={})) for _ in range(2))
    clean_after(timedelta(days=6))
    receiving.receive(researcher, slow, 5, iter([DATA[5:8]]))
    clean_after(timedelta(days=6))
    assert (abandoned.version.uploads.count(), len(stored())) == (0, 2)
    receiving.receive(researcher, slow, 8, iter([DATA[8:]]))
    clean_after(WEEK, WEEK)
    settle(slow.version)
    assert read_blob(slow.version.files.get().sha256) == DATA


def test_no_grace_period_is_so_short_that_a_chunk_goes_before_it_is_recorded(
    researcher, settings, monkeypatch
):
    settings.METABOPORT_GRACE_SECONDS = 0
    version, acknowledge = make_draft(researcher, files={}), receiving._acknowledge
    upload = receiving.begin_upload(researcher, version, name="a.raw", size=len(DATA))

    def clean_up_beside():
        Upload.objects.update(updated_at=F("updated_at") + WEEK)
        cleanup.clean_up()

    def body():
        yield DATA[:5]
        clean_up_beside()
        yield DATA[5:]

    monkeypatch.setattr(receiving, "_acknowledge", lambda *given: [clean_up_beside(), acknowledge(*given)])
    receiving.receive(researcher, upload, 0, body())
    settle(version)
    assert read_blob(version.files.get().sha256) == DATA


def test_what_a_long_unpacking_has_written_stays(researcher, clean_after, monkeypatch):
    record = unpack.record_blobs
    monkeypatch.setattr(unpack, "record_blobs", lambda facts: [clean_after(WEEK, WEEK, WEEK), record(facts)])
    make_draft(researcher, files={"a.raw": DATA})
    assert read_blob(SHA256) == DATA


@pytest.mark.usefixtures("without_quality")
def test_bytes_that_come_again_just_as_they_are_set_aside_stay(researcher, stored, clean_after, monkeypatch):
    drafts.delete_draft(researcher, make_draft(researcher, files={"a.raw": DATA}))
    clean_after(WEEK)
    version, with_rows = make_draft(researcher, files={}), cleanup._with_rows

    def upload_after_the_look(keys):
        found = with_rows(keys)
        send(version, "b.raw", DATA)
        runner.run_all()
        return found

    with monkeypatch.context() as patch:
        patch.setattr(cleanup, "_with_rows", upload_after_the_look)
        clean_after(WEEK)
    assert ["trash" in path.parts for path in stored() if path.name == SHA256] == [True]
    assert read_blob(SHA256) == DATA
    clean_after(WEEK, WEEK)
    assert ["trash" in path.parts for path in stored()] == [False]
    assert read_blob(SHA256) == DATA


def test_what_killed_processes_left_goes(stored, clean_after):
    writer = objects().create()
    writer.write(bytes(1 << 20))
    put(f"{receiving.CHUNKS}/never-recorded", DATA)
    clean_after(timedelta(days=1))
    assert len(stored()) == 2
    clean_after(WEEK)
    assert stored() == set()
    writer.abort()
