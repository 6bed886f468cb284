"""Files from instruments and converters, against values read with other programs."""

import gzip
import hashlib
import io
import zipfile
from functools import cache

import pytest

from tests.support.files.spectra import inspect
from validators.datafiles.index import ScanLookup, chromatogram, load_scans
from validators.datafiles.peaks import read_peaks
from validators.datafiles.vendors import gaps, vendor_folders
from validators.deposit import Entry

PLUS, MINUS = ["positive"], ["negative"]
STANDARD = "library/sulfamethizine_positive_2pt5uL_02.mzXML"
FILES = {
    "files/example.mzML": ("mzML", {"1": 11}, PLUS, None),
    "files/example.mzML.gz": ("mzML", {"1": 11}, PLUS, None),
    "files/Manuels_custom_ids.mzML": ("mzML", {"1": 11}, PLUS, None),
    "files/mini_numpress.chrom.mzML": ("mzML", {}, [], "/home/"),
    "files/tiny.pwiz.idx.mzML": ("mzML", {"1": 3, "2": 1}, PLUS, None),
    "files/RawCentriodCidWithMsLevelInRefParamGroup.mzML": ("mzML", {"1": 51, "2": 51}, PLUS, None),
    "files/mzML_with_UV.mzML": ("mzML", {"1": 27}, PLUS + MINUS, None),
    "files/emptyScan.mzML": ("mzML", {"2": 1}, PLUS, None),
    "files/A1-0_A2.mzXML": ("mzXML", {"1": 1}, PLUS, "Z:/home/"),
    "files/wt15.CDF": ("cdf", {"1": 1278}, PLUS, None),
    "files/testdata.mzml": ("mzML", {"1": 2, "2": 10}, PLUS, None),
    "files/pesticides.mgf": ("mgf", {"2": 76}, MINUS, None),
    "files/Example_Continuous.imzML": ("imzML", {"1": 9}, MINUS, "C:\\Users\\"),
    "files/Example_Continuous.ibd": ("binary", {}, [], None),
    "files/bmse000325.nmrML": ("nmrML", {}, [], None),
    "vendor/small.RAW": ("thermo-raw", {}, [], "C:\\DOCUME~1\\"),
    "vendor/indigo.raw.zip": ("zip", {}, [], None),
    "sheets/Template.xlsx": ("workbook", {}, [], None),
    "sheets/sarcophyton.tsv": ("text", {}, [], None),
    STANDARD: ("mzXML", {"1": 38, "2": 64}, PLUS, None),
}


@pytest.fixture
def read(shared):
    return lambda name: (shared / "real/spectra" / name).read_bytes()


@pytest.mark.parametrize("name", FILES)
def test_facts(read, name):
    format, levels, polarities, home = FILES[name]
    data = read(name)
    facts = inspect(data).facts
    assert (facts.format, facts.ms_levels, facts.polarities) == (format, levels, polarities)
    assert (facts.spectra, facts.damage) == (sum(levels.values()), None)
    assert (facts.md5, facts.sha256) == (hashlib.md5(data).hexdigest(), hashlib.sha256(data).hexdigest())
    assert facts.local_paths[0].startswith(home) if home else not facts.local_paths
    assert inspect(data, block_bytes=4099) == inspect(data)


@pytest.mark.parametrize("name", [name for name in FILES if name.startswith("files/") and "ibd" not in name])
def test_a_file_cut_short_is_damaged(read, name):
    data = read(name)
    assert "cut short" in inspect(data[: len(data) * 2 // 3]).facts.damage


def test_andi_ranges_and_chromatogram(read):
    facts, index = inspect(read("files/wt15.CDF"))
    assert facts.time_range == pytest.approx([2501.4, 4499.8], abs=0.05)
    assert facts.mz_range == [200, 600]
    assert max(intensity for _, intensity in chromatogram(load_scans(index), 100)) == 4672284


def test_scans_of_a_standard(read):
    facts, index = inspect(read(STANDARD))
    lookup = ScanLookup(load_scans(index))
    scans = {number: lookup.find(str(number))[0] for number in (17, 18, 19, 69)}
    assert [scans[n].precursor_mz for n in (18, 19, 69)] == pytest.approx(
        [279.0905, 263.0556, 279.0905], abs=1e-4
    )
    assert (scans[17].ms_level, scans[18].peak_count, scans[69].peak_count) == (1, 526, 344)
    [(_, masses, intensities)] = read_peaks(io.BytesIO(read(STANDARD)), facts, [scans[18].position])
    assert masses[intensities.argmax()] == pytest.approx(204.0438, abs=1e-4)


def test_particulars(read):
    def scans(name):
        return load_scans(inspect(read(f"files/{name}")).index)

    assert inspect(read("files/mini_numpress.chrom.mzML")).facts.chromatograms == 1
    assert inspect(read("files/mzML_with_UV.mzML")).facts.details["other_spectra"] == 101
    assert scans("RawCentriodCidWithMsLevelInRefParamGroup.mzML")[0].number == 1000
    assert scans("emptyScan.mzML")[0].peak_count == 0
    assert [scan.peak_count for scan in scans("tiny.pwiz.idx.mzML")].count(0) == 1
    assert ScanLookup(scans("Manuels_custom_ids.mzML")).by_position
    assert len({scan.number for scan in scans("pesticides.mgf")}) == 75
    imaging, ibd = (inspect(read(f"files/Example_Continuous.{end}")).facts for end in ("imzML", "ibd"))
    assert (imaging.details["uuid"], imaging.details["ibd_bytes"]) == (ibd.details["head"], ibd.size)


@pytest.mark.parametrize(
    "name",
    ["files/example.mzML.gz", "files/testdata.mzml", "files/A1-0_A2.mzXML", "files/pesticides.mgf", STANDARD],
)
def test_peaks_equal_those_of_pyteomics(read, name):
    pytest.importorskip("psims")
    from pyteomics import mgf, mzml, mzxml

    data = read(name)
    facts, index = inspect(data)
    plain = gzip.decompress(data) if name.endswith(".gz") else data
    if facts.format == "mgf":
        theirs = list(mgf.MGF(io.StringIO(plain.decode())))
    elif facts.format == "mzXML":
        theirs = list(mzxml.MzXML(io.BytesIO(plain), use_index=False))
    else:
        theirs = list(mzml.MzML(io.BytesIO(plain), use_index=False, cv=_bundled_vocabulary()))
    ours = read_peaks(io.BytesIO(data), facts, range(1, facts.spectra + 1))
    for (_, masses, intensities), spectrum, scan in zip(ours, theirs, load_scans(index), strict=True):
        assert masses.tolist() == spectrum["m/z array"].tolist()
        assert intensities.tolist() == spectrum["intensity array"].tolist()
        assert scan.peak_count == len(masses)


@cache
def _bundled_vocabulary():
    """Left to itself, pyteomics would download the vocabulary."""
    from psims.controlled_vocabulary import ControlledVocabulary, vendor

    return ControlledVocabulary.from_obo(vendor._use_vendored_psims_obo(), import_resolver=_no_imports)


def _no_imports(url):
    raise ValueError(url)


@pytest.mark.parametrize(
    ("name", "expected"),
    [("indigo.raw.zip", {"indigo.raw": "Waters"}), ("ADG10003u_015.zip", {"ADG10003u_015/10": "Bruker NMR"})],
)
def test_whole_vendor_folders_lack_nothing(read, name, expected):
    with zipfile.ZipFile(io.BytesIO(read(f"vendor/{name}"))) as archive:
        paths = [path for path in archive.namelist() if not path.endswith("/")]
        files = {path: Entry(path, inspect(archive.read(path)).facts) for path in paths}
    assert vendor_folders(files) == expected
    assert not list(gaps(files))
    assert not any(entry.facts.damage for entry in files.values())
