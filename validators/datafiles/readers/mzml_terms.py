"""What the markup of one mzML spectrum or chromatogram says, in the terms of the PSI-MS vocabulary."""

import re
from collections.abc import Sequence
from functools import lru_cache
from math import nan
from typing import Any, NamedTuple

from validators.datafiles.readers.base import Encoding
from validators.datafiles.readers.markup import PAYLOAD_MARK, attributes

# Each without the leading `MS:100`.
MS_LEVEL, MS1_SPECTRUM, MSN_SPECTRUM = b"0511", b"0579", b"0580"
POSITIVE, NEGATIVE = b"0130", b"0129"
START_TIME, TOTAL_CURRENT = b"0016", b"0285"
SELECTED_MZ, ISOLATION_TARGET, CHARGE = b"0744", b"0827", b"0041"
LOWEST_MZ, HIGHEST_MZ, WINDOW_START, WINDOW_END = b"0528", b"0527", b"0501", b"0500"
MZ_ARRAY, INTENSITY_ARRAY, WAVELENGTH_ARRAY = b"0514", b"0515", b"0617"
MASS_SPECTRUM, LIGHT_SPECTRA = b"0294", (b"0804", b"0805", b"0806", b"0620")
NO_COMPRESSION = b"0576"
_DTYPES = {b"0521": "<f4", b"0523": "<f8", b"0519": "<i4", b"0522": "<i8"}
_COMPRESSIONS: dict[bytes, dict[str, Any]] = {
    b"0574": {"zlib": True},
    b"2312": {"numpress": "linear"},
    b"2313": {"numpress": "pic"},
    b"2314": {"numpress": "slof"},
    b"2746": {"numpress": "linear", "zlib": True},
    b"2747": {"numpress": "pic", "zlib": True},
    b"2748": {"numpress": "slof", "zlib": True},
    b"3088": {"zlib": True},
    b"3089": {"transform": "delta", "zlib": True},
    b"3090": {"transform": "linear", "zlib": True},
    b"3780": {"zstd": True},
    b"3781": {"transform": "shuffle", "zstd": True},
    b"3783": {"numpress": "linear", "zstd": True},
    b"3784": {"numpress": "pic", "zstd": True},
    b"3785": {"numpress": "slof", "zstd": True},
}

_SCAN_TERMS = (
    *(MS_LEVEL, MS1_SPECTRUM, MSN_SPECTRUM, POSITIVE, NEGATIVE, START_TIME, TOTAL_CURRENT),
    *(SELECTED_MZ, ISOLATION_TARGET, CHARGE, LOWEST_MZ, HIGHEST_MZ, WINDOW_START, WINDOW_END),
    *(MASS_SPECTRUM, *LIGHT_SPECTRA),
)
# Takes the value too where the attributes come in the usual order. `param` reads any other.
_SCAN_PARAM = re.compile(rb"""MS:100(%b)["'](?: name="[^"]*" value="([^"]*))?""" % b"|".join(_SCAN_TERMS))
_TERM = re.compile(rb"""MS:100(\d{4})["']""")
_USUAL_START = re.compile(rb' index="\d+" id="([^"&]*)" defaultArrayLength="(\d{1,12})"')
ARRAY_START = re.compile(rb"<binaryDataArray(?=[\s>])(?:(?![^<]*arrayLength)[^<]*)?")
_SECONDS = {
    b"UO:0000031": 60.0,
    b"UO:0000010": 1.0,
    b"MS:1000038": 60.0,
    b"UO:0000028": 0.001,
    b"UO:0000032": 3600.0,
}

Arrays = list[tuple[bytes, Encoding]]
"""Each with the term that says what it holds."""
Payloads = list[bytes | None]
"""The base64 of each array. None if it was too long to hold."""

NUMBERS = slice(1, 11)
PAYLOADS = slice(NUMBERS.stop, None)


class Form(NamedTuple):
    """What spectra share that differ only in their values."""

    is_of_masses: bool
    is_called_mass_spectrum: bool
    default_level: int
    polarity: int
    seconds_per_unit: float
    arrays: Arrays
    fault: str | None
    """Why its peaks cannot be decoded."""


def read_spectrum(markup: bytes, payloads: Sequence[bytes | None]) -> tuple[Form, Payloads]:
    """A spectrum's form, and its texts as written: the id, the `NUMBERS` and the `PAYLOADS`."""
    head, *descriptions = ARRAY_START.split(markup)
    found = _SCAN_PARAM.findall(head)
    params = dict(reversed(found))
    if usual := _USUAL_START.match(head):
        native_id, length = usual[1], usual[2]
    else:
        tag = attributes(head)
        native_id, length = tag.get(b"id", b""), tag.get(b"defaultArrayLength", b"")
    span = (LOWEST_MZ, HIGHEST_MZ) if LOWEST_MZ in params else (WINDOW_START, WINDOW_END)
    numbers = [
        params.get(term, b"nan") or param(head, b"MS:100" + term).get(b"value", b"")
        for term in (MS_LEVEL, START_TIME, TOTAL_CURRENT, SELECTED_MZ, ISOLATION_TARGET, CHARGE, *span)
    ]
    numbers.append(_last_precursor(head, [term for term, _ in found]))
    arrays, texts = _arrays(descriptions, payloads)
    kinds = [kind for kind, _ in arrays]
    has_level = not params.keys().isdisjoint((MS_LEVEL, MS1_SPECTRUM, MSN_SPECTRUM))
    form = Form(
        is_of_masses=params.keys().isdisjoint(LIGHT_SPECTRA)
        and (MZ_ARRAY in kinds or (has_level and WAVELENGTH_ARRAY not in kinds)),
        is_called_mass_spectrum=not params.keys().isdisjoint((MASS_SPECTRUM, MS1_SPECTRUM, MSN_SPECTRUM)),
        default_level=2 if MSN_SPECTRUM in params else 1,
        polarity=(POSITIVE in params) - (NEGATIVE in params),
        seconds_per_unit=_seconds_per_unit(head),
        arrays=arrays,
        fault=_fault(arrays),
    )
    return form, [native_id, length, *numbers, *texts]


def _fault(arrays: Arrays) -> str | None:
    encodings = dict(arrays)
    if arrays and not {MZ_ARRAY, INTENSITY_ARRAY} <= encodings.keys():
        return "the arrays do not say which holds the m/z values and which the intensities"
    if arrays and not (encodings[MZ_ARRAY].supported and encodings[INTENSITY_ARRAY].supported):
        return "an array has a type or a compression other than zlib, Zstandard or Numpress"
    return None


def _last_precursor(head: bytes, terms: list[bytes]) -> bytes:
    """An MS3 scan lists the precursor of each stage, and programs differ in which comes first."""
    for term in (SELECTED_MZ, ISOLATION_TARGET):
        if terms.count(term) > 1:
            start = head.rfind(b"<", 0, head.rfind(b"MS:100" + term))
            return attributes(head, start + 1).get(b"value", b"")
    return b"nan"


def read_chromatogram(markup: bytes, payloads: Payloads) -> tuple[int, Arrays, Payloads]:
    """A chromatogram's polarity and arrays."""
    head, *descriptions = ARRAY_START.split(markup)
    terms = _TERM.findall(head)
    return (POSITIVE in terms) - (NEGATIVE in terms), *_arrays(descriptions, payloads)


def param(markup: bytes, accession: bytes) -> dict[bytes, bytes]:
    at = markup.find(accession)
    return attributes(markup, markup.rfind(b"<", 0, at) + 1) if at >= 0 else {}


def _seconds_per_unit(head: bytes) -> float:
    at = head.find(b"MS:100" + START_TIME)
    if at < 0:
        return nan
    tag = head[head.rfind(b"<", 0, at) : head.find(b">", at)]
    for unit, seconds in _SECONDS.items():
        if unit in tag:
            return seconds
    return 60.0 if b"minute" in tag else 1.0


def _arrays(descriptions: list[bytes], payloads: Sequence[bytes | None]) -> tuple[Arrays, Payloads]:
    texts = iter(payloads)
    return (
        # The descriptions of a file are nearly all alike, which the cache turns to account.
        [_describe(description[:4000]) for description in descriptions],
        [next(texts, b"") if PAYLOAD_MARK in description else b"" for description in descriptions],
    )


@lru_cache(maxsize=128)
def _describe(description: bytes) -> tuple[bytes, Encoding]:
    terms = _TERM.findall(description)
    kind = next((term for term in terms if term in (MZ_ARRAY, INTENSITY_ARRAY, WAVELENGTH_ARRAY)), b"")
    dtype = next((_DTYPES[term] for term in terms if term in _DTYPES), None)
    ways = {name: way for term in terms for name, way in _COMPRESSIONS.get(term, {}).items()}
    is_known = bool(ways) or NO_COMPRESSION in terms or not re.search(rb"compression|zstd", description)
    return kind, Encoding(
        dtype or "<f8",
        supported=bool("numpress" in ways or (dtype and is_known)),
        has_own_length=b"arrayLength" in description.partition(b">")[0],
        **ways,
    )
