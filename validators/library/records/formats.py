"""Splits MSP, MGF and MassBank text into records, one at a time."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import chain, islice

from validators.datafiles.facts import Fields
from validators.library.records.fields import meaning_of
from validators.library.spectra.peak_text import Line, is_peak_line
from validators.tables.read import decode_text

MSP, MGF, MASSBANK = "MSP", "Annotated MGF", "MassBank record"
MOST_LINES = 200_000

_BEGIN_IONS = re.compile(r"^[ \t\ufeff]*BEGIN IONS[ \t]*$", re.IGNORECASE | re.MULTILINE)
_MASSBANK_TAG = re.compile(r"^(?:CH\$NAME|PK\$PEAK|RECORD_TITLE):", re.MULTILINE)
_MSP_COUNT = re.compile(r"^[ \t]*Num[ _]?Peaks[ \t]*:", re.IGNORECASE | re.MULTILINE)
_MSP_NAME = re.compile(r"^(?:Compound[ _]?)?Name[ \t]*:", re.IGNORECASE | re.MULTILINE)
_MSP_PRECURSOR = re.compile(r"^Precursor[ _]?m/?z[ \t]*:", re.IGNORECASE | re.MULTILINE)
_MGF_NAME = re.compile(
    r"^(?:NAME|COMPOUND_?NAME|SMILES|INCHI)=[ \t]*(?!N/?A\s)\S", re.IGNORECASE | re.MULTILINE
)
# MoNA writes "name=value", and NIST name="value" or name=value.
_IN_COMMENT = re.compile(r'"([^"=]{1,60})=([^"]*+)"|(?<!\S)(\w{1,60})=(?:"([^"]*+)"|([^\s"]++))')
_WITH_SUBTAGS = re.compile(r"AC\$(?!INSTRUMENT)|MS\$|CH\$LINK|SP\$LINK|COMMENT")


@dataclass(slots=True)
class Record:
    line: int
    fields: Fields = field(default_factory=list)
    peak_lines: list[Line] = field(default_factory=list)
    problem: str = ""

    def add_peaks(self, line: Line) -> None:
        if len(self.peak_lines) < MOST_LINES:
            self.peak_lines.append(line)
        else:
            self.problem = f"It has over {MOST_LINES:,} lines of peaks."


def format_of(head: str) -> str | None:
    """MGF counts here whether or not it names its compounds."""
    head = head.replace("\r", "\n")
    if _BEGIN_IONS.search(head):
        return MGF
    if _MASSBANK_TAG.search(head):
        return MASSBANK
    is_msp = _MSP_COUNT.search(head) or (_MSP_NAME.search(head) and _MSP_PRECURSOR.search(head))
    return MSP if is_msp else None


def library_format(head: bytes) -> str | None:
    text = decode_text(head, cut=4)[0].replace("\r", "\n")
    found = format_of(text)
    return None if found == MGF and not _MGF_NAME.search(text) else found


def read_records(lines: Iterable[str], form: str) -> Iterator[Record]:
    numbered = ((number, text.strip("\ufeff").rstrip()) for number, text in enumerate(lines, 1))
    return {MSP: _msp, MGF: _mgf, MASSBANK: _massbank}[form](numbered)


def _msp(lines: Iterator[Line]) -> Iterator[Record]:
    """A record ends at the first field after its peaks, or where its name or its count comes again."""
    record, seen, after_gap = None, set[str](), False
    for line in lines:
        name, colon, value = line[1].partition(":")
        if not line[1]:
            after_gap = True
        elif is_peak_line(line[1]):
            if record:
                record.add_peaks(line)
        elif colon and not name.startswith("#"):
            meaning = meaning_of(name)[0]
            is_over = "PEAK_COUNT" in seen or (meaning == "COMPOUND_NAME" and meaning in seen and after_gap)
            if record is None or record.peak_lines or is_over:
                yield from _if_a_spectrum(record, seen)
                record, seen = Record(line[0]), set()
            record.fields += _msp_fields(name.strip(), value.strip())
            seen.add(meaning)
            after_gap = False
    yield from _if_a_spectrum(record, seen)


def _if_a_spectrum(record: Record | None, seen: set[str]) -> Iterator[Record]:
    if record and (record.peak_lines or seen - {""}):
        yield record


def _msp_fields(name: str, value: str) -> Fields:
    if name.lower().startswith("comment"):
        return [(a or c, b or d or e) for a, b, c, d, e in _IN_COMMENT.findall(value)] or [(name, value)]
    if meaning_of(name)[0] == "SYNONYMS":
        # The Golm database keeps its fields here, and NIST its tags, as in $:00in-source.
        inner, colon, rest = value.partition(": ")
        if value.startswith("$:") or (colon and re.fullmatch(r"[A-Z][A-Z0-9 ]+\w*", inner)):
            return [(inner, rest)] if colon else [("NIST tags", value)]
    if name.upper().startswith("CAS") and ";" in value:
        return [(name, value.partition(";")[0])]
    return [(name, value)]


def _mgf(lines: Iterator[Line]) -> Iterator[Record]:
    record, defaults, unended = None, Fields(), "It has no END IONS line, so peaks may be missing."
    has_begun = False
    for line in lines:
        text = line[1].strip()
        if is_peak_line(text):
            if record:
                record.add_peaks(line)
        elif text.upper() == "BEGIN IONS":
            if record:
                record.problem = unended
                yield record
            record, has_begun = Record(line[0]), True
        elif text.upper() == "END IONS" and record:
            record.fields += defaults
            yield record
            record = None
        elif "=" in text and text[0] not in "#;!/" and (record or not has_begun):
            name, _, value = text.partition("=")
            (record.fields if record else defaults).append((name.strip(), value.strip()))
    if record:
        record.problem = unended
        yield record


def _massbank(lines: Iterator[Line]) -> Iterator[Record]:
    record, tag = None, ""
    for line in chain(lines, [(0, "//")]):
        name, colon, value = line[1].partition(":")
        if record and (line[1].strip() == "//" or name == "ACCESSION"):
            yield record
            record, tag = None, ""
        if is_peak_line(line[1]):
            if record and tag == "PK$PEAK":
                record.add_peaks(line)
        elif colon and re.fullmatch(r"[A-Z$_]+", name):
            record, tag, value = record or Record(line[0]), name, value.strip()
            if tag == "DEPRECATED":
                record.problem = f"MassBank has deprecated it: {value[:200]}"
            elif tag == "PUBLICATION":
                record.fields += [
                    ("PMID", found) for found in islice(re.findall(r"PMID:? ?([0-9]+)", value), 1)
                ]
            if _WITH_SUBTAGS.match(tag):
                subtag, _, rest = value.partition(" ")
                name, value = (subtag, rest.strip()) if subtag.isupper() else (tag, value)
            if tag != "PK$PEAK":
                record.fields.append((name, value))
