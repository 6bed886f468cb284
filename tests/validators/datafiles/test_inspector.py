import bz2
import gzip
import hashlib
import io
import lzma
import random
import subprocess
import sys
import tarfile
import threading
import zipfile
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support.files.data_fuzzing import SEEDS, exercise
from tests.support.files.spectra import inspect, mzml
from validators.datafiles.inspector import Inspector
from validators.limits import MIB

seeded = settings(derandomize=True, deadline=None, max_examples=200)


def zipped(members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def ole(stream_name):
    return b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1".ljust(640, b"\0") + stream_name.encode("utf-16-le").ljust(
        384, b"\0"
    )


XLSX = zipped({"[Content_Types].xml": "", "xl/workbook.xml": ""})
TAR = tarfile.TarInfo("run.mzML").tobuf() + bytes(1024)
FORMATS = [
    (b"", "empty"),
    (b"name\tvalue\n", "text"),
    ("試料\t5 µl\n".encode("utf-16"), "text"),
    ("name\tvalue\n".encode("utf-16-le"), "text"),
    ("試料\t値\n".encode("shift-jis"), "text"),
    (b"<LOD\t5\n", "text"),
    (b"An MGF file has lines like\nBEGIN IONS\n", "text"),
    (b"\n<!DOCTYPE html><title>Sign in</title>", "html"),
    (b'<?xml version="1.0"?><!-- x --><HTML>', "html"),
    (b'<?xml version="1.0"?><Error>Access denied</Error>', "xml"),
    (bytes(500), "binary"),
    (random.Random(1).randbytes(500), "binary"),
    (b"\x01\xa1" + "Finnigan".encode("utf-16-le"), "thermo-raw"),
    (ole("SampleSubtree"), "wiff"),
    (ole("Workbook"), "workbook"),
    (ole("WordDocument"), "binary"),
    (XLSX, "workbook"),
    (zipped({"mimetype": "application/vnd.oasis.opendocument.spreadsheet"}), "workbook"),
    (zipped({"[Content_Types].xml": "", "word/document.xml": ""}), "document"),
    (zipped({"sheet.xlsx": XLSX}), "zip"),
    (TAR, "tar"),
    (gzip.compress(TAR), "gzip"),
    (bz2.compress(TAR), "bzip2"),
    (lzma.compress(TAR), "xz"),
]


@pytest.mark.parametrize(("data", "format"), FORMATS, ids=[format for _, format in FORMATS])
def test_format_by_content(data, format):
    facts = inspect(data).facts
    assert (facts.format, facts.damage) == (format, None)


@pytest.mark.parametrize("data", [XLSX, ole("SampleSubtree"), gzip.compress(b"text " * 99)], ids=len)
def test_containers_cut_short(data):
    assert "cut short" in inspect(data[:-15]).facts.damage


def test_text_tells_whether_it_has_tabs():
    assert [inspect(data).facts.details["has_tabs"] for data in (b"a\tb", b"a,b")] == [True, False]


def test_checksums_of_a_file_large_enough_for_threads():
    data = random.Random(2).randbytes(9 * MIB + 1)
    facts = inspect(data).facts
    assert (facts.md5, facts.sha256) == (hashlib.md5(data).hexdigest(), hashlib.sha256(data).hexdigest())


def test_an_abandoned_inspector_leaves_no_thread():
    before = set(threading.enumerate())
    inspector = Inspector()
    inspector.feed(bytes(8 * MIB))
    for thread in set(threading.enumerate()) - before:
        thread.join(30)
    assert set(threading.enumerate()) <= before


def test_a_small_file_needs_no_heavy_import():
    script = (
        "import sys; from tests.support.files.spectra import *; inspect(mzml()); inspect(cdf()); "
        "print(*{'numpy', 'pymzml', 'lxml'} & set(sys.modules))"
    )
    root = Path(__file__).parents[3]
    assert subprocess.check_output([sys.executable, "-c", script], cwd=root).strip() == b""


@st.composite
def spoiled_files(draw):
    data = bytearray(draw(st.sampled_from(SEEDS)))
    for _ in range(draw(st.integers(0, 3))):
        at = draw(st.integers(0, len(data)))
        data[at : at + draw(st.integers(0, 8))] = draw(st.binary(max_size=8))
    return bytes(data)


@seeded
@given(spoiled_files() | st.binary())
def test_no_bytes_make_it_raise(data):
    exercise(data)


@seeded
@given(spoiled_files() | st.just(mzml() + b"\n" * 70_000), st.lists(st.integers(0, 4000), max_size=6))
def test_any_chunking_gives_the_same_facts(data, sizes):
    inspector, stream = Inspector(block_bytes=1000), io.BytesIO(data)
    for size in (*sizes, -1):
        inspector.feed(stream.read(size))
    assert inspector.finish() == inspect(data, block_bytes=1000)
