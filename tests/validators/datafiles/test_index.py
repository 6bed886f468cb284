import pytest

from tests.support.files.spectra import Spectrum, inspect, mgf, mzml, run
from validators.datafiles.index import PAGE_SCANS, ScanLookup, chromatogram, load_scans


def lookup_of(data):
    return ScanLookup(load_scans(inspect(data).index))


def positions(lookup, text):
    return [scan.position for scan in lookup.find(text)]


@pytest.mark.parametrize(
    ("ids", "second"),
    [
        (["controllerType=0 controllerNumber=1 scan=17", "controllerType=0 controllerNumber=1 scan=18"], 18),
        (["scanId=53021", "scanId=53188"], 53188),
        (["function=1 process=0 scan=17", "function=2 process=0 scan=18"], 18),
        (["function=1 process=0 scan=18", "function=2 process=0 scan=18"], 2),
        (["sample=1 period=1 cycle=9 experiment=2", "sample=1 period=1 cycle=9 experiment=3"], 2),
        (["merged=0 frame=1 scanStart=1 scanEnd=927", "merged=1 frame=2 scanStart=1 scanEnd=927"], 2),
        (["index=0", "index=1"], 2),
        (["scan=7", "R&D <other>"], 2),
    ],
)
def test_native_ids(ids, second):
    lookup = lookup_of(mzml([Spectrum(native_id=native_id) for native_id in ids]))
    assert lookup.by_position == (second == 2)
    for text in (str(second), f" {second}.0 ", ids[1]):
        assert positions(lookup, text) == [2]
    assert lookup.number_of(lookup.find(ids[1])[0]) == second
    for text in ("0", "3", "-1", "", "1.5", "9" * 5000):
        assert lookup.find(text) == []


def test_mgf_numbers_may_be_zero_unordered_or_repeated():
    lookup = lookup_of(mgf([Spectrum(number=number) for number in (9, 0, 9)]))
    assert not lookup.by_position
    assert [positions(lookup, text) for text in ("9", "0", "1")] == [[1, 3], [2], []]


def test_mgf_without_scans_goes_by_position():
    lookup = lookup_of(mgf([Spectrum(number=9), Spectrum(number=5)], scans=False))
    assert lookup.by_position
    assert positions(lookup, "2") == [2]


def test_an_index_of_several_pages():
    count = 2 * PAGE_SCANS + 3
    index = inspect(mgf(run(count))).index
    scans = load_scans(index)
    assert [scan.number for scan in scans] == list(range(1, count + 1))
    assert [scans[at] for at in range(count)] == list(scans) == scans[:]
    assert scans[-1].position == count
    with pytest.raises(IndexError):
        scans[count]
    assert len(index) < 30 * count


def test_a_thinned_chromatogram_keeps_its_peak_and_leaves_out_fragment_scans():
    spectra = [Spectrum([(100.0, 900.0 if at == 37 else 1.0)]) for at in range(100)]
    scans = load_scans(inspect(mzml([*spectra, Spectrum(ms_level=2)])).index)
    assert len(chromatogram(scans)) == 100
    assert len(thinned := chromatogram(scans, 7)) == 7
    assert (380, 900) in thinned
    assert chromatogram([]) == []
