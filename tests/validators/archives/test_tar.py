import bz2
import gzip
import lzma
import random
import tarfile

import pytest

from tests.support.files.archives import tarred, unpacked

FILES = {"a/one.bin": random.Random(1).randbytes(20_000), "empty": b"", "block": b"x" * 512}
GOOD = {"good.txt": b"sound"}


@pytest.mark.parametrize(
    ("name", "compression"),
    [
        ("x.tar", ""),
        ("x.TAR.GZ", "gz"),
        ("x.tgz", "gz"),
        ("x.tar.bz2", "bz2"),
        ("x.tbz2", "bz2"),
        ("x.txz", "xz"),
    ],
)
def test_each_compression(name, compression):
    assert unpacked(name, tarred({"./": {"type": tarfile.DIRTYPE}, **FILES}, compression)) == (FILES, [])


@pytest.mark.parametrize("form", [tarfile.USTAR_FORMAT, tarfile.GNU_FORMAT, tarfile.PAX_FORMAT])
def test_long_names_in_each_dialect(form):
    files = {"é" * 60 + "/" + "b" * 90: b"one", "short": b"two"}
    assert unpacked("x.tar", tarred(files, form=form)) == (files, [])


@pytest.mark.parametrize(("name", "encoding"), [("Müller/café.txt", "cp1252"), ("試料.txt", "cp932")])
def test_legacy_names(name, encoding):
    data = tarred({name: b"one"}, form=tarfile.GNU_FORMAT, encoding=encoding)
    assert unpacked("x.tar", data) == ({name: b"one"}, [])


@pytest.mark.parametrize(
    "compress", [gzip.compress, bz2.compress, lambda data: lzma.compress(data, preset=0)]
)
def test_parallel_compressors_write_several_streams(compress):
    plain = tarred(FILES)
    data = b"".join(compress(plain[start : start + 5000]) for start in range(0, len(plain), 5000))
    assert unpacked("x.tgz", compress(b"") + data + bytes(64)) == (FILES, [])


def test_joined_tars_lose_nothing():
    assert unpacked("x.tar", tarred(FILES) + tarred(GOOD)) == (FILES | GOOD, [])


@pytest.mark.parametrize(
    ("entry", "rule"),
    [
        ({"type": tarfile.SYMTYPE, "linkname": "good.txt"}, "archive.not-a-file"),
        ({"type": tarfile.LNKTYPE, "linkname": "good.txt"}, "archive.not-a-file"),
        ({"type": tarfile.CHRTYPE}, "archive.not-a-file"),
        ({"type": tarfile.FIFOTYPE}, "archive.not-a-file"),
        ({"type": tarfile.GNUTYPE_SPARSE}, "archive.unsupported"),
        (
            {"pax_headers": {"GNU.sparse.major": "1", "GNU.sparse.realsize": str(10**15)}},
            "archive.unsupported",
        ),
    ],
)
def test_what_is_no_file_is_named_and_the_rest_unharmed(entry, rule):
    assert unpacked("x.tar", tarred({"odd": entry, **GOOD})) == (GOOD, [(rule, "odd")])


@pytest.mark.parametrize(
    ("headers", "rule"),
    [({"comment": "x" * 2_000_000}, "archive.unsupported"), ({"size": "-512"}, "archive.damaged")],
)
def test_an_absurd_extended_header_ends_the_reading(headers, rule):
    assert unpacked("x.tgz", tarred({**GOOD, "odd": {"pax_headers": headers}}, "gz")) == (
        GOOD,
        [(rule, None)],
    )


def test_a_cut_names_the_member_and_keeps_those_before():
    data = tarred(GOOD | FILES)
    assert unpacked("x.tar", data[:5000]) == (GOOD, [("archive.truncated", "a/one.bin")])
    assert unpacked("x.tar", data[:1024]) == (GOOD, [("archive.truncated", None)])


@pytest.mark.parametrize("compression", ["gz", "bz2", "xz"])
def test_a_cut_compressed_stream_is_noticed_even_in_its_last_bytes(compression):
    data = tarred(FILES, compression)
    for length in (20, len(data) // 2, len(data) - 1):
        assert [rule for rule, _ in unpacked("x.tgz", data[:length])[1]] == ["archive.truncated"]


def test_a_wrong_gzip_checksum_is_noticed():
    data = bytearray(tarred(FILES, "gz"))
    data[-6] ^= 1
    assert [rule for rule, _ in unpacked("x.tgz", bytes(data))[1]] == ["archive.damaged"]


@pytest.mark.parametrize("damage", [b"?", bytes(512)])
def test_a_damaged_header_is_not_taken_for_the_end(damage):
    data = bytearray(tarred(GOOD | FILES))
    data[1024 : 1024 + len(damage)] = damage
    assert unpacked("x.tar", bytes(data)) == (GOOD, [("archive.damaged", None)])


def test_a_file_that_is_listed_twice_and_bytes_after_the_end_do_no_harm():
    once = tarred({"a.txt": b"one"})[:1024]
    twice = once + tarred({"a.txt": {"type": tarfile.LNKTYPE, "linkname": "a.txt"}})
    assert unpacked("x.tar", twice) == ({"a.txt": b"one"}, [])
    assert unpacked("x.tar", twice + b"a signature")[0] == {"a.txt": b"one"}
