"""mzXML. A scan's own peaks come before the scans nested in it, so nesting needs no special care."""

import re

from validators.datafiles.facts import Alternatives, Damage
from validators.datafiles.index import with_alternatives
from validators.datafiles.readers.activation import mzxml_fields
from validators.datafiles.readers.arrays import count_values, digest, from_base64, require_right_precision
from validators.datafiles.readers.base import MOST_ALTERNATIVES, Encoding, StoredArray, real, whole
from validators.datafiles.readers.markup import PAYLOAD_MARK, MarkupReader, attributes, text_of

_PRECURSOR = re.compile(rb"<precursorMz([^>]*)>([^<]*)")
_PEAKS = re.compile(rb"<peaks([^<>]*)>" + PAYLOAD_MARK)
_MODEL = re.compile(rb"<(?:msModel|instrument)(?=\s)")
_DURATION = re.compile(rb"-?P(?:0+[YMD])*+T?(?:([\d.,]++)H)?(?:([\d.,]++)M)?(?:([\d.,eE+-]++)S)?")
_SIGNS = {b"+": 1, b"-": -1}


class MzXmlReader(MarkupReader):
    BOUNDARY = re.compile(rb"<(scan|offset)(?=[\s/>])")
    PAYLOAD = re.compile(rb"<peaks(?:\s[^<>]*+)?(?<!/)>")

    def _record(self, name: bytes, markup: bytes, payloads: list[bytes | None]) -> None:
        if name == b"scan":
            self._scan(markup, payloads)
        elif not name and (model := _MODEL.search(markup)):
            tag = attributes(markup, model.end())
            self.facts.instrument = text_of(tag.get(b"value") or tag.get(b"model", b"")) or None

    def _scan(self, markup: bytes, payloads: list[bytes | None]) -> None:
        tag = attributes(markup)
        level = whole(tag.get(b"msLevel"), 99, default=1)
        if level < 1:
            self.facts.details["other_spectra"] = self.facts.details.get("other_spectra", 0) + 1
            return
        arrays = _peak_arrays(markup, payloads)
        number = whole(tag.get(b"num"), 1 << 52, default=-1)
        peak_count, peaks_digest = max(0, whole(tag.get(b"peaksCount"), 1 << 40)), 0
        # Some converters write one pair of zeros for a scan without peaks.
        if tag.get(b"peaksCount") == b"0":
            arrays = []
        if self.wanted is None:
            try:
                peak_count, peaks_digest = _check_peaks(arrays, peak_count)
            except Damage as damage:
                self._note_damage(f"In spectrum {self.facts.spectra + 1:,} (scan={number}), {damage}.")
        elif self.facts.spectra + 1 in self.wanted:
            self.kept.append((self.facts.spectra + 1, arrays))
            if self.fields is not None:
                self.fields[self.facts.spectra + 1] = mzxml_fields(markup, self.facts.instrument)
        precursors = _PRECURSOR.finditer(markup)
        precursor, earlier = next(precursors, None), list(precursors)
        charges = attributes(precursor[1]).get(b"possibleCharges", b"").split(b",") if precursor else ()
        alternatives = Alternatives(
            [mz for found in earlier[:MOST_ALTERNATIVES] if (mz := real(found[2])) > 0],
            [charge for text in charges[:MOST_ALTERNATIVES] if (charge := whole(text, 999))],
        )
        self._add_masses(
            real(tag.get(b"lowMz") or tag.get(b"startMz")), real(tag.get(b"highMz") or tag.get(b"endMz"))
        )
        self._add_scan(
            (
                with_alternatives(b"scan=%d" % number if number >= 0 else b"", alternatives),
                number,
                level,
                _SIGNS.get(tag.get(b"polarity", b""), 0),
                _seconds(tag.get(b"retentionTime", b"")),
                real(precursor[2] if precursor else None),
                whole(attributes(precursor[1]).get(b"precursorCharge"), 999) if precursor else 0,
                peak_count,
                real(tag.get(b"totIonCurrent")),
                peaks_digest,
            )
        )


def _seconds(duration: bytes) -> float:
    parts = _DURATION.fullmatch(duration)
    if not parts or not any(parts.groups()):
        return real(duration)
    return sum(real(part) * unit for part, unit in zip(parts.groups(), (3600, 60, 1), strict=True) if part)


def _peak_arrays(markup: bytes, payloads: list[bytes | None]) -> list[StoredArray]:
    by_content = {}
    for start, text in zip(_PEAKS.findall(markup), payloads, strict=False):
        tag = attributes(start)
        dtype = ">f8" if tag.get(b"precision") == b"64" else ">f4"
        encoding = Encoding(dtype, zlib=tag.get(b"compressionType") == b"zlib")
        by_content[tag.get(b"contentType", b"m/z-int")] = StoredArray(text, encoding)
    if b"m/z" in by_content and b"intensity" in by_content:
        return [by_content[b"m/z"], by_content[b"intensity"]]
    return [by_content[b"m/z-int"]] if b"m/z-int" in by_content else []


def _check_peaks(arrays: list[StoredArray], declared: int) -> tuple[int, int]:
    """The number of peaks, and their digest."""
    values, peaks_digest = 0, 1
    for text, encoding in arrays:
        if text is None:
            return declared, 0
        data = from_base64(text)
        count = count_values(data, encoding)
        if count is None:
            return declared, 0
        values += count
        peaks_digest = digest(data, peaks_digest)
    if values % 2:
        raise Damage("an m/z value has no intensity")
    require_right_precision(values // 2, declared)
    return values // 2, peaks_digest
