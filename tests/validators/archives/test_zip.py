import io
import random
import struct
import zipfile
import zlib

import inflate64
import pytest

from tests.support.files.archives import Raw, deflated, raw_zip, read, tarred, unpacked
from tests.support.files.studies import zipped

GOOD = Raw(b"good.txt", b"sound")
LARGE = random.Random(1).randbytes(1_200_000) + b"peak\n" * 400_000


@pytest.mark.parametrize(
    "method", [zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED, zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA]
)
def test_each_method_gives_the_bytes_back(method):
    files = {"a/large.bin": LARGE[1_100_000:] if method > 8 else LARGE, "empty.bin": b"", "b.txt": b"x"}
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w", method, compresslevel=1) as archive:
        archive.mkdir("a")
        for name, data in files.items():
            archive.writestr(name, data)
    assert unpacked("x.ZIP", output.getvalue()) == (files, [])


def test_deflate64():
    data = random.Random(2).randbytes(40_000) * 60  # Repeats beyond the reach of plain Deflate.
    deflater = inflate64.Deflater()
    packed = deflater.deflate(data) + deflater.flush()
    assert unpacked("x.zip", raw_zip(Raw(b"a.bin", data, packed, method=9))) == ({"a.bin": data}, [])


def test_zip64(monkeypatch):
    monkeypatch.setattr(zipfile, "ZIP64_LIMIT", 10)
    files = {"a.txt": b"a" * 100, "b.txt": bytes(range(200))}
    data = zipped(files)
    assert b"PK\x06\x06" in data
    assert unpacked("x.zip", data) == (files, [])


def test_a_zip_written_to_a_pipe_has_its_sizes_after_the_data():
    class Pipe(io.BytesIO):
        def seek(self, *_):
            raise OSError

    output = Pipe()
    with zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("a.txt", b"one")
        archive.writestr("b.txt", b"two")
    assert b"PK\x07\x08" in output.getvalue()
    assert unpacked("x.zip", output.getvalue()) == ({"a.txt": b"one", "b.txt": b"two"}, [])


def test_many_large_members_keep_their_order_across_threads():
    files = {f"{number}.bin": bytes([number]) * 3_000_000 for number in range(8)}
    found, problems = unpacked("x.zip", raw_zip(*(Raw(name.encode(), data) for name, data in files.items())))
    assert (list(found.items()), problems) == (list(files.items()), [])


def test_content_picks_the_reader():
    files = {"a.txt": b"one"}
    assert unpacked("x.zip", tarred(files, "gz")) == (files, [])
    assert unpacked("x.tar.gz", zipped(files)) == (files, [])
    assert unpacked("x.zip", b"MZ" + bytes(1000) + zipped(files)) == (files, [])
    assert unpacked("x.zip", zipped(files) + bytes(100)) == (files, [])


@pytest.mark.parametrize("name", ["x.xlsx", "x.docx", "x.mzML.gz", ".backup.zip"])
def test_other_containers_are_files(name):
    assert read(name, zipped({"a.txt": b"one"})).members is None


def test_junk_is_dropped():
    junk = [
        "__MACOSX/a/._b",
        "a/._b",
        ".DS_Store",
        "a/THUMBS.DB",
        "a\\desktop.ini",
        "~$study.xlsx",
        "a/Icon\r",
    ]
    data = raw_zip(GOOD, *(Raw(name.encode()) for name in junk), Raw(b"a\\", b""))
    assert unpacked("x.zip", data) == ({"good.txt": b"sound"}, [])


@pytest.mark.parametrize(
    ("raw", "path"),
    [
        (b"./raw\\day 1//a.txt", "raw/day 1/a.txt"),
        (b"a..b/..c", "a..b/..c"),
        ("cafe\u0301.txt".encode(), "café.txt"),
        ("Müller/Größe.txt".encode("cp437"), "Müller/Größe.txt"),
        ("élément été 5µl.txt".encode("cp437"), "élément été 5µl.txt"),
        ("試料/血液.txt".encode("cp932"), "試料/血液.txt"),
        ("表\\ソース.txt".encode("cp932"), "表/ソース.txt"),
        ("水_1.txt".encode("cp932"), "水_1.txt"),
    ],
)
def test_names_read_as_their_maker_saw_them(raw, path):
    assert unpacked("x.zip", raw_zip(Raw(raw))) == ({path: b"data"}, [])


@pytest.mark.parametrize(("crc_of", "path"), [(b"___.txt", "кот.txt"), (b"older name", "___.txt")])
def test_the_unicode_path_field_counts_unless_it_is_stale(crc_of, path):
    field = b"\x01" + struct.pack("<I", zlib.crc32(crc_of)) + "кот.txt".encode()
    member = Raw(b"___.txt", extra=struct.pack("<HH", 0x7075, len(field)) + field)
    assert unpacked("x.zip", raw_zip(member)) == ({path: b"data"}, [])


@pytest.mark.parametrize(
    ("member", "rule", "shown"),
    [
        (Raw(b"../a"), "archive.unsafe-path", "../a"),
        (Raw(b"a\\..\\..\\.bashrc"), "archive.unsafe-path", "a\\..\\..\\.bashrc"),
        (Raw(b"/data/a"), "archive.unsafe-path", "/data/a"),
        (Raw(b"C:\\a"), "archive.unsafe-path", "C:\\a"),
        (Raw(b"a\0b"), "archive.bad-name", "a\\x00b"),
        (Raw(b"a\x1b[2J"), "archive.bad-name", "a\\x1b[2J"),
        (Raw(b""), "archive.bad-name", ""),
        (Raw("é".encode() * 600), "archive.bad-name", "é" * 300 + "…"),
        (Raw(b"a", mode=0o120777), "archive.not-a-file", "a"),
        (Raw(b"a", mode=0o020666), "archive.not-a-file", "a"),
        (Raw(b"a", flags=1), "archive.encrypted", "a"),
        (Raw(b"a", method=98), "archive.unsupported", "a"),
        (Raw(b"a", crc=1), "archive.damaged", "a"),
        (Raw(b"a", size=9), "archive.damaged", "a"),
        (Raw(b"a", packed=b"\xff" * 20, method=8), "archive.damaged", "a"),
        (Raw(b"a", packed=b"\xff" * 20, method=9), "archive.damaged", "a"),
        (Raw(b"a", packed=b"\xff" * 20, method=12), "archive.damaged", "a"),
        (Raw(b"a", packed=b"\xff" * 20, method=14), "archive.damaged", "a"),
        (Raw(b"a", packed=deflated(bytes(9_000_000)), method=8), "archive.damaged", "a"),
    ],
)
def test_a_bad_member_is_named_and_the_rest_unharmed(member, rule, shown):
    assert unpacked("x.zip", raw_zip(member, GOOD)) == ({"good.txt": b"sound"}, [(rule, shown)])


def test_hidden_files_and_notes_never_make_an_error():
    data = raw_zip(Raw(b".latest", mode=0o120777), Raw(b"README.md", crc=1), GOOD)
    assert unpacked("x.zip", data) == ({"good.txt": b"sound"}, [])


def test_a_password_on_everything_is_one_problem():
    data = raw_zip(Raw(b"a", flags=1), Raw(b"b", flags=1))
    assert unpacked("x.zip", data) == ({}, [("archive.encrypted", "a")])


def test_of_two_versions_the_later_counts():
    data = raw_zip(Raw(b"a", b"old"), Raw(b"./a", b"new"), GOOD, GOOD)
    assert unpacked("x.zip", data) == (
        {"a": b"new", "good.txt": b"sound"},
        [("archive.duplicate-member", "a")],
    )


def test_a_file_that_is_also_a_folder():
    data = raw_zip(Raw(b"a"), Raw(b"a/b/c"))
    assert unpacked("x.zip", data) == ({"a/b/c": b"data"}, [("archive.file-and-folder", "a")])


def test_overlapping_members_are_refused_unread():
    data = raw_zip(Raw(b"a"), Raw(b"b", offset=0), GOOD)
    assert unpacked("x.zip", data) == ({}, [("archive.overlapping-members", "a")])


def test_every_cut_is_called_a_cut():
    data = raw_zip(Raw(b"inner.zip", zipped({"a": b"one"})), GOOD)
    for length in range(4, len(data)):
        assert unpacked("x.zip", data[:length]) == ({}, [("archive.truncated", None)]), length


@pytest.mark.parametrize(
    ("data", "rule", "says"),
    [
        (b"", "archive.not-an-archive", "empty"),
        (b"<!DOCTYPE html><p>Sign in", "archive.not-an-archive", "web page"),
        (zlib.compress(b"one file", wbits=31), "archive.not-an-archive", "one file compressed with gzip"),
        (b"Rar!\x1a\x07\x00", "archive.unsupported", "RAR"),
        (b"PK\x07\x08PK\x03\x04", "archive.unsupported", "split"),
        (raw_zip(), "archive.empty", "no files"),
    ],
)
def test_what_is_no_usable_archive_is_called_by_its_name(data, rule, says):
    (problem,) = read("x.zip", data).problems
    assert problem.rule == rule
    assert says in problem.message
