import io

import pytest

from tests.support.files.spectra import inspect, mgf
from validators.datafiles.index import load_scans
from validators.datafiles.peaks import read_peaks


def one(settings="", peaks="100 5\n", before=""):
    return f"{before}BEGIN IONS\n{settings}\n{peaks}END IONS\n".encode()


def scan_of(data):
    facts, index = inspect(data)
    assert facts.damage is None
    [scan] = load_scans(index)
    return scan


@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        ("PEPMASS=195.1", {"precursor_mz": 195.1, "charge": None, "number": None, "ms_level": 2}),
        ("PEPMASS=195,1 300", {"precursor_mz": 195.1}),
        ("PEPMASS=195.1\t300\t2-", {"precursor_mz": 195.1, "charge": -2, "polarity": "negative"}),
        ("PEPMASS=0\nMSLEVEL=1", {"precursor_mz": None, "ms_level": 1}),
        ("CHARGE=1", {"charge": 1, "polarity": None}),
        ("CHARGE=2+ and 3+", {"charge": 2, "polarity": "positive"}),
        ("CHARGE=-1", {"charge": -1}),
        ("CHARGE=", {"charge": None}),
        ("CHARGE=1+\nIONMODE=Negative", {"polarity": "negative"}),
        ("SCANS=0", {"number": 0}),
        ("scans = 12-14\nRTINSECONDS=3.5-4", {"number": 12, "seconds": 3.5}),
        ("TITLE=a\n2-methyl name\nRTINMINUTES=2", {"seconds": 120, "peak_count": 1}),
    ],
)
def test_settings(settings, expected):
    scan = scan_of(one(settings))
    assert {name: getattr(scan, name) for name in expected} == expected


def test_a_remark_may_come_first():
    assert scan_of(one(before="Exported by some program\n")).peak_count == 1


def test_settings_before_the_first_spectrum_hold_for_all():
    data = one(before="# export\nCHARGE=2-\n") + one("CHARGE=1+") + one()
    assert [scan.charge for scan in load_scans(inspect(data).index)] == [-2, 1, -2]


@pytest.mark.parametrize(
    "peaks",
    ["100.5\t5\n200 6\n", "100.5 5 1+\n200 6 y2\n", " 100,5  5 \n\n# note\n200 6\n", "100.5 5\nX=1\n200 6\n"],
)
def test_peak_lines(peaks):
    data = one(peaks=peaks)
    [(_, masses, intensities)] = read_peaks(io.BytesIO(data), inspect(data).facts, [1])
    assert (masses.tolist(), intensities.tolist()) == ([100.5, 200], [5, 6])


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_any_encoding_and_line_end(encoding, line_end):
    data = mgf().decode().strip().replace("\n", line_end).encode(encoding)
    facts, index = inspect(data, block_bytes=3)
    assert (facts.damage, index) == (None, inspect(mgf()).index)


@pytest.mark.parametrize(
    ("data", "says"),
    [
        (mgf()[:-12], "cut short"),
        (mgf() + b"BEGIN IO", "cut short"),
        (mgf().replace(b"END IONS\n", b"", 1), "Spectrum 1 has no END IONS"),
        (one() + b"100 5\nEND IONS\n", "no BEGIN IONS"),
        (one(peaks="100 5x\n"), "“100 5x”"),
        (one(peaks="100 nan\n"), "“100 nan”"),
        (one(peaks="100\n200 5 1\n"), "“100”"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_damage(data, says):
    assert says in inspect(data).facts.damage
