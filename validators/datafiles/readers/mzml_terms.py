"""What the markup of one mzML spectrum or chromatogram says, in the terms of the PSI-MS vocabulary."""

import re
from collections.abc import Sequence
from functools import lru_cache
from math import nan
from typing import NamedTuple

from validators.datafiles.readers.base import Encoding
from validators.datafiles.readers.markup import PAYLOAD_MARK, attributes

# Each without the leading `MS:100`.
MS_LEVEL, MS1_SPECTRUM, MSN_SPECTRUM = b"0511", b"0579", b"0580"
POSITIVE, NEGATIVE = b"0130", b"0129"
START_TIME, TOTAL_CURRENT = b"0016", b"0285"
SELECTED_MZ, ISOLATION_TARGET, CHARGE = b"0744", b"0827", b"0041"
LOWEST_MZ, HIGHEST_MZ, WINDOW_START, WINDOW_END = b"0528", b"0527", b"0501", b"0500"
MZ_ARRAY, INTENSITY_ARRAY, WAVELENGTH_ARRAY = b"0514", b"0515", b"0617"
NO_COMPRESSION, ZLIB = b"0576", b"0574"
_DTYPES = {b"0521": "<f4", b"0523": "<f8", b"0519": "<i4", b"0522": "<i8"}
_NUMPRESS = {b"2312": "linear", b"2313": "pic", b"2314": "slof"}
_NUMPRESS_THEN_ZLIB = {b"2746": "linear", b"2747": "pic", b"2748": "slof"}

_SCAN_TERMS = (
    *(MS_LEVEL, MS1_SPECTRUM, MSN_SPECTRUM, POSITIVE, NEGATIVE, START_TIME, TOTAL_CURRENT),
    *(SELECTED_MZ, ISOLATION_TARGET, CHARGE, LOWEST_MZ, HIGHEST_MZ, WINDOW_START, WINDOW_END),
)
# Takes the value too where the attributes come in the usual order. `param` reads any other.
_SCAN_PARAM = re.compile(rb"""MS:100(%b)["'](?: name="[^"]*" value="([^"]*))?""" % b"|".join(_SCAN_TERMS))
_TERM = re.compile(rb"""MS:100(\d{4})["']""")
_USUAL_START = re.compile(rb' index="\d+" id="([^"&]*)" defaultArrayLength="(\d{1,12})"')
ARRAY_START = re.compile(rb"<binaryDataArray(?=[\s>])[^<]*")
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

NUMBERS = slice(1, 10)
PAYLOADS = slice(NUMBERS.stop, None)


class Form(NamedTuple):
    """What spectra share that differ only in their values."""

    is_of_masses: bool
    default_level: int
    polarity: int
    seconds_per_unit: float
    arrays: Arrays


def read_spectrum(markup: bytes, payloads: Sequence[bytes | None]) -> tuple[Form, Payloads]:
    """A spectrum's form, and its texts as written: the id, the `NUMBERS` and the `PAYLOADS`."""
    head, *descriptions = ARRAY_START.split(markup)
    params = dict(reversed(_SCAN_PARAM.findall(head)))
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
    arrays, texts = _arrays(descriptions, payloads)
    kinds = [kind for kind, _ in arrays]
    has_level = not params.keys().isdisjoint((MS_LEVEL, MS1_SPECTRUM, MSN_SPECTRUM))
    form = Form(
        is_of_masses=MZ_ARRAY in kinds or (has_level and WAVELENGTH_ARRAY not in kinds),
        default_level=2 if MSN_SPECTRUM in params else 1,
        polarity=(POSITIVE in params) - (NEGATIVE in params),
        seconds_per_unit=_seconds_per_unit(head),
        arrays=arrays,
    )
    return form, [native_id, length, *numbers, *texts]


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
    schemes = _NUMPRESS | _NUMPRESS_THEN_ZLIB
    numpress = next((schemes[term] for term in terms if term in schemes), None)
    zlib = any(term == ZLIB or term in _NUMPRESS_THEN_ZLIB for term in terms)
    plain = NO_COMPRESSION in terms or not re.search(rb"compression|zstd", description)
    return kind, Encoding(dtype or "<f8", zlib, numpress, bool(numpress or (dtype and (zlib or plain))))
