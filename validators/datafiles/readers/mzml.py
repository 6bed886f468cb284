"""mzML, and imzML, which is mzML whose arrays lie in a second file."""

import re
from collections.abc import Collection
from functools import lru_cache
from math import nan
from typing import NamedTuple

from validators.datafiles.facts import Damage, Facts
from validators.datafiles.readers.arrays import count_values, digest, from_base64
from validators.datafiles.readers.base import LARGEST_REAL, LONGEST_ID, Encoding, StoredArray, real, whole
from validators.datafiles.readers.markup import (
    LONGEST_MARKUP,
    PAYLOAD_MARK,
    MarkupReader,
    attributes,
    line_breaks,
    text_of,
)
from validators.datafiles.readers.moulds import Moulds
from validators.datafiles.stream.sniff import Sniffed

# Terms of the PSI-MS vocabulary, without the leading `MS:100`.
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

_FLAGS = frozenset({MS1_SPECTRUM, MSN_SPECTRUM, POSITIVE, NEGATIVE})
_SCAN_TERMS = (
    *(MS_LEVEL, MS1_SPECTRUM, MSN_SPECTRUM, POSITIVE, NEGATIVE, START_TIME, TOTAL_CURRENT),
    *(SELECTED_MZ, ISOLATION_TARGET, CHARGE, LOWEST_MZ, HIGHEST_MZ, WINDOW_START, WINDOW_END),
)
# Takes the value too where the attributes come in the usual order. `_param` reads any other.
_SCAN_PARAM = re.compile(rb"""MS:100(%b)["'](?: name="[^"]*" value="([^"]*))?""" % b"|".join(_SCAN_TERMS))
_TERM = re.compile(rb"""MS:100(\d{4})["']""")
_USUAL_START = re.compile(rb' index="\d+" id="([^"&]*)" defaultArrayLength="(\d{1,12})"')
_SCAN_NUMBER = re.compile(rb"(?:^|\s)scan(?:Id)?=(\d{1,18})(?!\S)", re.I)
_GROUP = re.compile(rb"<referenceableParamGroup(\s[^<]*)((?:<(?:cv|user)Param[^<]*|</(?:cv|user)[^<]*)*+)")
_GROUP_REF = re.compile(rb"""<referenceableParamGroupRef\s+ref\s*=\s*["']([^"']*)[^<]*""")
_ARRAY_START = re.compile(rb"<binaryDataArray(?=[\s>])[^<]*")
_INSTRUMENT = re.compile(
    rb"<instrumentConfiguration\s[^<]*((?:<(?:cv|user|ref)[^<]*|</(?:cv|user|ref)[^<]*)*+)"
)
_NOT_A_MODEL = (b"MS:1000529", b"MS:1000032")
_SECONDS = {
    b"UO:0000031": 60.0,
    b"UO:0000010": 1.0,
    b"MS:1000038": 60.0,
    b"UO:0000028": 0.001,
    b"UO:0000032": 3600.0,
}
_IBD_TERMS = {"uuid": b"IMS:1000080", "ibd_md5": b"IMS:1000090", "ibd_sha256": b"IMS:1000092"}
_END = b"</spectrum>"

Arrays = list[tuple[bytes, StoredArray]]
"""Each with the term that says what it holds."""


class _Spectrum(NamedTuple):
    """What the markup of a spectrum says, with its values as they are written."""

    native_id: bytes
    length: bytes
    params: dict[bytes, bytes]
    seconds_per_unit: float
    arrays: Arrays


class MzMlReader(MarkupReader):
    BOUNDARY = re.compile(rb"<(spectrum|chromatogram|/spectrum|/chromatogram|offset)(?=[\s/>])")
    PAYLOAD = re.compile(rb"<binary\s*>")

    def __init__(self, facts: Facts, sniffed: Sniffed, wanted: Collection[int] | None = None) -> None:
        super().__init__(facts, sniffed, wanted)
        self._groups: dict[bytes, bytes] = {}
        self._longest_group = 0
        self._trace_polarities: set[int] = set()
        self._moulds = None if facts.format == "imzML" else Moulds(self._read_shape)

    def summarise(self) -> bytes | None:
        if not self.facts.spectra:
            self._polarities = self._trace_polarities
        return super().summarise()

    def _record(self, name: bytes, markup: bytes, payloads: list[bytes | None]) -> None:
        if name == b"spectrum":
            markup = self._with_groups(markup)
            self._spectrum(*_parse(markup, payloads), markup if self.facts.format == "imzML" else b"")
        elif name == b"chromatogram":
            self._chromatogram(self._with_groups(markup), payloads)
        elif not name:
            self._header(markup)

    def _header(self, markup: bytes) -> None:
        self._groups = {attributes(tag).get(b"id", b""): params for tag, params in _GROUP.findall(markup)}
        self._longest_group = max(map(len, self._groups.values()), default=0)
        if configuration := _INSTRUMENT.search(markup):
            for tag in self._with_groups(configuration[1]).split(b"<cvParam")[1:]:
                param = attributes(tag)
                if param.get(b"accession") not in _NOT_A_MODEL:
                    model = text_of(param.get(b"value") or param.get(b"name", b""))
                    self.facts.instrument = None if model in ("", "instrument model") else model
                    break
        if self.facts.format == "imzML":
            for key, accession in _IBD_TERMS.items():
                if value := _param(markup, accession).get(b"value"):
                    self.facts.details[key] = re.sub("[^0-9a-f]", "", text_of(value).lower())

    def _with_groups(self, markup: bytes) -> bytes:
        if not self._longest_group or b"ParamGroupRef" not in markup:
            return markup
        if markup.count(b"ParamGroupRef") * self._longest_group > LONGEST_MARKUP // 32:
            raise Damage("Its parameter groups are too large to be read.")
        return _GROUP_REF.sub(lambda ref: self._groups.get(ref[1], b""), markup)

    def _take_plain(self, data: bytes) -> None:
        at = 0
        while self._moulds and self._moulds.pay and (end := data.find(_END, at)) >= 0:
            stretch = data[at : end + len(_END)]
            super()._take_plain(stretch)
            self._moulds.learn(self._cut_payloads(stretch)[0])
            at = self._take_moulded(self._moulds, data, end + len(_END))
        super()._take_plain(data[at:])

    def _take_moulded(self, moulds: Moulds[_Spectrum], data: bytes, at: int) -> int:
        """Read spectra for as long as they fit a mould, and return where they end."""
        lines = 0
        while fit := moulds.fit(data, at):
            mould, match = fit
            own = dict(zip(mould.names, match.groups(), strict=True)).get
            native_id, length, params, seconds_per_unit, described = mould.reading
            params = {term: own(text, text) for term, text in params.items()}
            arrays = []
            for kind, (name, encoding) in described:
                text = own(name or b"", b"")
                lines += line_breaks(text)
                arrays.append((kind, StoredArray(text, encoding)))
            self._spectrum(own(native_id, native_id), own(length, length), params, seconds_per_unit, arrays)
            lines += mould.lines
            at = match.end()
        self._check(b"\n" * lines)
        return at

    def _read_shape(self, markup: bytes, payloads: list[bytes]) -> _Spectrum | None:
        before, *records = self.BOUNDARY.split(markup)
        if before.strip() or records[::2] != [b"spectrum", b"/spectrum"]:
            return None
        spectrum = _parse(self._with_groups(records[1]), list(payloads))
        is_whole = [array.base64 for _, array in spectrum.arrays if array.base64] == payloads
        return spectrum if is_whole else None

    def _spectrum(
        self,
        native_id: bytes,
        length: bytes,
        params: dict[bytes, bytes],
        seconds_per_unit: float,
        arrays: Arrays,
        imaging: bytes = b"",
    ) -> None:
        """`imaging` is the markup of a spectrum whose arrays lie in an ibd file."""
        kinds = [kind for kind, _ in arrays]
        if MZ_ARRAY not in kinds and (
            WAVELENGTH_ARRAY in kinds or params.keys().isdisjoint((MS_LEVEL, MS1_SPECTRUM, MSN_SPECTRUM))
        ):
            self.facts.details["other_spectra"] = self.facts.details.get("other_spectra", 0) + 1
            return
        if self.wanted is not None:
            self.facts.spectra += 1
            if self.facts.spectra in self.wanted:
                by_kind = dict(reversed(arrays))
                pair = [by_kind[kind] for kind in (MZ_ARRAY, INTENSITY_ARRAY) if kind in by_kind]
                self.kept.append((self.facts.spectra, pair if len(pair) == 2 else []))
            return

        value = _values(params).get
        if b"&" in native_id:
            native_id = text_of(native_id).encode()
        peak_count, peaks_digest = max(0, whole(length, 1 << 40)), 0
        if imaging:
            peak_count = self._note_external(_ARRAY_START.split(imaging)[1:])
        else:
            try:
                peak_count, peaks_digest = _check_peaks(arrays, peak_count)
            except Damage as damage:
                self._note_damage(f"In spectrum {self.facts.spectra + 1:,} ({text_of(native_id)}), {damage}.")
        number = _SCAN_NUMBER.search(native_id)
        level, charge, precursor = value(MS_LEVEL, nan), value(CHARGE, nan), value(SELECTED_MZ, nan)
        if LOWEST_MZ in params:
            self._add_masses(value(LOWEST_MZ, nan), value(HIGHEST_MZ, nan))
        else:
            self._add_masses(value(WINDOW_START, nan), value(WINDOW_END, nan))
        self._add_scan(
            (
                native_id[:LONGEST_ID],
                int(number[1]) if number else -1,
                int(level) if 1 <= level < 100 else 2 if MSN_SPECTRUM in params else 1,
                (POSITIVE in params) - (NEGATIVE in params),
                value(START_TIME, nan) * seconds_per_unit,
                precursor if precursor > 0 else value(ISOLATION_TARGET, nan),
                int(charge) if -1000 < charge < 1000 else 0,
                peak_count,
                value(TOTAL_CURRENT, nan),
                peaks_digest,
            )
        )

    def _chromatogram(self, markup: bytes, payloads: list[bytes | None]) -> None:
        self.facts.chromatograms += 1
        if self.wanted is not None:
            return
        head, *descriptions = _ARRAY_START.split(markup)
        terms = _TERM.findall(head)
        self._trace_polarities.add((POSITIVE in terms) - (NEGATIVE in terms))
        try:
            _check_peaks(_arrays(descriptions, payloads), 0)
        except Damage as damage:
            self._note_damage(f"In chromatogram {self.facts.chromatograms:,}, {damage}.")

    def _note_external(self, descriptions: list[bytes]) -> int:
        """Record how far into the ibd file these arrays reach, and return their length."""
        length = 0
        for description in descriptions:
            offset, length, size = (
                max(0, whole(_param(description, accession).get(b"value"), 1 << 52))
                for accession in (b"IMS:1000102", b"IMS:1000103", b"IMS:1000104")
            )
            self.facts.details["ibd_bytes"] = max(self.facts.details.get("ibd_bytes", 0), offset + size)
        return length


def _param(markup: bytes, accession: bytes) -> dict[bytes, bytes]:
    at = markup.find(accession)
    return attributes(markup, markup.rfind(b"<", 0, at) + 1) if at >= 0 else {}


def _parse(markup: bytes, payloads: list[bytes | None]) -> _Spectrum:
    head, *descriptions = _ARRAY_START.split(markup)
    params = dict(reversed(_SCAN_PARAM.findall(head)))
    for term, text in params.items():
        if term in _FLAGS:
            params[term] = b"0"
        elif not text:
            params[term] = _param(head, b"MS:100" + term).get(b"value", b"")
    if usual := _USUAL_START.match(head):
        native_id, length = usual[1], usual[2]
    else:
        tag = attributes(head)
        native_id, length = tag.get(b"id", b""), tag.get(b"defaultArrayLength", b"")
    return _Spectrum(native_id, length, params, _seconds_per_unit(head), _arrays(descriptions, payloads))


def _values(params: dict[bytes, bytes]) -> dict[bytes, float]:
    try:
        values = dict(zip(params, map(float, params.values()), strict=True))
        if sum(map(abs, values.values())) < LARGEST_REAL:
            return values
    except ValueError:
        pass
    return {term: real(text) for term, text in params.items()}


def _seconds_per_unit(head: bytes) -> float:
    at = head.find(b"MS:100" + START_TIME)
    if at < 0:
        return nan
    tag = head[head.rfind(b"<", 0, at) : head.find(b">", at)]
    for unit, seconds in _SECONDS.items():
        if unit in tag:
            return seconds
    return 60.0 if b"minute" in tag else 1.0


def _arrays(descriptions: list[bytes], payloads: list[bytes | None]) -> Arrays:
    arrays = []
    texts = iter(payloads)
    for description in descriptions:
        # The descriptions of a file are nearly all alike, which the cache turns to account.
        kind, encoding = _describe(description[:4000])
        arrays.append((kind, StoredArray(next(texts, b"") if PAYLOAD_MARK in description else b"", encoding)))
    return arrays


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


def _check_peaks(arrays: Arrays, declared: int) -> tuple[int, int]:
    """The number of peaks, and their digest."""
    counts: dict[bytes, int | None] = {}
    peaks_digest, whole_digest = 1, True
    for kind, (text, encoding) in arrays:
        if text is None:
            whole_digest = False
            continue
        data = from_base64(text)
        counts[kind] = count_values(data, encoding)
        if kind:
            peaks_digest = digest(data, peaks_digest)
    masses, intensities = counts.get(MZ_ARRAY), counts.get(INTENSITY_ARRAY)
    if masses is not None and intensities is not None and masses != intensities:
        raise Damage(f"there are {masses:,} m/z values but {intensities:,} intensities")
    if not arrays:
        return 0, 0
    return declared if masses is None else masses, peaks_digest if whole_digest else 0
