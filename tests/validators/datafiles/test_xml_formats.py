import gzip
import io
import re
import tracemalloc
from base64 import b64decode, b64encode

import pytest

from tests.support.files.spectra import Spectrum, cv_param, inspect, mzml, mzxml, run
from validators.datafiles.index import load_scans
from validators.datafiles.inspector import Inspector
from validators.datafiles.peaks import read_peaks
from validators.limits import MIB, Limits

CLEAN = mzml().decode()
LEVEL_TWO = cv_param(1000511, "ms level", 2)
GROUP = f'<referenceableParamGroup id="ms2">{LEVEL_TWO}</referenceableParamGroup>'
SPELLINGS = {
    "gzip": gzip.compress(mzml()),
    "gzip in two members, padded": gzip.compress(mzml()[:999]) + gzip.compress(mzml()[999:]) + bytes(9),
    "byte order mark": CLEAN.encode("utf-8-sig"),
    "blank first line": b"\n" + mzml(),
    "utf-16": CLEAN.replace("utf-8", "utf-16").encode("utf-16"),
    "utf-16 without a mark": CLEAN.replace("utf-8", "utf-16").encode("utf-16-be"),
    "utf-16 in name only": CLEAN.replace("utf-8", "utf-16").encode(),
    "shift-jis": CLEAN.replace("utf-8", "Shift_JIS").replace("run.raw", "試料.raw").encode("shift-jis"),
    "latin-1": CLEAN.replace("utf-8", "ISO-8859-1").replace("run.raw", "5µl.raw").encode("latin-1"),
    "single quotes": CLEAN.replace('"', "'").encode(),
    "value first": re.sub(r'<cvParam (.*?) (value="[^"]*")', r"<cvParam \2 \1", CLEAN).encode(),
    "prefixed": re.sub(r"<(/?)(?=\w)", r"<\1ms:", CLEAN).replace("xmlns=", "xmlns:ms=").encode(),
    "long end tags": re.sub(r"(<cvParam[^>]*)/>", r"\1></cvParam>", CLEAN).encode(),
    "comments": CLEAN.replace("<scanList", '<!-- <spectrum id="x"><binary>?</binary> --><scanList').encode(),
    "cdata": re.sub("<binary>([^<]*)", r"<binary><![CDATA[\1]]>", CLEAN).encode(),
    "wrapped base64": re.sub("(<binary>.{8})", "\\1&#13;\n  ", CLEAN).encode(),
    "wrong count": CLEAN.replace('spectrumList count="4"', 'spectrumList count="9"').encode(),
    "wrong lengths": re.sub(r'defaultArrayLength="\d+', 'defaultArrayLength="0', CLEAN).encode(),
    "parameter group": CLEAN.replace(LEVEL_TWO, '<referenceableParamGroupRef ref="ms2"/>')
    .replace("<softwareList", GROUP + "<softwareList")
    .encode(),
}


def peaks(data):
    found = read_peaks(io.BytesIO(data), inspect(data).facts, range(1, 5))
    return [list(zip(masses, intensities, strict=True)) for _, masses, intensities in found]


def test_facts_of_an_mzml():
    facts, index = inspect(mzml())
    assert (facts.instrument, facts.time_range, facts.mz_range) == ("Q Exactive", [10, 40], [100, 152])
    native_id = "controllerType=0 controllerNumber=1 scan=2"
    assert load_scans(index)[1][:-1] == (2, native_id, 2, 2, "positive", 20, 195.0877, 1, 4, 1000)


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_every_spelling_of_an_mzml_reads_alike(spelling):
    for block_bytes in (1 if spelling in ("comments", "cdata") else 23, MIB):
        facts, index = inspect(SPELLINGS[spelling], block_bytes=block_bytes)
        assert (facts.format, facts.damage, facts.instrument) == ("mzML", None, "Q Exactive")
        assert list(load_scans(index)) == list(load_scans(inspect(mzml()).index))
    assert peaks(SPELLINGS[spelling]) == [spectrum.peaks for spectrum in run()]


def test_minutes_become_seconds():
    data = mzml().replace(b'UO:0000010" unitName="second', b'UO:0000031" unitName="minute')
    assert inspect(data).facts.time_range == [600, 2400]


@pytest.mark.parametrize("options", [{}, {"nested": True}, {"bits": 32, "compress": True}])
def test_mzxml(options):
    data = mzxml(**options)
    facts, index = inspect(data, block_bytes=5)
    assert (facts.ms_levels, facts.damage, facts.instrument) == ({"1": 2, "2": 2}, None, "Q Exactive")
    assert load_scans(index)[1][:-1] == (2, "scan=2", 2, 2, "positive", 20, 195.0877, 1, 4, 1000)
    assert peaks(data) == [spectrum.peaks for spectrum in run()]


@pytest.mark.parametrize("write", [mzml, mzxml])
def test_equal_peaks_have_equal_digests(write):
    index = inspect(write([Spectrum(), Spectrum(), Spectrum([(1.0, 2.0)]), Spectrum([])])).index
    first, second, third, empty = (scan.peaks_digest for scan in load_scans(index))
    assert first == second != third
    assert empty is None


@pytest.mark.parametrize("data", [mzml(run(2)), mzxml(run(2)), gzip.compress(mzml(run(2)))], ids=len)
def test_a_cut_anywhere_is_noticed(data):
    for length in range(300, len(data) - 1, 7):
        assert "cut short" in inspect(data[:length]).facts.damage


def with_first_array(change, **options):
    def changed(match):
        return b"<binary>" + b64encode(change(b64decode(match[1])))

    return re.sub(b"<binary>([^<]*)", changed, mzml(**options), count=1)


@pytest.mark.parametrize(
    ("data", "says"),
    [
        (mzml().replace(b"</scan>", b"</scam>", 1), "mismatched tag"),
        (mzml() + mzml(), "broken at line"),
        (mzml().replace(b"<binary>", b"<binary>\0\0\0\0", 1), "not valid base64"),
        (with_first_array(lambda data: data[:-1] + b"?"), "zlib compression"),
        (with_first_array(lambda data: data[:-6]), "stops before its end"),
        (with_first_array(lambda data: data[:-3], compress=False), "middle of a number"),
        (with_first_array(lambda data: data[:-8], compress=False), "2 m/z values but 3 intensities"),
        (mzxml().replace(b'int">', b'int">*', 1), "In spectrum 1 (scan=1)"),
        (b"<nmrML><fidData>A*</fidData></nmrML>", "fidData"),
        (mzml().replace(b"utf-8", b"zlib"), "text encoding"),
        (gzip.compress(mzml())[:-8] + bytes(8), "gzip compression is damaged"),
        (b"<mzML>" + b"<a>" * 20_000, "nested deeper"),
        (b"<mzML>" + b"<spectrum><spectrum></spectrum>" * 11_000, "nested deeper"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_damage(data, says):
    assert says in inspect(data).facts.damage


@pytest.mark.parametrize(
    "data",
    [
        b"<mzML>"
        + b'<spectrum id="a"/><chromatogram></chromatogram><offset>1</offset>' * 11_000
        + b"</mzML>",
        b"<mzXML>" + b"<scan><scan><peaks/></scan></scan>" * 11_000 + b"</mzXML>",
    ],
    ids=["mzML", "mzXML"],
)
def test_many_elements_are_not_taken_for_deep_nesting(data):
    assert inspect(data).facts.damage is None


def test_broken_xml_names_its_line():
    data = SPELLINGS["wrapped base64"].replace(b"</run>", b"</ran>")
    line = data[: data.index(b"</ran>")].count(b"\n") + 1
    assert f"line {line}:" in inspect(data).facts.damage


@pytest.mark.parametrize("root", ["mzML", "mzXML", "nmrML"])
def test_entities_are_refused(root, tmp_path):
    private = tmp_path / "private.txt"
    private.write_text("/home/example/private")
    laughs = '<!ENTITY e0 "ha">' + "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(12))
    for definitions in (laughs, f'<!ENTITY e12 SYSTEM "{private.as_uri()}">'):
        facts = inspect(f"<!DOCTYPE any [{definitions}]><{root}>&e12;</{root}>".encode()).facts
        assert "XML entities" in facts.damage
        assert "/home/example/private" not in facts.local_paths


def test_a_gzip_bomb_is_refused():
    bomb = gzip.compress(b"<mzML>" + b" " * (4 * MIB))
    facts = inspect(bomb, limits=Limits(expansion_after_bytes=MIB)).facts
    assert "limit of 500 times" in facts.damage
    assert MIB < facts.details["unpacked_bytes"] < 4 * MIB


def test_a_gzipped_file_tells_its_unpacked_size():
    assert inspect(SPELLINGS["gzip"]).facts.details["unpacked_bytes"] == len(mzml())


def test_an_array_too_long_to_hold_is_not_damage_and_costs_little_memory():
    before, after = mzml(compress=False).split(b"<binary>", 1)
    inspector = Inspector()
    tracemalloc.start()
    try:
        for piece in (before + b"<binary>", *[b"A" * MIB] * 120, after):
            inspector.feed(piece)
        facts, index = inspector.finish()
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert (facts.spectra, facts.damage) == (4, None)
    assert [scan.peak_count for scan in load_scans(index)] == [3, 4, 5, 3]
    assert peak < 100 * MIB


def test_uv_spectra_are_no_mass_spectra():
    light, mass = Spectrum(ms_level=0), Spectrum(polarity="negative")
    assert inspect(mzml([light, mass, light]))[0].spectra == 1
