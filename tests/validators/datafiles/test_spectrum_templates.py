"""Spectra that fit a template skip the XML parser. The outcome must be that of reading each in full."""

import re
from unittest.mock import patch

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support.files.spectra import inspect, mzml, run
from validators.datafiles.readers import spectrum_templates
from validators.datafiles.readers.mzml import MzMlReader

RUN = mzml(run(40))
LAST = RUN.rindex(b"<spectrum ")
GROUPS = (
    b'<referenceableParamGroup id="level"><cvParam accession="MS:1000511" name="ms level" value="2"/>'
    b"</referenceableParamGroup><softwareList"
)
LAYOUTS = {
    "usual": RUN,
    "Windows line ends": RUN.replace(b"\n", b"\r\n"),
    "value before name": re.sub(rb'( name="[^"]*")( value="[^"]*")', rb"\2\1", RUN),
    "id before index": re.sub(rb'( index="\d+")( id="[^"]*")', rb"\2\1", RUN),
    "quotes in ids": RUN.replace(b"controllerType", b"&quot;a&quot; controllerType"),
    "decimal commas": re.sub(rb'( value="\d+)\.', rb"\1,", RUN),
    "wrapped base64": re.sub(rb"(<binary>.{8})", rb"\1\n", RUN),
    "parameter groups": re.sub(
        rb'<cvParam[^<]*"ms level" value="2"/>', b'<referenceableParamGroupRef ref="level"/>', RUN
    ).replace(b"<softwareList", GROUPS),
}
SLIPS = [
    *(bytes([byte]) for byte in b"\"'<>&/\\%\n\0\1\xff 7="),
    b"",
    b"&quot;",
    b"&none;",
    b"]]>",
    b"</spectrum>",
    b"<!--",
    b' value="',
    b"C:\\Users\\someone\\run.raw",
]


def in_full(data):
    with patch.object(spectrum_templates, "PATIENCE", 0):
        return inspect(data)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_most_spectra_fit_a_template_and_read_the_same(layout):
    data = LAYOUTS[layout]
    with patch.object(MzMlReader, "_record", autospec=True, side_effect=MzMlReader._record) as record:
        templated = inspect(data)
    assert [call.args[1] for call in record.call_args_list].count(b"spectrum") < 20
    assert (templated.facts.ms_levels, templated.facts.damage) == ({"1": 20, "2": 20}, None)
    assert templated == in_full(data)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_broken_xml_after_templated_spectra_is_reported_at_its_line(layout):
    data = LAYOUTS[layout].replace(b"</spectrumList>", b"</list>")
    line = data[: data.index(b"</list>")].count(b"\n") + 1
    assert f"line {line:,}:" in inspect(data).facts.damage


def test_a_path_in_the_last_spectrum_is_found():
    data = RUN[:LAST] + RUN[LAST:].replace(b'value=""', b'value="C:\\Users\\someone\\run.raw"', 1)
    assert inspect(data).facts.local_paths == ["C:\\Users\\someone\\run.raw"]


def test_the_space_between_two_values_is_no_slot():
    data = RUN.replace(b"<scan>", b'<scan a="x value=" b="y">')
    before, _, after = data.rpartition(b'" b="')
    assert inspect(data).facts.damage is None
    assert "XML is broken" in inspect(before + b'" b b="' + after).facts.damage


@settings(derandomize=True, deadline=None, max_examples=200, database=None)
@given(st.data(), st.sampled_from(SLIPS), st.integers(0, 2))
def test_a_slip_in_a_value_or_an_array_has_the_same_outcome(data, slip, dropped):
    places = [LAST + found.end() for found in re.finditer(rb'="|<binary>', RUN[LAST:])]
    at = data.draw(st.sampled_from(places))
    changed = RUN[:at] + slip + RUN[at + dropped :]
    templated, full = inspect(changed), in_full(changed)
    assert templated.facts.damage == full.facts.damage
    if not full.facts.damage:
        assert templated == full


def test_real_files_read_the_same(shared, monkeypatch):
    monkeypatch.setattr(spectrum_templates, "SEEN_BEFORE_TEMPLATED", 1)
    paths = [path for path in (shared / "real/spectra/files").iterdir() if path.suffix.lower() == ".mzml"]
    assert paths
    for path in paths:
        assert inspect(path.read_bytes()) == in_full(path.read_bytes()), path.name
