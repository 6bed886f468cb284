"""A row gets the spectrum and the precursor that it means, and what passes the check can be exported."""

import io
import re
import zipfile
import zlib
from base64 import b64encode

import numpy as np
import pytest
import zstandard
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support.files import spectra
from tests.support.files.library import PEAKS, batch, mgf, mzml, row, scan, write
from tests.support.files.studies import faults
from tests.validators.library.test_spectra import built
from validators.chemistry.adducts import parse_adduct
from validators.library.exports.registry import FORMATS
from validators.offline import check_paths

MZ, INTENSITY = "m/z array", "intensity array"
ARRAY = re.compile(r"<binaryDataArray .*?</binaryDataArray>")
PACKINGS = {
    1000576: lambda values: values.tobytes(),
    1000574: lambda values: zlib.compress(values.tobytes()),
    1003088: lambda values: zlib.compress(values.tobytes()),
    1003780: lambda values: zstandard.compress(values.tobytes()),
    1003781: lambda values: zstandard.compress(values.view("u1").reshape(len(values), -1).T.tobytes()),
}


def array(values, holds, packing=1000576, bits=64, labelled=None):
    text = b64encode(PACKINGS[packing](np.array(values, f"<f{bits // 8}"))).decode()
    params = spectra.cv_param(1000523 if (labelled or bits) == 64 else 1000521, "float")
    params += spectra.cv_param(packing, "compression")
    params += spectra.cv_param(1000514 if holds == MZ else 1000515, holds) if holds else ""
    return f'<binaryDataArray encodedLength="{len(text)}">{params}<binary>{text}</binary></binaryDataArray>'


def with_arrays(peaks, *arrays):
    each = iter(arrays)
    return batch(row(FILENAME="run.mzML"), run_mzML=ARRAY.sub(lambda _: next(each), mzml(scan(peaks=peaks))))


def exported(folder, name="mgf"):
    return b"".join(FORMATS[name].write(built(folder)))


def peaks_of(folder):
    [spectrum] = built(folder)
    return list(zip(spectrum.peaks.mz.tolist(), spectrum.peaks.intensity.tolist(), strict=True))


def rules(folder):
    return [finding.rule for finding in faults(check_paths([folder], "library"))]


@settings(derandomize=True, deadline=None, max_examples=60)
@given(
    heights=st.lists(st.integers(0, 3), min_size=1, max_size=4),
    packing=st.sampled_from(list(PACKINGS)),
    bits=st.sampled_from([32, 64]),
    labelled=st.sampled_from([None, None, None, 32, 64]),
    typed=st.sampled_from([True, True, True, False]),
)
def test_whatever_the_check_passes_the_export_delivers(
    tmp_path_factory, heights, packing, bits, labelled, typed
):
    peaks = [(100.25 + at, 100.0 * height) for at, height in enumerate(heights)]
    arrays = [
        array(values, holds if typed else "", packing, bits, labelled)
        for values, holds in zip(zip(*peaks, strict=True), (MZ, INTENSITY), strict=True)
    ]
    folder = write(tmp_path_factory.mktemp("batch"), with_arrays(peaks, *arrays))
    is_sound = typed and labelled in (None, bits) and any(heights)
    assert check_paths([folder], "library").valid == is_sound
    if is_sound:
        assert [peak for peak in peaks_of(folder) if peak[1]] == [peak for peak in peaks if peak[1]]
        assert all(exported(folder, name) for name in FORMATS)


def test_arrays_that_do_not_say_what_they_hold_are_named_as_the_cause(tmp_path):
    files = with_arrays(PEAKS, *(array(values, "") for values in zip(*PEAKS, strict=True)))
    assert "data.peaks-undecodable" in rules(write(tmp_path, files))


@pytest.mark.parametrize(
    ("term", "stored"),
    [(1003089, [100.25, 101.25, 103.25, 105.25]), (1003090, [100.25, 101.25, 103.25, 103.25])],
)
def test_values_that_are_stored_as_distances_from_a_prediction_are_restored(
    tmp_path, monkeypatch, term, stored
):
    peaks = [(100.25, 10.0), (101.25, 20.0), (104.25, 30.0), (109.25, 40.0)]
    monkeypatch.setitem(PACKINGS, term, lambda _: zlib.compress(np.array(stored).tobytes()))
    masses, heights = zip(*peaks, strict=True)
    files = with_arrays(peaks, array(masses, MZ, term), array(heights, INTENSITY))
    assert peaks_of(write(tmp_path, files)) == peaks


@pytest.mark.parametrize(
    "lines",
    [
        '110.0713 120 "a=1"\n138.0662 1000\n195.0877 450 # ppm=2',
        "110.0713 120 138.0662 1000\n195.0877 450",
        "110.0713 120; 138.0662 1000; 195.0877 450;",
        "110.0713 120 1 5\n138.0662 1000 1 5\n195.0877 450 1 5",
    ],
)
def test_no_peak_of_an_mgf_is_dropped(tmp_path, lines):
    text = "# A remark before the spectra.\n" * 5000
    text += f"BEGIN IONS\nPEPMASS=195.0877\nSCANS=1\n{lines}\nEND IONS\n"
    assert peaks_of(write(tmp_path, batch(run_mgf=text))) == PEAKS


@pytest.mark.parametrize(("scans", "is_found"), [("11-13", True), ("10,12", True), ("13-15", False)])
def test_a_merged_spectrum_is_found_by_each_of_its_scans(tmp_path, scans, is_found):
    write(tmp_path, batch(row(EXTRACTSCAN="12"), run_mgf=mgf(scan(scans))))
    assert check_paths([tmp_path]).valid == is_found


def test_of_an_ms1_and_an_ms2_with_one_number_the_ms2_is_meant(tmp_path):
    survey = mgf(scan(peaks=[(195.0877, 5.0)])).replace("SCANS", "MSLEVEL=1\nSCANS")
    assert peaks_of(write(tmp_path, batch(run_mgf=survey + mgf(scan())))) == PEAKS


def test_the_number_in_a_spectrum_id_counts_and_not_the_position(tmp_path):
    scans = [scan(native_id="spectrum=2"), scan(peaks=[(50.0, 1.0)], native_id="spectrum=4")]
    write(tmp_path, batch(row(FILENAME="run.mzML", EXTRACTSCAN="2"), run_mzML=mzml(*scans)))
    assert peaks_of(tmp_path) == PEAKS


def test_the_isolation_target_stands_in_for_a_selected_ion_that_does_not_fit(tmp_path):
    target = f"<isolationWindow>{spectra.cv_param(1000827, 'target m/z', 195.0877)}</isolationWindow>"
    text = mzml(scan(precursor=194.0843)).replace("<precursor>", f"<precursor>{target}")
    assert rules(write(tmp_path, batch(row(FILENAME="run.mzML"), run_mzML=text))) == []
    assert b"PEPMASS=195.0877\n" in exported(tmp_path)


def test_an_ms3_scan_fits_by_its_intact_ion(tmp_path):
    text = mzml(scan(precursor=138.0662, level=3))
    fragment = re.search("<precursor>.*</precursor>", text)[0]
    text = text.replace(fragment, fragment + fragment.replace("138.0662", "195.0877"))
    assert not [
        r for r in rules(write(tmp_path, batch(row(FILENAME="run.mzML"), run_mzML=text))) if "precursor" in r
    ]


@pytest.mark.parametrize(
    ("written", "cells", "precursor", "charge"),
    [
        ("1+\nION=[M-H]-", {"ADDUCT": "M-H", "IONMODE": "Negative"}, 193.0731, b"1-"),
        ("1+, 2+ and 3+", {"ADDUCT": "M+2H2+", "CHARGE": "2"}, 98.0475, b"2+"),
    ],
)
def test_the_charge_is_that_which_fits_the_row(tmp_path, written, cells, precursor, charge):
    spectrum = scan(precursor=precursor, charge=written, peaks=[(55.0, 1.0), (67.0, 2.0), (83.0, 3.0)])
    assert rules(write(tmp_path, batch(row(**cells), run_mgf=mgf(spectrum)))) == []
    assert b"CHARGE=" + charge in exported(tmp_path)


@pytest.mark.parametrize(
    ("bare", "full"), [("M+2H2+", "[M+2H]2+"), ("M-2H2-", "[M-2H]2-"), ("M+3H3+", "[M+3H]3+")]
)
def test_a_charge_needs_no_brackets(bare, full):
    assert parse_adduct(bare) == parse_adduct(full)


def test_small_intensities_are_written_without_an_exponent(tmp_path):
    write(tmp_path, batch(run_mgf=mgf(scan(peaks=[(110.0713, 2.5e-6), (138.0662, 1e21)]))))
    assert b"110.0713\t0.0000025\n138.0662\t1000000000000000000000" in exported(tmp_path, "msp")


def test_the_exports_for_gnps_are_ascii_and_say_what_they_changed(tmp_path):
    write(tmp_path, batch(row(COMPOUND_NAME="β-Caféine, 5 µM")))
    assert b"\tbeta-Cafeine, 5 uM\t" in exported(tmp_path, "sheet")
    with zipfile.ZipFile(io.BytesIO(exported(tmp_path, "gnps"))) as archive:
        files = {name: archive.read(name) for name in archive.namelist()}
    assert "β-Caféine, 5 µM is written beta-Cafeine, 5 uM" in files.pop("README.txt").decode()
    assert [data.isascii() for data in files.values()] == [True, True]
