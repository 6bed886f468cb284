import io
import re
import zlib
from base64 import b64encode

import numpy
import pynumpress
import pytest

from tests.support.files.spectra import Spectrum, cdf, cv_param, inspect, mgf, mzml, mzxml, run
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
        (mzml().replace(b'1000574" name="zlib', b'1003780" name="zstd'), "Zstandard compression"),
        (mzml().replace(b'1000574" name="zlib', b'1009999" name="new'), "other than zlib"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_cannot_be_decoded_says_why(data, says):
    with pytest.raises(Damage, match=says):
        read(data, [1])


NUMPRESS_TERMS = {"linear": (1002312, 1002746), "pic": (1002313, 1002747), "slof": (1002314, 1002748)}


def numpress(scheme, values):
    """The bytes that the reference implementation writes, and what it reads back from them."""
    values = numpy.array(values)
    scale = [] if scheme == "pic" else [getattr(pynumpress, f"optimal_{scheme}_fixed_point")(values)]
    packed = getattr(pynumpress, f"encode_{scheme}")(values, *scale)
    # Its linear decoder refuses a single value, which its encoder writes.
    unpacked = getattr(pynumpress, f"decode_{scheme}")(packed) if len(values) > 1 else values
    return packed.tobytes(), list(unpacked)


def numpress_file(masses, intensities, scheme, *, compress=False):
    arrays = ""
    for kind, packing, data in ((1000514, "linear", masses), (1000515, scheme, intensities)):
        text = b64encode(zlib.compress(data) if compress else data).decode()
        terms = cv_param(kind, "array") + cv_param(NUMPRESS_TERMS[packing][compress], "MS-Numpress")
        arrays += f"<binaryDataArray>{terms}<binary>{text}</binary></binaryDataArray>"
    return re.sub(r"(?s)<binaryDataArray .*</binaryDataArray>", arrays, mzml([Spectrum()]).decode()).encode()


@pytest.mark.parametrize("count", [1, 2, 3, 9])
@pytest.mark.parametrize("compress", [False, True])
@pytest.mark.parametrize("scheme", ["pic", "slof"])
def test_numpress_reads_as_in_its_reference_implementation(scheme, compress, count):
    heights = [5.0, 0.0, 0.0, 70000.0, 3.0, 0.0, 123456789.0, 16.0, 2e9]
    packed_masses, masses = numpress("linear", [100.123 + 7.7 * at**2 for at in range(count)])
    packed_heights, heights = numpress(scheme, heights[:count])

    peaks = read(numpress_file(packed_masses, packed_heights, scheme, compress=compress), [1])[1]

    assert [mass for mass, _ in peaks] == pytest.approx(masses, rel=1e-8)
    assert [height for _, height in peaks] == pytest.approx(heights, rel=1e-4 if count == 1 else 1e-9)


def test_cut_numpress_is_damage():
    masses, heights = numpress("linear", [100.0, 200.0])[0], numpress("pic", [1.0, 123456789.0])[0]
    with pytest.raises(Damage, match="Numpress compression of an array is damaged"):
        read(numpress_file(masses, heights[:-2], "pic"), [1])


@pytest.mark.parametrize("bits", [32, 64])
@pytest.mark.parametrize("compress", [False, True])
def test_mzml_of_either_precision(bits, compress):
    peaks = [(100.5, 3.0), (200.25, 0.0)]
    assert read(mzml([Spectrum(peaks)], bits=bits, compress=compress), [1]) == {1: peaks}
