import pytest

from tests.support.files.spectra import Spectrum, cdf, inspect, run
from validators.datafiles.index import load_scans


@pytest.mark.parametrize("records", [False, True])
@pytest.mark.parametrize("version", [1, 2])
@pytest.mark.parametrize("totals", [True, False])
def test_every_layout_gives_the_same_facts(records, version, totals):
    spectra = [*run(3, polarity="negative"), Spectrum([]), Spectrum([(50.0, 7.0)])]
    data = cdf(spectra, records=records, version=version, totals=totals)
    for block_bytes in (1, 13, 4096):
        facts, index = inspect(data, block_bytes=block_bytes)
        assert (facts.format, facts.damage, facts.polarities) == ("cdf", None, ["negative"])
        assert (facts.time_range, facts.mz_range) == ([10, 50], [50, 152])
        scans = load_scans(index)
        assert [scan.total_intensity for scan in scans] == pytest.approx([600, 1000, 1500, 0, 7])
        assert [scan.peak_count for scan in scans] == [3, 4, 5, 0, 1]


@pytest.mark.parametrize("records", [False, True])
def test_a_cut_anywhere_is_noticed(records):
    data = cdf(records=records)
    for length in range(4, len(data)):
        assert "cut short" in inspect(data[:length]).facts.damage


def test_a_broken_header():
    assert "header is damaged" in inspect(b"CDF\x01" + b"\x07" * 99).facts.damage


def test_a_large_file_from_another_writer_with_scaled_whole_numbers(tmp_path):
    from scipy.io import netcdf_file

    with netcdf_file(tmp_path / "run.cdf", "w") as file:
        file.createDimension("scan_number", None)
        file.createDimension("point_number", 600_000)
        masses = file.createVariable("mass_values", "h", ("point_number",))
        masses[:] = 1000
        masses[300_000], masses[-1], masses.scale_factor = 100, 1201, 0.5
        file.createVariable("point_count", "h", ("scan_number",))[:] = [7, 8, 9]
        file.createVariable("scan_acquisition_time", "d", ("scan_number",))[:] = [1.5, 2.5, 3.5]
    facts, index = inspect((tmp_path / "run.cdf").read_bytes())
    assert (facts.damage, facts.mz_range, facts.time_range) == (None, [50, 600.5], [1.5, 3.5])
    assert [scan.peak_count for scan in load_scans(index)] == [7, 8, 9]
