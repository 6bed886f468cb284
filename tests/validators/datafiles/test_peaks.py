import io

import pytest

from tests.support.files.spectra import Spectrum, cdf, inspect, mgf, mzml, mzxml, run
from validators.datafiles.facts import Damage
from validators.datafiles.peaks import read_peaks


def read(data, positions):
    found = read_peaks(io.BytesIO(data), inspect(data).facts, positions)
    return {at: list(zip(masses, intensities, strict=True)) for at, masses, intensities in found}


@pytest.mark.parametrize("write", [mzml, mzxml, mgf])
def test_only_what_is_asked_for(write):
    spectra = [*run(), Spectrum([])]
    assert read(write(spectra), [5, 2, 2, 99]) == {2: spectra[1].peaks, 5: []}
    assert read(write(spectra), []) == {}


def test_other_spectra_are_not_decoded():
    data = mzml().replace(b"<binary>", b"<binary>*", 1)
    assert read(data, [2]) == {2: run()[1].peaks}
    with pytest.raises(Damage, match="In spectrum 1, an array is not valid base64"):
        read(data, [1])


def test_reading_stops_after_the_last_wanted_spectrum():
    data = mzml(run(1500))
    stream = io.BytesIO(data)
    assert len(list(read_peaks(stream, inspect(data).facts, [1]))) == 1
    assert stream.tell() < len(data)


@pytest.mark.parametrize(
    ("data", "says"),
    [
        (cdf(), "this one is cdf"),
        (mzml([Spectrum([(1.0, float("nan"))])]), "not a finite number"),
        (mzml().replace(b'1000574" name="zlib', b'1003780" name="zstd'), "other than zlib or Numpress"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_cannot_be_decoded_says_why(data, says):
    with pytest.raises(Damage, match=says):
        read(data, [1])


@pytest.mark.parametrize("zlib", [False, True])
@pytest.mark.parametrize("scheme", ["pic", "slof"])
def test_numpress_as_openms_writes_and_reads_it(tmp_path, scheme, zlib):
    oms = pytest.importorskip("pyopenms")
    heights = [5.0, 0.0, 0.0, 70000.0, 3.0, 0.0, 123456789.0, 16.0]
    experiment = oms.MSExperiment()
    for count in (1, 2, 3, 8):
        spectrum = oms.MSSpectrum()
        spectrum.set_peaks(([100.123 + 7.7 * at**2 for at in range(count)], heights[:count]))
        experiment.addSpectrum(spectrum)
    file = oms.MzMLFile()
    options = file.getOptions()
    for name, apply in (
        ("linear", options.setNumpressConfigurationMassTime),
        (scheme, options.setNumpressConfigurationIntensity),
    ):
        config = oms.NumpressConfig()
        config.setCompression(name)
        config.estimate_fixed_point, config.numpressErrorTolerance = True, -1.0
        apply(config)
    options.setCompression(zlib)
    file.setOptions(options)
    path = tmp_path / "run.mzML"
    file.store(str(path), experiment)
    file.load(str(path), experiment)

    data = path.read_bytes()
    assert data.count(b"MS-Numpress") == 8
    assert inspect(data).facts.damage is None
    for ours, theirs in zip(read(data, range(1, 5)).values(), experiment, strict=True):
        masses, intensities = theirs.get_peaks()
        assert [mass for mass, _ in ours] == pytest.approx(list(masses), rel=1e-12)
        assert [height for _, height in ours] == pytest.approx(list(intensities), rel=1e-6)
