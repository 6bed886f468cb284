import gzip

import pytest

from tests.support.files.spectra import inspect, mzml
from validators.datafiles.stream.local_paths import MOST_PATHS

HOMES = [
    r"C:\Users\labuser\Desktop\run 1.raw",
    r"c:\users\labuser",
    r"C:\\Users\\labuser\\data",
    "C:/Users/labuser/data",
    "file:///C:/Users/Example Researcher/data",
    r"C:\Documents and Settings\labuser\data",
    r"C:\DOCUME~1\LABUSE~1\data",
    r"D:\Users\研究者\data",
    r"\\server\Users\labuser\data",
    "/home/labuser",
    "/home/labuser/projects/metabolomics/leaves/batch1/positive",
    "/Users/labuser/data",
    "file:///home/labuser/data",
    "/mnt/c/Users/labuser/data",
]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be"])
@pytest.mark.parametrize("path", HOMES)
def test_found_at_any_offset_and_across_blocks(path, encoding):
    for padding, block_bytes in ((0, 5), (701, 64), (1000, 1024)):
        data = bytes(padding) + f"\1{path}\0".encode(encoding) + bytes(padding)
        assert inspect(data, block_bytes=block_bytes).facts.local_paths == [path]


@pytest.mark.parametrize(
    "text",
    [
        r"C:\Xcalibur\data",
        r"C:\Users\Public\Documents",
        r"C:\Users\Default\x",
        r"C:\Documents and Settings\All Users\x",
        "/Users/Shared/data",
        "https://example.org/home/index.html",
        "https://example.org/?next=/Users/list",
        "www.example.org/Users/guide",
        "/api/users/7",
        "for users/owners at/home/work",
        "QUJD/home/QUJDRA==",
        "QUJD\n/home/QUJDRAx81kQUJDRAx81kQUJDRAx81kQUJDRAx81k/Ab\n",
    ],
)
def test_what_names_nobody(text):
    assert inspect(text.encode()).facts.local_paths == []


def test_other_spellings():
    assert inspect(b"C:\\Users\\m\xfcller\\x").facts.local_paths == [r"C:\Users\müller\x"]
    assert inspect(b"file:///C:%5CUsers%5Clab%20user%5Cx").facts.local_paths == [
        r"file:///C:\Users\lab user\x"
    ]


def test_found_in_gzipped_and_damaged_files():
    data = mzml(location="/home/labuser/data")
    broken = data.replace(b"</cvList>", b"</x>")
    for variant in (data, gzip.compress(data), data[:2000], broken, gzip.compress(b"/home/labuser/data")):
        assert inspect(variant).facts.local_paths == ["/home/labuser/data"]


def test_one_owner_does_not_hide_the_next_and_the_number_is_bounded():
    lines = [f"/home/first/{n}" for n in range(50)] + [f"/home/user{n}" for n in range(50)]
    paths = inspect("\n".join(lines).encode()).facts.local_paths
    assert len(paths) == MOST_PATHS
    assert "/home/user0" in paths
