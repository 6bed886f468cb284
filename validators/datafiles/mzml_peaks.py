"""Decodes one mzML spectrum with pymzml, and adds the parts of Numpress that pymzml gets wrong."""

from collections.abc import Iterator
from xml.etree.ElementTree import Element, SubElement

import numpy
from numpy.typing import NDArray
from pybase64 import b64encode_as_string
from pymzml.ms_numpress import MSNumpress
from pymzml.spec import Spectrum

from validators.datafiles.facts import Damage
from validators.datafiles.readers.base import Encoding

# pymzml brings this version with it. It would try to download one that it lacks.
VOCABULARY_VERSION = "4.1.79"
_TYPE_TERMS = {
    "<f4": ("MS:1000521", "32-bit float"),
    "<f8": ("MS:1000523", "64-bit float"),
    "<i4": ("MS:1000519", "32-bit integer"),
    "<i8": ("MS:1000522", "64-bit integer"),
}
# Numpress's linear coding begins with a scale of 8 bytes and two plain values of 4.
_ONE_LINEAR_VALUE = 12


def decode_arrays(arrays: list[tuple[bytes, Encoding]]) -> list[NDArray[numpy.float64]]:
    """The m/z and the intensity array, given inflated, since pymzml would inflate without a limit."""
    element = Element("spectrum")
    listed = SubElement(element, "binaryDataArrayList")
    names = ("m/z array", "intensity array")
    for name, (data, encoding) in zip(names, arrays, strict=False):
        accession, type_name = _TYPE_TERMS[encoding.dtype]
        array = SubElement(listed, "binaryDataArray")
        SubElement(array, "cvParam", name=name)
        SubElement(array, "cvParam", name=type_name, accession=accession)
        SubElement(array, "binary").text = "" if encoding.numpress else b64encode_as_string(data)
    spectrum = Spectrum(element, obo_version=VOCABULARY_VERSION)
    return [
        numpy.array(_decode_numpress(data, encoding.numpress) if encoding.numpress else plain, numpy.float64)
        for (data, encoding), plain in zip(arrays, (spectrum.mz, spectrum.i), strict=False)
    ]


def _decode_numpress(data: bytes, scheme: str) -> list[float]:
    """`Spectrum` fails on every Numpress array, so its decoder is called directly."""
    try:
        if scheme == "pic":
            return list(_decode_counts(data))
        if len(data) in (0, 8):
            return []
        if scheme == "slof":
            return list(MSNumpress(bytearray(data)).decode_slof())
        if len(data) == _ONE_LINEAR_VALUE:
            return list(MSNumpress(bytearray(data + bytes(4))).decode_linear()[:1])
        return list(MSNumpress(bytearray(data)).decode_linear())
    except Exception:  # pymzml raises the bare class for damaged input.
        raise Damage("the Numpress compression of an array is damaged") from None


def _decode_counts(data: bytes) -> Iterator[int]:
    """Numpress's positive integers. pymzml's `decode_pic` loses its place after an intensity of zero.

    One hex digit says how many leading digits are 0 (up to 8) or f (above 8). The rest follow, lowest first.
    """
    digits, at = data.hex(), 0
    while at < len(digits) and not (at == len(digits) - 1 and digits[at] == "0"):
        head = int(digits[at], 16)
        leading = "0" * head if head <= 8 else "f" * (head - 8)
        end = at + 9 - len(leading)
        if end > len(digits):
            raise ValueError("The array ends in the middle of a number.")
        yield int(leading + digits[at + 1 : end][::-1], 16)
        at = end
