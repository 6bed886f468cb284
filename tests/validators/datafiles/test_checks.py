import gzip
import hashlib

import pytest

from tests.support.files.spectra import cdf, inspect, mgf, mzml, mzxml, run
from validators.datafiles.checks import check_data_files
from validators.datafiles.vendors import vendor_folders
from validators.deposit import Deposit, Entry
from validators.report import Findings

PAGE = b"<!DOCTYPE html><html><body>Sign in</body></html>"
PART = b"\0\1\2"
AT_HOME = mzml(location=r"C:\Users\labuser\leaves")


def entries(files):
    """A mapping in place of bytes is an archive that is kept whole."""
    return [
        Entry(path, inspect(b"PK\x05\x06" + repr(content).encode()).facts, members=entries(content))
        if isinstance(content, dict)
        else Entry(path, inspect(content).facts)
        for path, content in files.items()
    ]


def check(files, **options):
    findings = Findings()
    check_data_files(Deposit({e.path: e for e in entries(files)}, [], lambda entry: [], **options), findings)
    return list(findings)


def found(files, **options):
    return [(finding.rule, finding.file) for finding in check(files, **options)]


def folder(name, parts):
    return {f"{name}/{part}": PART for part in parts.split()}


def test_sound_files():
    files = {"a.MZML": mzml(), "b.mzML.gz": gzip.compress(mzml()), "c.mzXML": mzxml(), "d.mgf": mgf()}
    files |= {
        "e.CDF": cdf(),
        "report.html": PAGE,
        "f.raw.gz": gzip.compress(PART),
        "a.txt": b"x",
        "b.txt": b"x",
    }
    assert found(files) == []


@pytest.mark.parametrize(
    ("name", "content", "rule", "says"),
    [
        ("a.mzML", b"", "data.empty", "0 bytes"),
        ("notes.txt", b"", "data.empty-extra", "0 bytes"),
        ("a.mzML", mzml()[:-99], "data.damaged", "cut short"),
        ("a.mzML.gz", b"\x1f\x8b\x08" + b"\xff" * 50, "data.damaged", "gzip"),
        ("a.mzML", PAGE, "data.web-page", "web page"),
        ("download.aspx", PAGE, "data.web-page", "web page"),
        ("a.mzML", mzxml(), "data.wrong-content", "extension to .mzXML,"),
        ("a.mzML", mzxml()[:-99], "data.wrong-content", "is an mzXML file"),
        ("a.mzML", gzip.compress(mzml()), "data.wrong-content", "extension to .mzML.gz,"),
        ("a.mzML.gz", mzml(), "data.wrong-content", "not compressed"),
        ("a.mzML.gz", gzip.compress(PAGE), "data.wrong-content", "web page"),
        ("a.cdf", bytes(99), "data.wrong-content", "binary data"),
        ("a.raw", mzml(), "data.wrong-content", "Thermo"),
        ("a.mzML", mzml([]), "data.no-spectra", "no measurement"),
        ("a.mzML", AT_HOME, "data.home-folder", r"“C:\Users\labuser\leaves”"),
        ("a.wiff", PART, "data.companion-missing", "a.wiff.scan"),
        ("a.wiff.scan", PART, "data.part-missing", "no a.wiff beside"),
        ("a.ibd", PART, "data.part-missing", "a.imzML"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_one_fault_gives_one_finding_loose_or_in_an_archive(name, content, rule, says):
    for files, path in (({name: content}, name), ({"S1.zip": {name: content}}, f"S1.zip/{name}")):
        [finding] = check(files)
        assert (finding.rule, finding.file) == (rule, path)
        assert says in finding.message + finding.hint


def test_same_bytes():
    [finding] = check({"b.mzML": mzml(), "a.mzML": mzml(), "c.mzML": mzml(run(seed=1))})
    assert (finding.rule, finding.message) == ("data.same-bytes", "b.mzML has the same bytes as a.mzML.")


def test_copies_cause_no_cascade():
    archive = {"a.mzML": mzml(), "a.mgf": mgf()}
    assert found({"S1.zip": archive, "S2.zip": archive}) == [("data.same-bytes", "S2.zip")]
    assert {rule for rule, _ in found({"a.mzML": PAGE, "b.mzML": PAGE})} == {"data.web-page"}


def test_notes_and_hidden_files_make_no_error_but_are_searched():
    files = {
        "README": b"",
        "SOURCES.md": b"",
        ".a.mzML": PAGE,
        ".cache/b.mzML": b"",
        "README.md": b"/home/lab/x",
    }
    assert found(files) == [("data.home-folder", "README.md")]


def test_sheets_are_left_to_their_own_rules():
    assert found({"study.sdrf.txt": b"/home/labuser/x"}, unreadable={"study.sdrf.txt": "sdrf"}) == []


RUNS = [
    ("Waters", "a.raw", "_HEADER.TXT _FUNCTNS.INF _FUNC001.DAT _FUNC001.IDX", "_extern.inf"),
    ("Agilent", "a.d", "AcqData/MSScan.bin AcqData/MSPeak.bin", "AcqData/MSScan.xsd"),
    ("Agilent", "a.D", "DATA.MS", "acqmeth.txt"),
    ("Bruker", "a.d", "analysis.tdf analysis.tdf_bin", "1.m/method"),
    ("Bruker", "a.d", "analysis.baf", "analysis.baf_idx"),
    ("Bruker NMR", "a/10", "acqus fid", "pdata/1/procs"),
    ("Bruker NMR", "a/11", "acqus ser", "acqu2s"),
    ("Varian NMR", "a.fid", "procpar fid", "log"),
]


@pytest.mark.parametrize(("vendor", "name", "needed", "other"), RUNS)
def test_vendor_folders(vendor, name, needed, other):
    whole = folder(name, f"{needed} {other}") | {f"{name}/empty.log": b""}
    assert vendor_folders(whole) == {name: vendor}
    assert found(whole | folder(f"copy/{name}", needed)) == []
    for part in needed.split():
        partial = {path: content for path, content in whole.items() if path != f"{name}/{part}"}
        [finding] = check(partial)
        assert (finding.rule, finding.file) == ("data.part-missing", name)
        assert part in finding.message
        assert found({"S1.zip": partial}) == [("data.part-missing", f"S1.zip/{name}")]
        assert found(partial, metadata_only=True) == found(partial, incomplete=True) == []


def test_other_incomplete_runs():
    assert found({"10/acqus": PART, "10/fid": b""}) == [("data.part-missing", "10")]
    assert found({"S1.zip": {"fid": PART}}) == [("data.part-missing", "S1.zip")]
    assert found(folder("a.d", "1.m/method")) == [("data.part-missing", "a.d")]


def test_a_vendor_folder_gets_one_finding_for_its_local_paths():
    files = {"10/acqus": b"/home/lab/a", "10/fid": PART, "10/pdata/1/procs": b"/home/lab/b"}
    assert found(files) == [("data.home-folder", "10")]


def test_imaging_pairs():
    ibd = bytes(range(16)) + bytes(84)
    params = {80: "{00010203-0405-0607-0809-0A0B0C0D0E0F}", 90: hashlib.md5(ibd).hexdigest().upper()}

    def ims(values):
        return "".join(
            f'<cvParam accession="IMS:{1000000 + code}" value="{v}"/>' for code, v in values.items()
        )

    imzml = mzml().replace(b"<fileContent>", f"<fileContent>{ims(params)}".encode())
    imzml = imzml.replace(b"<binary>", f"{ims({102: 16, 103: 21, 104: 84})}<binary>".encode())
    assert found({"a.imzML": imzml, "a.ibd": ibd}) == []
    assert found({"a.imzML": imzml}) == [("data.part-missing", "a.imzML")]
    for content, rule, says in (
        (b"\xfe" + ibd[1:], "data.part-mismatch", "identifier"),
        (ibd[:-1] + b"\1", "data.part-mismatch", "checksum"),
        (ibd[:50], "data.damaged", "50 of the 100 bytes"),
        (b"", "data.empty", "0 bytes"),
    ):
        [finding] = check({"a.imzML": imzml, "a.ibd": content})
        assert (finding.rule, finding.file) == (rule, "a.ibd")
        assert says in finding.message
