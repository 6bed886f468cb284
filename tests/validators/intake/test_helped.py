"""An archive that is large enough for helper processes is read exactly like one that is not."""

import io
import os

import pytest

from tests.support.files.archives import MemoryStore, Raw, raw_zip, read, tarred
from tests.support.files.studies import Study, mzml
from tests.support.servers.processes import running_processes
from validators import helpers
from validators.intake import read as reading

FILES = {**Study().files(workbook=True), "cut.mzML": mzml("cut")[:-900], "empty.txt": b""}
DAMAGED = [Raw(f"{number}.mzML".encode(), mzml("one"), crc=1) for number in range(30)]
ARCHIVES = {
    "x.zip": raw_zip(*DAMAGED, *(Raw(name.encode(), data) for name, data in FILES.items())),
    "x.tar.gz": tarred({**FILES, "inner.tar": tarred({"two.mzML": mzml("two")})}, "gz"),
}


@pytest.fixture
def started(monkeypatch):
    """Lowers the size from which helpers are used, and lists those that start."""
    started = []

    class Counted(helpers.Helper):
        def __init__(self):
            super().__init__()
            started.append(self)

    monkeypatch.setattr(helpers, "Helper", Counted)
    monkeypatch.setattr(reading, "HELPED_FROM", 0)
    monkeypatch.setattr(reading, "cores", lambda: 2)
    return started


def living_helpers():
    return [
        args for parent, args in running_processes().values() if parent == os.getpid() and "helpers" in args
    ]


@pytest.mark.parametrize("name", ARCHIVES)
def test_helpers_give_the_same_nodes_blobs_and_indexes(name, request):
    alone, helped = MemoryStore(), MemoryStore()
    expected = read(name, ARCHIVES[name], alone)
    started = request.getfixturevalue("started")
    assert read(name, ARCHIVES[name], helped) == expected
    assert (helped.blobs, helped.indexes) == (alone.blobs, alone.indexes)
    assert 0 < len(started) < len(DAMAGED) / 2
    assert not living_helpers()


def test_a_killed_helper_is_not_blamed_on_the_upload(started):
    class KillingStore(MemoryStore):
        def create(self, blob_name, size):
            for helper in started:
                helper._process.kill()
            return super().create(blob_name, size)

    store = KillingStore()
    with pytest.raises(ChildProcessError):
        reading.read_upload("x.tar.gz", io.BytesIO(ARCHIVES["x.tar.gz"]), store)
    assert not store.unfinished
    assert not living_helpers()
