import io
import json
import zipfile
from dataclasses import replace

import numpy as np
import pytest
from pyteomics import mgf as pyteomics_mgf
from pyteomics import mzxml

from tests.support.files.library import (
    CREATINE_PEAKS,
    PEAKS,
    batch,
    mgf,
    mzml,
    row,
    scan,
    two_compounds,
    write,
)
from validators.library.check import check_library
from validators.library.columns import COLUMNS
from validators.library.exports.registry import FORMATS
from validators.library.records.queries import parse_peak_list
from validators.library.spectra.build import SpooledPeaks
from validators.library.spectra.cosine import cosine
from validators.library.spectra.peaks import PeakListError, Peaks
from validators.library.spectra.splash import splash
from validators.offline import check_paths, open_deposit


def spectra_of(local):
    peaks = SpooledPeaks(io.BytesIO())
    return list(peaks.spectra(check_library(local.deposit, local.findings, peaks).annotations))


def built(folder):
    with open_deposit([folder]) as local:
        return spectra_of(local)


def exported(spectra, name, folder):
    path = folder / f"export.{FORMATS[name].extension}"
    path.write_bytes(b"".join(FORMATS[name].write(spectra)))
    return path


def read_back(spectra, name, folder):
    from matchms.importing import load_spectra

    return list(load_spectra(str(exported(spectra, name, folder))))


def test_splash_is_that_of_the_reference_implementation():
    # A test vector of the SPLASH project.
    peaks = parse_peak_list(
        "303.07:100 662.26:1.2111 454.91:1.2023 433.25:0.8864 432.11:2.308 592.89:3.9052 259.99:0.6406 "
        "281.14:1.2549 451.34:1.1847 499.85:1.2374 482.14:2.4133 450:23.5191 483:1.0004 285.25:1.448 "
        "253.1:46.5731 254.11:3.247 259.13:6.9241 304.14:17.2795"
    )
    assert splash(peaks) == "splash10-0udi-0049200000-ef488ecacceeaaadb4a2"


@pytest.mark.slow
@pytest.mark.parametrize("tolerance", [0.005, 0.1, 2.0])
def test_cosine_agrees_with_matchms_where_peaks_compete(tolerance):
    from matchms import Spectrum
    from matchms.similarity import CosineGreedy

    random = np.random.default_rng(7)
    for _ in range(100):
        # Few distinct values give ties, and peaks exactly at the tolerance.
        pair = [Peaks.of(random.integers(500, 700, 40) / 10, random.integers(1, 6, 40)) for _ in range(2)]
        theirs = CosineGreedy(tolerance).pair(*(Spectrum(peaks.mz, peaks.intensity) for peaks in pair))
        ours = cosine(*pair, tolerance)
        assert (ours.score, len(ours.matches)) == (pytest.approx(float(theirs["score"])), theirs["matches"])


def test_cosine_uses_each_peak_once():
    assert cosine(Peaks.of([100, 100.01], [3, 4]), Peaks.of([100], [1])) == (pytest.approx(0.8), [(1, 0)])
    assert cosine(Peaks.of([100], [1]), Peaks.of([101], [1])) == (0, [])
    assert cosine(Peaks.of([50, 100], [0, 1]), Peaks.of([50, 100], [0, 2])) == (1, [(1, 1)])


@pytest.mark.parametrize(
    "text",
    [
        "138.5 20\n110.25\t10",
        "110.25,10\n138.5,20",
        "110,25\t10\n138,5\t20",
        "110.25:10 138.5:20",
        "[[110.25, 10], [138.5, 2e1]]",
        "BEGIN IONS\nPEPMASS=195\n110.25 10 1+\n138.5 20 1+\nEND IONS",
        'Num Peaks: 2\n110.25 10; 138.5 20 "b2 3"',
    ],
)
def test_pasted_peak_lists(text):
    assert parse_peak_list(text).pairs() == [(110.25, 10), (138.5, 20)]


@pytest.mark.parametrize(
    "text", ["", "caffeine", "100", "100 -5", "100 0", "100 1e999", "1 1\n" * 5001], ids=len
)
def test_what_is_no_peak_list_is_refused(text):
    with pytest.raises(PeakListError):
        parse_peak_list(text)


def test_each_file_is_opened_once_and_the_order_is_the_sheets(tmp_path):
    rows = [row(FILENAME=name, EXTRACTSCAN=number) for number in "21" for name in ("a.mgf", "b.mzML")]
    peaks = [[(100.0 + shift, 1.0)] for shift in range(4)]
    files = batch(
        *rows,
        a_mgf=mgf(scan(1, peaks=peaks[2]), scan(2, peaks=peaks[0])),
        b_mzML=mzml(scan(1, peaks=peaks[3]), scan(2, peaks=peaks[1])),
    )
    opened = []
    with open_deposit([write(tmp_path, files)]) as local:
        local.deposit.open_file = lambda key: opened.append(key) or local.store.open(key)
        spectra = spectra_of(local)
    assert [spectrum.peaks.pairs() for spectrum in spectra] == peaks
    assert len(opened) == 2


@pytest.mark.parametrize("name", ["mgf", "msp", "json"])
def test_matchms_reads_an_export_whatever_the_users_wrote(tmp_path, name):
    spectra = built(write(tmp_path / "in", two_compounds(COMPOUND_NAME="β-x: 1=2; #3")))
    spectra[0] = replace(spectra[0], library="A\nEND IONS\n\nBEGIN IONS\u20285 5\nNum Peaks: 1")
    first, second = read_back(spectra, name, tmp_path)
    assert (first.get("compound_name"), first.get("adduct")) == ("β-x: 1=2; #3", "[M+H]+")
    assert (first.get("precursor_mz"), first.get("charge"), first.get("ionmode")) == (195.0877, 1, "positive")
    assert second.get("inchikey") == "CVSVTCORWBXHQV-UHFFFAOYSA-N"
    assert [list(map(tuple, s.peaks.to_numpy)) for s in (first, second)] == [PEAKS, CREATINE_PEAKS]


@pytest.mark.parametrize("name", ["mgf", "msp", "json"])
def test_real_peaks_are_those_that_pyteomics_reads(shared, tmp_path, name):
    folder = shared / "real/spectra/library"
    spectra = read_back(built(folder), name, tmp_path)
    with mzxml.MzXML(str(next(folder.glob("*.mzXML")))) as source:
        for spectrum, number, count in zip(spectra, ("18", "69"), (526, 344), strict=True):
            assert len(spectrum.peaks) == count
            assert np.array_equal(spectrum.peaks.mz, source[number]["m/z array"])
            assert np.array_equal(spectrum.peaks.intensities, source[number]["intensity array"])
            assert spectrum.get("precursor_mz") == pytest.approx(279.0905, abs=1e-4)


def test_the_gnps_batch_is_strict_and_renumbered(tmp_path):
    loose = row(FILENAME="a b.mgf", EXTRACTSCAN="40", INSTRUMENT="orbitrap", PUBMED="", GENUS="=1+1")
    files = {"batch.tsv": batch(loose)["batch.tsv"].replace("\n", "\r\n"), "a b.mgf": mgf(scan(40))}
    zipfile.ZipFile(exported(built(write(tmp_path / "in", files)), "gnps", tmp_path)).extractall(
        tmp_path / "out"
    )
    headings, cells, end = (
        line.split("\t") for line in (tmp_path / "out/batch.tsv").read_bytes().decode().split("\n")
    )
    assert (headings, end) == (list(COLUMNS), [""])
    changed = {
        "FILENAME": "spectra.mgf",
        "MOLECULEMASS": "195.0877",
        "CHARGE": "1",
        "EXACTMASS": "194.080376",
    }
    assert cells == list(row(GENUS="'=1+1", **changed).values())
    with pyteomics_mgf.MGF(str(tmp_path / "out/spectra.mgf")) as reader:
        assert [spectrum["params"]["scans"] for spectrum in reader] == ["1"]
    assert check_paths([tmp_path / "out"]).counts["warning"] == 0


def test_an_empty_library_is_valid_json(tmp_path):
    assert json.loads(exported([], "json", tmp_path).read_text()) == []


@pytest.mark.parametrize("name", ["mgf", "msp", "json"])
def test_an_export_keeps_every_digit_of_each_peak(tmp_path, name):
    first, _ = built(write(tmp_path / "batch", two_compounds()))
    pairs = [(1e-7, 0.0), (0.1 + 0.2, 1e-05), (float(np.float32(138.0662)), 1e16), (9999999.5, 1.5e99)]
    spectrum = replace(first, peaks=Peaks.of(*zip(*pairs, strict=True)))
    text = exported([spectrum], name, tmp_path).read_text()
    if name == "json":
        written = json.loads(text)[0]["peaks_json"]
    else:
        written = [line.split("\t") for line in text.splitlines() if line[:1].isdigit()]
    assert [tuple(map(float, pair)) for pair in written] == pairs
