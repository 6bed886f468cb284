"""What a sheet or a table says of a run, under the headings of an SDRF."""

import re
from collections.abc import Iterable

from validators.study.importing import meanings as m
from validators.study.importing.layouts import attribute_name
from validators.study.importing.numbers import is_missing
from validators.study.run_roles import DILUTION_SERIES, POOLED_QC, SAMPLE, role_of
from validators.study.sdrf import headings as h
from validators.study.sdrf.values import polarity_of, taxonomy_id_of
from validators.study.terms import key
from validators.study.vocabularies import COMMON_NAMES

_HEADINGS = {
    m.SAMPLE: h.SAMPLE,
    m.SOURCE: h.SOURCE,
    m.ORGANISM: h.ORGANISM,
    m.TAXONOMY: h.TAXONOMY,
    m.SAMPLE_TYPE: h.SAMPLE_TYPE,
    m.ORDER: h.INJECTION_ORDER,
    m.BATCH: h.BATCH,
    m.ACQUIRED: h.ACQUIRED,
    m.POLARITY: h.POLARITY,
    m.INSTRUMENT: h.INSTRUMENT,
}
_KINDS = {m.FACTOR: h.FACTOR, m.CHARACTERISTIC: h.CHARACTERISTIC}
# What instruments' software calls a sample of the study.
_PLAIN_SAMPLE = frozenset({"sample", "unknown", "analyte"})
_DILUTED = re.compile(r"linearity reference|dilution (?:series|qc)", re.IGNORECASE)
_ID_AND_NAME = re.compile(r"([0-9]+)\|(.+)")
_SCIENTIFIC_NAMES = {key(common): name for name, common in COMMON_NAMES.items()}


def bracketed(kind: str, name: str) -> str:
    return "{}[{}]".format(kind, name.replace("[", "(").replace("]", ")").strip())


def run_values(given: Iterable[tuple[str, str, str]]) -> dict[str, str]:
    """Takes the heading, the meaning and the text of each cell. A second cell of one meaning is a comment."""
    values: dict[str, str] = {}
    for heading, meaning, text in given:
        # A group may be called "none", and a sample "NA".
        is_absent = is_missing(text) and text.lower() != "none" and text != "Na" and meaning != m.SAMPLE
        if meaning in (m.IGNORE, m.LEVEL, m.RUN):
            continue
        name, comment = attribute_name(heading), bracketed(h.COMMENT, attribute_name(heading))
        target = _HEADINGS.get(meaning) or bracketed(_KINDS.get(meaning, h.COMMENT), name)
        values[comment if target in values else target] = "" if is_absent else text
        if target == h.SAMPLE_TYPE and comment not in values:
            values[target] = standard = standard_type(values[target])
            is_same = key(standard) == key(text) or key(text) in _PLAIN_SAMPLE or is_absent
            values[comment] = "" if is_same else text
    if values.get(h.SAMPLE_TYPE) == POOLED_QC and any(map(_DILUTED.fullmatch, values.values())):
        values[h.SAMPLE_TYPE] = DILUTION_SERIES
    if polarity := values.get(h.POLARITY):
        values[h.POLARITY] = polarity_of(polarity) or polarity
    return values | organism_values(values.get(h.ORGANISM, ""), values.get(h.TAXONOMY, ""))


def standard_type(text: str) -> str:
    role = role_of(text)
    return role if role != SAMPLE or key(text) in _PLAIN_SAMPLE else text


def organism_values(organism: str, taxonomy_id: str = "") -> dict[str, str]:
    """Also reads a common name, and ReDU's `9606|Homo sapiens`."""
    if not organism:
        return {}
    if both := _ID_AND_NAME.fullmatch(organism):
        taxonomy_id, organism = taxonomy_id or both[1], both[2]
    organism = _SCIENTIFIC_NAMES.get(key(organism), organism)
    return {h.ORGANISM: organism, h.TAXONOMY: taxonomy_id or taxonomy_id_of(organism) or ""}
