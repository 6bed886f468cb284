"""Indexed mzML laid out as msconvert writes a centroided run: one survey scan, then five fragments."""

import hashlib
import zlib
from base64 import b64encode
from collections.abc import Iterator, Sequence
from functools import cache
from typing import BinaryIO, NamedTuple

import numpy as np

CYCLE = 6
SURVEY_PEAKS, FRAGMENT_PEAKS = 2400, 150
# Arrays repeat only after megabytes, which is far beyond the reach of deflate.
DISTINCT_SPECTRA = 1200
BYTES_PER_SPECTRUM = 12_500


class Peaks(NamedTuple):
    length: int
    summary: str
    arrays: str


def _param(depth: int, code: int, name: str, value: object = "", unit: str = "") -> str:
    return f'{"  " * depth}<cvParam cvRef="MS" accession="MS:{code}" name="{name}" value="{value}"{unit}/>\n'


def _unit(accession: str, name: str) -> str:
    return f' unitCvRef="{accession[:2]}" unitAccession="{accession}" unitName="{name}"'


MZ, COUNTS = _unit("MS:1000040", "m/z"), _unit("MS:1000131", "number of detector counts")


def _element(depth: int, tag: str, *content: str) -> str:
    return f"{'  ' * depth}<{tag}>\n{''.join(content)}{'  ' * depth}</{tag.split()[0]}>\n"


def _array(data: bytes, bits: int, kind: str) -> str:
    text = b64encode(zlib.compress(data)).decode()
    return _element(
        6,
        f'binaryDataArray encodedLength="{len(text)}"',
        _param(7, 1000523 if bits == 64 else 1000521, f"{bits}-bit float"),
        _param(7, 1000574, "zlib compression"),
        kind,
        f"{'  ' * 7}<binary>{text}</binary>\n",
    )


def random_peaks(random: np.random.Generator, about: int, highest: float = 1000) -> Peaks:
    length = int(about * random.uniform(0.5, 1.5))
    masses = np.sort(random.uniform(50, highest, length))
    heights = random.lognormal(9, 1.5, length).astype("<f4")
    summary = (
        _param(5, 1000504, "base peak m/z", masses[heights.argmax()], MZ)
        + _param(5, 1000505, "base peak intensity", heights.max(), COUNTS)
        + _param(5, 1000285, "total ion current", heights.sum())
        + _param(5, 1000528, "lowest observed m/z", masses[0], MZ)
        + _param(5, 1000527, "highest observed m/z", masses[-1], MZ)
    )
    arrays = _element(
        5,
        'binaryDataArrayList count="2"',
        _array(masses.tobytes(), 64, _param(7, 1000514, "m/z array", "", MZ)),
        _array(heights.tobytes(), 32, _param(7, 1000515, "intensity array", "", COUNTS)),
    )
    return Peaks(length, summary, arrays)


@cache
def _template(level: int) -> str:
    window = _param(9, 1000501, "scan window lower limit", 50, MZ)
    window += _param(9, 1000500, "scan window upper limit", 1000, MZ)
    scan = _element(
        6,
        "scan",
        _param(7, 1000016, "scan start time", "{minutes:.9f}", _unit("UO:0000031", "minute")),
        _param(7, 1000512, "filter string", "FTMS + c ESI Full ms [50.0000-1000.0000]"),
        _param(7, 1000616, "preset scan configuration", level),
        _param(7, 1000927, "ion injection time", 49.999, _unit("UO:0000028", "millisecond")),
        _element(7, 'scanWindowList count="1"', _element(8, "scanWindow", window)),
    )
    isolation = _element(
        7,
        "isolationWindow",
        _param(8, 1000827, "isolation window target m/z", "{precursor:.6f}", MZ),
        _param(8, 1000828, "isolation window lower offset", 0.75, MZ),
        _param(8, 1000829, "isolation window upper offset", 0.75, MZ),
    )
    ion = _param(9, 1000744, "selected ion m/z", "{precursor:.6f}", MZ) + _param(
        9, 1000041, "charge state", 1
    )
    activation = _param(8, 1000422, "beam-type collision-induced dissociation")
    activation += _param(8, 1000045, "collision energy", 35, _unit("UO:0000266", "electronvolt"))
    precursor = _element(
        6,
        "precursor",
        isolation,
        _element(7, 'selectedIonList count="1"', _element(8, "selectedIon", ion)),
        _element(7, "activation", activation),
    )
    return _element(
        4,
        'spectrum index="{index}" id="{id}" defaultArrayLength="{peaks.length}"',
        _param(5, 1000579, "MS1 spectrum") if level == 1 else _param(5, 1000580, "MSn spectrum"),
        _param(5, 1000511, "ms level", level),
        _param(5, 1000130, "positive scan"),
        _param(5, 1000127, "centroid spectrum"),
        "{peaks.summary}",
        _element(5, 'scanList count="1"', _param(6, 1000795, "no combination"), scan),
        _element(5, 'precursorList count="1"', precursor) if level == 2 else "",
        "{peaks.arrays}",
    ).lstrip()


def _header(name: str, count: int) -> str:
    return f"""<?xml version="1.0" encoding="utf-8"?>
<indexedmzML xmlns="http://psi.hupo.org/ms/mzml">
<mzML xmlns="http://psi.hupo.org/ms/mzml" id="{name}" version="1.1.0">
<cvList count="2"><cv id="MS" fullName="PSI-MS" version="4.1.0" URI="psi-ms.obo"/>
<cv id="UO" fullName="Unit Ontology" URI="uo.obo"/></cvList>
<fileDescription><fileContent>{_param(0, 1000579, "MS1 spectrum")}</fileContent></fileDescription>
<softwareList count="1"><software id="writer" version="1">
{_param(0, 1000799, "custom unreleased software tool", "example")}</software></softwareList>
<instrumentConfigurationList count="1"><instrumentConfiguration id="IC1">
{_param(0, 1001911, "Q Exactive")}</instrumentConfiguration></instrumentConfigurationList>
<dataProcessingList count="1"><dataProcessing id="conversion">
<processingMethod order="0" softwareRef="writer">{_param(0, 1000544, "Conversion to mzML")}</processingMethod>
</dataProcessing></dataProcessingList>
<run id="{name}" defaultInstrumentConfigurationRef="IC1">
<spectrumList count="{count}" defaultDataProcessingRef="conversion">
"""


@cache
def _pool() -> list[Peaks]:
    random = np.random.default_rng(1)
    return [
        random_peaks(random, FRAGMENT_PEAKS if at % CYCLE else SURVEY_PEAKS) for at in range(DISTINCT_SPECTRA)
    ]


def run_of(size: int) -> list[tuple[Peaks, float | None]]:
    """The peaks and the precursor of each spectrum, for a file of about `size` bytes."""
    pool, count = _pool(), max(1, size // BYTES_PER_SPECTRUM)
    return [(pool[at % len(pool)], 100 + at * 0.618 % 800 if at % CYCLE else None) for at in range(count)]


def _pieces(name: str, spectra: Sequence[tuple[Peaks, float | None]]) -> Iterator[str]:
    yield (text := _header(name, len(spectra)))
    position, offsets = len(text), []
    for index, (peaks, precursor) in enumerate(spectra):
        native_id = f"controllerType=0 controllerNumber=1 scan={index + 1}"
        offsets.append(f'<offset idRef="{native_id}">{position}</offset>\n')
        fields = {"index": index, "id": native_id, "minutes": index / 600, "precursor": precursor}
        yield (text := _template(2 if precursor else 1).format(peaks=peaks, **fields))
        position += len(text)
    yield (text := "</spectrumList>\n</run>\n</mzML>\n")
    yield f'<indexList count="1">\n<index name="spectrum">\n{"".join(offsets)}</index>\n</indexList>\n'
    yield f"<indexListOffset>{position + len(text)}</indexListOffset>\n<fileChecksum>"


def write_mzml(stream: BinaryIO, name: str, spectra: Sequence[tuple[Peaks, float | None]]) -> None:
    checksum = hashlib.sha1(usedforsecurity=False)
    for text in _pieces(name, spectra):
        checksum.update(data := text.encode())
        stream.write(data)
    stream.write(f"{checksum.hexdigest()}</fileChecksum>\n</indexedmzML>\n".encode())
