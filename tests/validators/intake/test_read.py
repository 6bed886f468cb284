import errno
import hashlib
import io
import threading

import pytest

from tests.support.files.archives import MemoryStore, Raw, raw_zip, read, tarred
from tests.support.files.studies import Study, mzml, zipped
from validators.intake.model import NoRoom, limits_left
from validators.intake.read import gather_facts, read_upload
from validators.limits import Limits

FILES = {f"{number}.bin": bytes([number]) * 2_200_000 for number in range(5)}
UPLOADS = {
    "x.zip": raw_zip(*(Raw(name.encode(), data) for name, data in FILES.items())),
    "x.tar": tarred(FILES),
    "x.bin": b"".join(FILES.values()),
}


def test_members_are_inspected_and_stored_in_the_one_pass():
    store = MemoryStore()
    run = mzml("one")
    data = zipped({"inner.tgz": tarred({"raw/one.mzML": run}, "gz")})
    outer = read("outer.zip", data, store)
    inner, member = outer.descendants()
    assert (outer.facts.format, outer.facts.md5) == ("zip", hashlib.md5(data).hexdigest())
    assert (inner.path, member.path, member.facts.format) == ("inner.tgz", "raw/one.mzML", "mzML")
    assert store.blobs[member.facts.sha256] == run
    assert member.facts.sha256 in store.indexes
    assert gather_facts(io.BytesIO(run), MemoryStore()) == member.facts


def test_sheets_are_recognised_by_content_loose_or_packed():
    files = {"a.dat": Study().files()["study.sdrf.txt"], "b.dat": Study().files(workbook=True)["study.xlsx"]}
    expected = [[[None, "sdrf"]], [["MB_Study_IDF", "idf"], ["MB_Assay_SDRF", "sdrf"]]]
    assert [read(name, data).facts.sheets for name, data in files.items()] == expected
    assert [member.facts.sheets for member in read("x.zip", zipped(files)).members] == expected


@pytest.mark.parametrize("name", UPLOADS)
@pytest.mark.parametrize(
    "failure", [OSError(errno.ENOSPC, "No space left"), NoRoom("Over quota"), ValueError()]
)
def test_a_failing_store_is_never_blamed_on_the_upload(name, failure):
    class FailingStore(MemoryStore):
        def create(self, blob_name, size):
            writer = super().create(blob_name, size)
            if blob_name.endswith(("3.bin", "x.bin")):
                writer.write = fail
            return writer

    def fail(data):
        raise failure

    store = FailingStore()
    with pytest.raises(type(failure)):
        read_upload(name, io.BytesIO(UPLOADS[name]), store)
    assert not store.unfinished
    assert not [thread for thread in threading.enumerate() if thread.name == "intake"]


@pytest.mark.parametrize("name", ["x.zip", "x.tar.gz", "x.tar.bz2"])
@pytest.mark.parametrize("good_reads", range(5))
def test_a_failing_stream_is_never_blamed_on_the_upload(name, good_reads):
    class FailingStream(io.BytesIO):
        reads = 0

        def read(self, size=-1):
            self.reads += 1
            if self.reads > good_reads:
                raise ConnectionResetError
            return super().read(size)

    files = {"a.txt": b"one"}
    data = zipped(files) if name == "x.zip" else tarred(files, name.rpartition(".")[2])
    with pytest.raises(ConnectionResetError):
        read_upload(name, FailingStream(data), MemoryStore())


@pytest.mark.parametrize("name", UPLOADS)
def test_progress_comes_from_the_calling_thread_and_ends_at_the_size(name):
    calls = []
    size = len(UPLOADS[name])

    def progress(done, total, member):
        calls.append((done, total, threading.get_ident()))

    read_upload(name, io.BytesIO(UPLOADS[name]), MemoryStore(), progress=progress)
    assert calls == sorted(calls)
    assert calls[0][0] < calls[-1][0] == size
    assert {call[1:] for call in calls} == {(size, threading.get_ident())}


@pytest.mark.parametrize("name", UPLOADS)
def test_raising_from_progress_cancels(name):
    class Cancelled(Exception):
        pass

    def progress(done, total, member):
        raise Cancelled

    store = MemoryStore()
    with pytest.raises(Cancelled):
        read_upload(name, io.BytesIO(UPLOADS[name]), store, progress=progress)
    assert not store.unfinished
    assert len(store.blobs) <= 1


def test_limits_shrink_by_what_an_upload_holds():
    limits = Limits(members=10, submission_bytes=100)
    left = limits_left(limits, read("x.zip", zipped({"a": b"123", "b": b"45"})))
    assert (left.members, left.submission_bytes) == (8, 95)
    assert limits_left(limits, read("a", b"123")).members == 9
