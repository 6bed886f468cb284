"""How a spectrum of an mzML or mzXML file was fragmented."""

import re
from math import isfinite

from validators.datafiles.facts import Fields
from validators.datafiles.readers.base import real
from validators.datafiles.readers.markup import attributes, text_of

# By their PSI-MS numbers, the more particular first.
_METHODS = {
    b"1002631": "EThcD", b"1003294": "EAD", b"1003246": "UVPD", b"1000598": "ETD", b"1000250": "ECD",
    b"1000422": "HCD", b"1002481": "HCD", b"1000599": "PQD", b"1000262": "IRMPD", b"1002472": "CID",
    b"1000433": "CID", b"1000133": "CID",
}  # fmt: skip
_ENERGY, _NORMALISED_ENERGY, _CROSS_SECTION = b"1000045", b"1000138", b"1002954"
_TERM = re.compile(rb"<cvParam\s[^<>]*+>")
_MZXML_SETTING = re.compile(rb"""\s(collisionEnergy|activationMethod|CCS)=["']([^"'<]{1,40})""")


def mzml_fields(markup: bytes, instrument: str | None) -> Fields:
    # Reversed, so that the first precursor, which is that of the last stage, has the last word.
    tags = map(attributes, reversed(_TERM.findall(markup)))
    terms = {tag.get(b"accession", b"").removeprefix(b"MS:"): tag.get(b"value", b"") for tag in tags}
    # Converters label Thermo's normalised energy as electronvolts, so that unit is not passed on.
    normalised = _number(terms.get(_NORMALISED_ENERGY))
    return _fields(
        f"{normalised} %" if normalised else _number(terms.get(_ENERGY)),
        next((name for term, name in _METHODS.items() if term in terms), ""),
        _number(terms.get(_CROSS_SECTION)),
        instrument,
    )


def mzxml_fields(markup: bytes, instrument: str | None) -> Fields:
    found = dict(_MZXML_SETTING.findall(markup))
    method = text_of(found.get(b"activationMethod", b""))
    return _fields(_number(found.get(b"collisionEnergy")), method, _number(found.get(b"CCS")), instrument)


def _number(text: bytes | None) -> str:
    value = abs(real(text))
    return f"{value:g}" if value and isfinite(value) else ""


def _fields(*values: str | None) -> Fields:
    names = ("COLLISION_ENERGY", "FRAGMENTATION_METHOD", "CCS", "INSTRUMENT_MODEL")
    return [(name, value) for name, value in zip(names, values, strict=True) if value]
