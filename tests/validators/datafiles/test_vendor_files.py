"""Cuts in vendors' files, what they state, and the open readers in their child process."""

import json
import sqlite3
import zipfile
from dataclasses import replace

import numpy as np
import pytest

from tests.support.files import spectra, vendors
from tests.support.files.studies import Study, write_files
from validators.datafiles.external import read
from validators.datafiles.index import chromatogram
from validators.offline import check_paths, open_deposit
from validators.quality.reading import MemoryCache, Reading


def facts_of(data, **options):
    return spectra.inspect(data, **options).facts


def damaged(files, folder):
    write_files(files, folder)
    return [one.file for one in check_paths([folder]).findings if one.rule == "data.damaged"]


@pytest.mark.parametrize("version", [57, 63, 66])
@pytest.mark.parametrize("block_bytes", [700, 1 << 20])
def test_a_thermo_file_that_ends_before_its_parts_is_damaged(version, block_bytes):
    data = vendors.thermo(version, data=70_000)
    assert facts_of(data, block_bytes=block_bytes).damage is None
    for length in (len(data) // 2, len(data) - 5000, len(data) - 500):
        assert "cut short" in facts_of(data[:length], block_bytes=block_bytes).damage


@pytest.mark.parametrize("layout", [{"version": 8}, {"version": 70}, {"year": 0}])
def test_a_thermo_file_of_an_unknown_layout_is_never_called_damaged(layout):
    assert facts_of(vendors.thermo(**layout)[:5000]).damage is None


def test_a_file_that_the_reader_cannot_open_is_not_damaged_but_a_cut_one_is(tmp_path):
    files = {"whole.raw": vendors.thermo(), "cut.raw": vendors.thermo()[:4000]}
    assert damaged(files, tmp_path) == ["cut.raw"]
    with open_deposit([tmp_path]) as local:
        assert "thermo" in local.deposit.files["whole.raw"].facts.details["unread"]


def test_a_reader_that_passes_its_cap_only_gives_up(tmp_path, monkeypatch):
    write_files(vendors.bruker_nmr("run"), tmp_path)
    monkeypatch.setattr(read, "_LEAST_MEMORY", 1 << 20)
    with pytest.raises(read.NotRead):
        list(read.read_records("bruker", tmp_path / "run", 0))


@pytest.mark.parametrize("part", ["a.raw/_FUNC001.DAT", "b/10/fid"])
def test_a_part_that_is_shorter_than_another_says_is_damaged(part, tmp_path):
    files = vendors.waters("a.raw") | vendors.bruker_nmr("b/10")
    assert damaged(files, tmp_path / "whole") == []
    assert damaged(files | {part: files[part][:-8]}, tmp_path / "cut") == [part]


def test_a_cut_database_or_chemstation_file_is_damaged(tmp_path):
    database = sqlite3.connect(tmp_path / "analysis.tdf")
    database.execute("CREATE TABLE Frames (Id)")
    database.close()
    chemstation = (
        b"\x012\0\0\x11GC / MS Data File".ljust(0x104, b"\0") + (3501).to_bytes(4, "big") + bytes(7000)
    )
    for data in ((tmp_path / "analysis.tdf").read_bytes(), chemstation):
        assert facts_of(data).damage is None
        assert "cut short" in facts_of(data[:5000]).damage


def test_parameter_files_give_the_instrument_the_time_and_the_settings():
    acqus = facts_of(vendors.bruker_nmr("a", NUC1="<13C>", BF1=150.87)["a/acqus"])
    assert (acqus.instrument, acqus.acquired) == ("Bruker", "2023-11-14T22:13:20")
    stated = {"scans": "64", "temperature": "298.1", "pulse_sequence": "noesygppr1d", "solvent": "D2O"}
    assert acqus.parameters == stated | {"field_strength": "600"}
    header = facts_of(vendors.waters("a")["a/_HEADER.TXT"])
    assert (header.instrument, header.acquired) == ("Waters XEVO-G2XSQTOF", "2021-12-03T18:34:05")
    contents = b"<?xml version='1.0'?><Contents>"
    contents += b"<AcquiredTime>2019-12-17T10:04:56.8446838-05:00</AcquiredTime></Contents>"
    assert facts_of(contents).acquired == "2019-12-17T15:04:56"
    expected = {"scans": "32", "temperature": "298.15", "field_strength": "600", "pulse_sequence": "cpmgpr1d"}
    assert facts_of(vendors.nmrml()).parameters == expected
    assert facts_of(vendors.image("a")["a.imzML"]).parameters == {"pixels_x": "3", "pixels_y": "2"}


def picture(folder, path):
    with open_deposit([folder]) as local:
        reading = Reading(replace(local.deposit, open_file=local.store.open), MemoryCache())
        run = reading.run_at(
            next(one for one in [*reading.tree.files, *reading.tree.folders] if one.endswith(path))
        )
        name = reading.need_picture(run)
        reading.owed[name][1]()
        return reading.scans(run) if run.reader == "folder" else json.loads(reading.cache.load(name))


@pytest.mark.parametrize("path", ["a/10", "b.nmrML"])
def test_an_fid_becomes_a_spectrum_with_its_peak_in_place(path, tmp_path):
    write_files(Study().files() | vendors.bruker_nmr("a/10") | {"b.nmrML": vendors.nmrml()}, tmp_path)
    (spectrum,) = picture(tmp_path, path)
    assert spectrum["x"][np.argmax(spectrum["y"])] == pytest.approx(vendors.NMR_PEAK_PPM, abs=0.02)


def test_an_image_has_each_ion_where_it_was_measured(tmp_path):
    write_files(vendors.image("a"), tmp_path)
    total, first, second = picture(tmp_path, "a.imzML")
    assert (total["mz"], first["mz"], second["mz"], first["shape"]) == (None, 200, 300, [2, 3])
    assert (first["y"], second["y"]) == ([3333, 6666, 9999] * 2, [5000] * 3 + [9999] * 3)


@pytest.mark.parametrize("is_zipped", [False, True])
def test_a_real_thermo_file_gives_its_scans_and_a_cut_copy_is_damaged(shared, tmp_path, is_zipped):
    path = shared / "real/spectra/vendor/small.RAW"
    if is_zipped:
        with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
            archive.write(path, path.name)
    with open_deposit([tmp_path / "a.zip" if is_zipped else path]) as local:
        (entry,) = local.deposit.files.values()
        facts, scans = entry.facts, local.deposit.scans(entry)
        run = Reading(replace(local.deposit, open_file=local.store.open), MemoryCache()).run_at(entry.path)
        ((_, masses, heights),) = run.peaks(local.store.open, {3})
    assert (facts.ms_levels, facts.polarities, facts.instrument) == ({"1": 14, "2": 34}, ["positive"], "LTQ")
    assert (facts.acquired[:10], len(chromatogram(scans))) == ("2005-07-20", 14)
    assert (len(masses), round(masses[heights.argmax()], 1)) == (485, 736.6)
    assert all(
        "cut short" in facts_of(path.read_bytes()[: int(facts.size * part)]).damage
        for part in (0.01, 0.5, 0.98)
    )


def test_real_folders_give_a_chromatogram_and_a_spectrum(shared, tmp_path):
    assert len(picture(shared / "real/spectra/vendor/indigo.raw.zip", "indigo.raw")) == 3865
    (spectrum,) = picture(shared / "real/spectra/vendor/ADG10003u_015.zip", "10")
    reference = [
        height for shift, height in zip(spectrum["x"], spectrum["y"], strict=True) if abs(shift) < 0.02
    ]
    assert max(reference) > 20 * np.median(np.abs(spectrum["y"]))
