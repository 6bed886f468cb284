"""mzML, and imzML, which is mzML whose arrays lie in a second file."""

import re
from collections.abc import Collection

from validators.datafiles import parameters as p
from validators.datafiles.facts import Alternatives, Damage, Facts
from validators.datafiles.index import with_alternatives
from validators.datafiles.readers.activation import mzml_fields
from validators.datafiles.readers.arrays import count_values, digest, from_base64, require_right_precision
from validators.datafiles.readers.base import LONGEST_ID, StoredArray, real, reals, whole
from validators.datafiles.readers.markup import LONGEST_MARKUP, MarkupReader, attributes, text_of
from validators.datafiles.readers.mzml_terms import (
    ARRAY_START,
    INTENSITY_ARRAY,
    MZ_ARRAY,
    NUMBERS,
    PAYLOADS,
    Arrays,
    Form,
    param,
    read_chromatogram,
    read_spectrum,
)
from validators.datafiles.readers.spectrum_templates import Templates, Texts
from validators.datafiles.readers.times import note_acquisition
from validators.datafiles.stream.sniff import Sniffed

_SCAN_NUMBER = re.compile(rb"(?:^|\s)(?:scan(?:Id)?|spectrum)=(\d{1,18})(?!\S)", re.I)
_GROUP = re.compile(rb"<referenceableParamGroup(\s[^<]*)((?:<(?:cv|user)Param[^<]*|</(?:cv|user)[^<]*)*+)")
_GROUP_REF = re.compile(rb"""<referenceableParamGroupRef\s+ref\s*=\s*["']([^"']*)[^<]*""")
_INSTRUMENT = re.compile(
    rb"<instrumentConfiguration\s[^<]*((?:<(?:cv|user|ref)[^<]*|</(?:cv|user|ref)[^<]*)*+)"
)
_RUN = re.compile(rb"<run\s[^<]*")
_NOT_A_MODEL = (b"MS:1000529", b"MS:1000032")
_IBD_TERMS = {"uuid": b"IMS:1000080", "ibd_md5": b"IMS:1000090", "ibd_sha256": b"IMS:1000092"}
_IMAGE_TERMS = {
    p.PIXELS_X: b"IMS:1000042",
    p.PIXELS_Y: b"IMS:1000043",
    p.DIMENSION_X: b"IMS:1000044",
    p.DIMENSION_Y: b"IMS:1000045",
    p.PIXEL_SIZE_X: b"IMS:1000046",
    p.PIXEL_SIZE_Y: b"IMS:1000047",
}
_MICROMETRES = {b"UO:0000015": 10_000, b"UO:0000016": 1000, b"UO:0000018": 0.001}
_END = b"</spectrum>"
_MOST_PEAKS = 1 << 40
_SAME_ION = 0.003


class MzMlReader(MarkupReader):
    BOUNDARY = re.compile(rb"<(spectrum|chromatogram|/spectrum|/chromatogram|offset)(?=[\s/>])")
    PAYLOAD = re.compile(rb"<binary\s*>")

    def __init__(self, facts: Facts, sniffed: Sniffed, wanted: Collection[int] | None = None) -> None:
        super().__init__(facts, sniffed, wanted)
        self._groups: dict[bytes, bytes] = {}
        self._longest_group = 0
        self._trace_polarities: set[int] = set()
        self._templates = None if facts.format == "imzML" else Templates(self._read_shape)

    def summarise(self) -> bytes | None:
        if not self.facts.spectra:
            self._polarities = self._trace_polarities
        return super().summarise()

    def _record(self, name: bytes, markup: bytes, payloads: list[bytes | None]) -> None:
        if name == b"spectrum":
            markup = self._with_groups(markup)
            self._spectrum(*read_spectrum(markup, payloads), markup if self.facts.format == "imzML" else b"")
            if self.fields is not None and self.kept and self.kept[-1][0] not in self.fields:
                self.fields[self.kept[-1][0]] = mzml_fields(markup, self.facts.instrument)
        elif name == b"chromatogram":
            self._chromatogram(self._with_groups(markup), payloads)
        elif not name:
            self._header(markup)

    def _header(self, markup: bytes) -> None:
        self._groups = {attributes(tag).get(b"id", b""): params for tag, params in _GROUP.findall(markup)}
        self._longest_group = max(map(len, self._groups.values()), default=0)
        if configuration := _INSTRUMENT.search(markup):
            for tag in self._with_groups(configuration[1]).split(b"<cvParam")[1:]:
                term = attributes(tag)
                if term.get(b"accession") not in _NOT_A_MODEL:
                    model = text_of(term.get(b"value") or term.get(b"name", b""))
                    self.facts.instrument = None if model in ("", "instrument model") else model
                    break
        if run := _RUN.search(markup):
            note_acquisition(self.facts, text_of(attributes(run[0]).get(b"startTimeStamp", b"")))
        if self.facts.format == "imzML":
            for key, accession in _IBD_TERMS.items():
                if value := param(markup, accession).get(b"value"):
                    self.facts.details[key] = re.sub("[^0-9a-f]", "", text_of(value).lower())
            for name, accession in _IMAGE_TERMS.items():
                term = param(markup, accession)
                scale = _MICROMETRES.get(term.get(b"unitAccession", b""), 1)
                p.note_parameter(self.facts, name, real(term.get(b"value")) * scale)

    def _with_groups(self, markup: bytes) -> bytes:
        if not self._longest_group or b"ParamGroupRef" not in markup:
            return markup
        if markup.count(b"ParamGroupRef") * self._longest_group > LONGEST_MARKUP // 32:
            raise Damage("Its parameter groups are too large to be read.")
        return _GROUP_REF.sub(lambda ref: self._groups.get(ref[1], b""), markup)

    def _take_plain(self, data: bytes) -> None:
        at = 0
        # A template does not keep the markup, which holds the fields.
        while (
            self._templates
            and self._templates.pay
            and self.fields is None
            and (end := data.find(_END, at)) >= 0
        ):
            stretch = data[at : end + len(_END)]
            super()._take_plain(stretch)
            self._templates.learn(self._cut_payloads(stretch)[0])
            at = self._take_templated(self._templates, data, end + len(_END))
        super()._take_plain(data[at:])

    def _take_templated(self, templates: Templates[Form], data: bytes, at: int) -> int:
        """Read spectra for as long as they fit a template, and return where they end."""
        while fit := templates.fit(data, at):
            form, texts, lines, at = fit
            self._lines_unparsed += lines
            self._spectrum(form, texts)
        return at

    def _read_shape(self, markup: bytes, payloads: list[bytes]) -> tuple[Form, Texts] | None:
        before, *records = self.BOUNDARY.split(markup)
        if before.strip() or records[::2] != [b"spectrum", b"/spectrum"]:
            return None
        form, texts = read_spectrum(self._with_groups(records[1]), payloads)
        return (form, texts) if list(filter(None, texts[PAYLOADS])) == payloads else None

    def _spectrum(self, form: Form, texts: Texts, imaging: bytes = b"") -> None:
        """`imaging` is the markup of a spectrum whose arrays lie in an ibd file."""
        # Old versions of msconvert give the spectra of a UV detector the level 0, and an m/z array.
        if not form.is_of_masses or (texts[2] == b"0" and not (form.is_called_mass_spectrum or imaging)):
            self.facts.details["other_spectra"] = self.facts.details.get("other_spectra", 0) + 1
            return
        if self.wanted is not None:
            self.facts.spectra += 1
            if self.facts.spectra in self.wanted:
                self._keep(form, texts)
            return

        native_id = texts[0] or b""
        if b"&" in native_id:
            native_id = text_of(native_id).encode()
        length, level, time, current, selected, target, charge, low, high, last = reals(texts[NUMBERS])
        peak_count, peaks_digest = int(length) if 0 < length <= _MOST_PEAKS else 0, 0
        if imaging:
            peak_count = self._note_external(ARRAY_START.split(imaging)[1:])
        else:
            try:
                peak_count, peaks_digest = _check_peaks(form.arrays, texts[PAYLOADS], peak_count)
            except Damage as damage:
                self._note_damage(f"In spectrum {self.facts.spectra + 1:,} ({text_of(native_id)}), {damage}.")
            if form.fault and peak_count:
                self.facts.details["undecodable"] = form.fault
        number = _SCAN_NUMBER.search(native_id)
        native_id, precursor = native_id[:LONGEST_ID], selected if selected > 0 else target
        if abs(target - precursor) > _SAME_ION or last > 0:
            others = [mz for mz in (target, last) if abs(mz - precursor) > _SAME_ION]
            native_id = with_alternatives(native_id, Alternatives(others))
        self._add_masses(low, high)
        self._add_scan(
            (
                native_id,
                int(number[1]) if number else -1,
                int(level) if 1 <= level < 100 else form.default_level,
                form.polarity,
                time * form.seconds_per_unit,
                precursor,
                int(charge) if -1000 < charge < 1000 else 0,
                peak_count,
                current,
                peaks_digest,
            )
        )

    def _keep(self, form: Form, texts: Texts) -> None:
        if form.fault and any(texts[PAYLOADS]):
            raise Damage(f"In spectrum {self.facts.spectra:,}, {form.fault}.")
        self.kept.append((self.facts.spectra, _peak_arrays(form.arrays, texts[PAYLOADS])))

    def _chromatogram(self, markup: bytes, payloads: list[bytes | None]) -> None:
        self.facts.chromatograms += 1
        if self.wanted is not None:
            return
        polarity, arrays, texts = read_chromatogram(markup, payloads)
        self._trace_polarities.add(polarity)
        try:
            _check_peaks(arrays, texts, 0)
        except Damage as damage:
            self._note_damage(f"In chromatogram {self.facts.chromatograms:,}, {damage}.")

    def _note_external(self, descriptions: list[bytes]) -> int:
        """Record how far into the ibd file these arrays reach, and return their length."""
        length = 0
        for description in descriptions:
            offset, length, size = (
                max(0, whole(param(description, accession).get(b"value"), 1 << 52))
                for accession in (b"IMS:1000102", b"IMS:1000103", b"IMS:1000104")
            )
            self.facts.details["ibd_bytes"] = max(self.facts.details.get("ibd_bytes", 0), offset + size)
        return length


def _peak_arrays(arrays: Arrays, payloads: Texts) -> list[StoredArray]:
    """The m/z values and the intensities, or nothing if either is missing."""
    by_kind: dict[bytes, StoredArray] = {}
    for (kind, encoding), text in zip(arrays, payloads, strict=True):
        by_kind.setdefault(kind, StoredArray(text, encoding))
    pair = [by_kind[kind] for kind in (MZ_ARRAY, INTENSITY_ARRAY) if kind in by_kind]
    return pair if len(pair) == 2 else []


def _check_peaks(arrays: Arrays, payloads: Texts, declared: int) -> tuple[int, int]:
    """The number of peaks, and their digest."""
    counts: dict[bytes, int | None] = {}
    peaks_digest, whole_digest = 1, True
    for (kind, encoding), text in zip(arrays, payloads, strict=True):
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
    if masses and masses != declared and not any(encoding.has_own_length for _, encoding in arrays):
        require_right_precision(masses, declared)
    return declared if masses is None else masses, peaks_digest if whole_digest else 0
