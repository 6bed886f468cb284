"""Starts another assay table of a study, for the same samples."""

from collections.abc import Sequence

from submissions.files.tables import Rows
from validators.study.assay_tables import type_of
from validators.study.builder import lined_up, sdrf_columns
from validators.study.idf import fields as f
from validators.study.idf.editing import group_size, idf_in, set_fields, set_value
from validators.study.sdrf import headings as h
from validators.study.sdrf.sheet import Sdrf
from validators.study.submission_types import SubmissionType
from validators.study.terms import key

_SHARED_STEP = "Sample collection"


def further_sdrf(idf_rows: Rows, sdrfs: Sequence[Sdrf], kind: SubmissionType, path: str) -> Rows:
    """Also enters the table, its type and its protocols in `idf_rows`."""
    idf, label = idf_in(idf_rows), path.removesuffix(".sdrf.txt")
    types = [found.name for sdrf in sdrfs if (found := type_of(sdrf, idf))]
    listed = [sdrf.table.sheet or sdrf.table.file for sdrf in sdrfs]
    fields = {
        f.SDRF_FILE: [*listed, path],
        f.SUBMISSION_TYPE: lined_up([*types, kind.name]),
        f.EXPERIMENT_TYPE: list(dict.fromkeys([*idf.terms(f.EXPERIMENT_TYPE), *kind.experiment_types])),
    }
    protocols = _protocols(idf_rows, kind, label, is_new_type=kind.name not in types)
    set_fields(idf_rows, fields)
    first = next(filter(None, sdrfs))
    standard = {h.parse_heading(text).identity for text in kind.headings}
    traits, factors = (
        [column.qualifier for column in first.of_kind(of) if column.heading.identity not in standard]
        for of in (h.CHARACTERISTIC, h.FACTOR)
    )
    columns = sdrf_columns(kind, protocols, characteristics=traits, factors=factors)
    described = [
        h.parse_heading(heading).kind in (h.SOURCE, h.CHARACTERISTIC, h.FACTOR) for heading, _ in columns
    ]
    rows: dict[str, list[str]] = {}
    for sdrf in sdrfs:
        given = [
            sdrf.column(heading) if wanted else None
            for (heading, _), wanted in zip(columns, described, strict=True)
        ]
        samples = sdrf.column(h.SAMPLE)
        for position, name in enumerate(samples.cells if samples else ()):
            names = {h.SAMPLE: name, h.EXTRACT: name, h.ASSAY: f"{name}_{label}"}
            cells = (
                own.cells[position] if own else names.get(*column)
                for own, column in zip(given, columns, strict=True)
            )
            if name and name not in rows:
                rows[name] = [text or "" for text in cells]
    return [[heading for heading, _ in columns], *rows.values()]


def _protocols(rows: Rows, kind: SubmissionType, label: str, *, is_new_type: bool) -> list[str]:
    """The name for each step. A table of a type that the study has shares that type's protocols."""
    names = []
    for step in kind.steps:
        members = idf_in(rows).members(f.PROTOCOL)
        alike = [one for one in members if key(one[f.PROTOCOL_TYPE]) == key(step.protocol)]
        alike.sort(key=lambda one: key(one[f.PROTOCOL_PARAMETERS]) != key(";".join(step.parameters)))
        if alike and (step.protocol == _SHARED_STEP or not is_new_type):
            names.append(alike[0][f.PROTOCOL_NAME])
            continue
        is_taken = any(key(one[f.PROTOCOL_NAME]) == key(step.protocol) for one in members)
        names.append(f"{step.protocol} ({label})" if is_taken else step.protocol)
        position = group_size(rows, f.PROTOCOL)
        cells = (names[-1], step.protocol, ";".join(step.parameters))
        for field, text in zip((f.PROTOCOL_NAME, f.PROTOCOL_TYPE, f.PROTOCOL_PARAMETERS), cells, strict=True):
            set_value(rows, field, position, text)
    return names
