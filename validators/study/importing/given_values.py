"""Fills in what the user says of a study where its files are silent."""

from itertools import zip_longest

from validators.study.builder import Rows, idf_from
from validators.study.idf import fields as f
from validators.study.idf.sheet import split_list
from validators.study.importing.choices import Choices
from validators.study.importing.run_values import organism_values
from validators.study.run_roles import BLANK, STANDARD, role_of
from validators.study.sdrf import headings as h
from validators.study.terms import key
from validators.tables.edits import trimmed

_SHORT_FIELDS = {"title": f.TITLE, "description": f.DESCRIPTION, "design": f.DESIGN}
_LISTS = (f.DESIGN, f.STUDY_TYPE, f.EXPERIMENT_TYPE, *f.PERSON)
_KINDS = (h.CHARACTERISTIC, h.PARAMETER, h.COMMENT, h.FACTOR)


def field_meant(name: str) -> str | None:
    return f.field_named(name) or f.field_named(f"Comment[{name}]") or _SHORT_FIELDS.get(key(name))


def fill_idf(rows: Rows, choices: Choices) -> Rows:
    values = {row[0]: row[1:] for row in rows}
    for name, text in choices.given.items():
        field = field_meant(name)
        if field is None or not text:
            continue
        choices.used.add(name)
        cells = values.get(field, [])
        if field in f.PROTOCOL:
            values[field] = [own or text for own, _ in zip_longest(cells, values[f.PROTOCOL_NAME])]
        elif not any(cells):
            values[field] = split_list(text) if field in _LISTS else [text]
    return trimmed(idf_from(values))


def fill_sdrf(rows: Rows, choices: Choices) -> Rows:
    """A name is a heading, or what a heading has in its brackets. A new heading adds its column."""
    for name, text in choices.given.items():
        heading = _heading_meant(name, rows[0]) if text and not field_meant(name) else None
        if heading is None:
            continue
        choices.used.add(name)
        if heading == h.ORGANISM:
            organism = organism_values(text)
            _fill(rows, heading, organism[heading])
            _fill(rows, h.TAXONOMY, organism[h.TAXONOMY], organism[heading])
        else:
            _fill(rows, heading, text)
    return rows


def _heading_meant(name: str, headings: list[str]) -> str | None:
    wanted = h.parse_heading(name)
    for text in headings:
        parsed = h.parse_heading(text)
        is_short_for = parsed.kind in _KINDS and key(parsed.qualifier) == key(name)
        if is_short_for or (wanted.kind and parsed.identity == wanted.identity):
            return text
    if key(name) == "tissue":
        return f"{h.CHARACTERISTIC}[tissue]"
    return wanted.text if wanted.kind in (h.CHARACTERISTIC, h.COMMENT) and wanted.qualifier else None


def _fill(rows: Rows, heading: str, text: str, organism: str = "") -> None:
    """With an `organism`, only in the rows that have it."""
    headings = rows[0]
    is_trait = heading.startswith(h.CHARACTERISTIC)
    if heading not in headings:
        at = headings.index(h.TAXONOMY if is_trait else h.ASSAY) + 1
        for row in rows:
            row.insert(at, heading if row is headings else "")
    at = headings.index(heading)
    types = [index for index, one in enumerate(headings) if key(one) == key(h.SAMPLE_TYPE)]
    for row in rows[1:]:
        has_no_material = is_trait and any(role_of(row[index]) in (BLANK, STANDARD) for index in types)
        if not (row[at] or has_no_material) and organism in ("", row[headings.index(h.ORGANISM)]):
            row[at] = text
