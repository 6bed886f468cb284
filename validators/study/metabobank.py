"""What MetaboBank's validator, `mb-validate -d`, asks beyond our own rules."""

import re
from collections.abc import Iterator
from datetime import date

from validators.study import vocabularies
from validators.study.files.resolution import Resolution
from validators.study.files.tree import parents
from validators.study.idf import fields as f
from validators.study.idf.protocols import step_of
from validators.study.idf.sheet import Idf, split_list
from validators.study.problem import listing
from validators.study.sdrf import headings as h
from validators.study.submission_types import PROTOCOL_TYPES, SubmissionType
from validators.study.terms import key
from validators.tables.values import parse_date

SHORTEST_DESCRIPTION = 100
_TERMS = {
    f.STUDY_TYPE: vocabularies.STUDY_TYPES,
    f.DESIGN: vocabularies.DESIGNS,
    f.EXPERIMENT_TYPE: vocabularies.EXPERIMENT_TYPES,
    f.ROLES: ("submitter",),
}
_TOGETHER = (
    f.FACTOR,
    f.REQUIRED_OF_PERSON,
    (f.PUBLICATION_TITLE, f.PUBLICATION_AUTHORS, f.PUBLICATION_STATUS),
    f.TERM_SOURCE,
)
_FREE_TEXT = (f.DESCRIPTION, f.PROTOCOL_DESCRIPTION, f.HARDWARE)
_SIGNS_OF_FREE_TEXT = re.compile("[°±℃×µ≦≧≓≠←→↑↓↔ÅΑ-Ωα-ω]")


def required_parameters(kind: SubmissionType, protocol_type: str) -> list[str]:
    """The validator wants a Resolution beside each column type, though DDBJ's own workbooks have none."""
    step = kind.step(protocol_type)
    if step is None or step.protocol != "Chromatography" or "Resolution" in step.parameters:
        return list(step.parameters if step else ())
    required = []
    for name in step.parameters:
        required += [name, *[name.replace("Column type", "Resolution")] * name.startswith("Column type")]
    return required


def standard_fields(idf: Idf) -> dict[str, list[str]]:
    """The fields that can be written as MetaboBank wants them without changing what they say."""
    fields = {}
    for field, terms in {**_TERMS, f.PROTOCOL_TYPE: PROTOCOL_TYPES}.items():
        spelling = {key(term): term for term in terms}
        written = (
            idf.terms(field) if field in (f.STUDY_TYPE, f.DESIGN, f.EXPERIMENT_TYPE) else idf.cells(field)
        )
        fields[field] = [spelling.get(key(text), text) for text in written]
    for field in f.DATES:
        if day := parse_date(idf.value(field)):
            fields[field] = [day.isoformat()]
    if kinds := idf.submission_types:
        implied = (term for kind in kinds for term in kind.experiment_types)
        fields[f.SUBMISSION_TYPE] = [kind.name for kind in kinds]
        fields[f.EXPERIMENT_TYPE] = list(dict.fromkeys([*fields[f.EXPERIMENT_TYPE], *implied]))
        steps = {protocol.position: step_of(protocol, idf) for protocol in idf.members(f.PROTOCOL)}
        fields[f.PROTOCOL_PARAMETERS] = []
        for at, text in enumerate(idf.cells(f.PROTOCOL_TYPE)):
            kind = next((kind for kind in kinds if steps.get(at) in kind.steps), kinds[0])
            given = split_list(idf.cell(f.PROTOCOL_PARAMETERS, at))
            fields[f.PROTOCOL_PARAMETERS].append(";".join(_completed(given, required_parameters(kind, text))))
    return fields


def _completed(given: list[str], required: list[str]) -> list[str]:
    """Each that is absent follows the one that usually precedes it."""
    spelling = {key(name): name for name in required}
    names = [spelling.get(key(name), name) for name in given]
    for at, name in enumerate(required):
        if name not in names:
            names.insert(names.index(required[at - 1]) + 1 if at else 0, name)
    return names


def obstacles(idf: Idf, resolution: Resolution | None) -> Iterator[str]:
    """What only the author can change, for an IDF that has its `standard_fields`."""
    if len(idf.value(f.DESCRIPTION)) < SHORTEST_DESCRIPTION:
        yield f"Write at least {SHORTEST_DESCRIPTION} characters in {f.DESCRIPTION}."
    if not any(idf.cells(f.FACTOR_NAME)):
        yield f"Name a factor in {f.FACTOR_NAME} and {f.FACTOR_TYPE}, or write “missing” in both."
    for field, terms in _TERMS.items():
        if unknown := list(dict.fromkeys(text for text in idf.cells(field) if text and text not in terms)):
            allowed = f"only “{terms[0]}”" if len(terms) == 1 else "only its own terms"
            yield f"MetaboBank takes {allowed} in {field}. Replace {listing(unknown, 5)}."
    for leading, *others in _TOGETHER:
        places = [at for at, text in enumerate(idf.cells(leading)) if text]
        if lacking := [field for field in others if not all(idf.cell(field, at) for at in places)]:
            yield f"For each {leading}, also give {' and '.join(lacking)}."
    for field in (f.SUBMISSION_DATE, f.UPDATE_DATE):
        if (day := parse_date(idf.value(field))) and day > date.today():
            yield f"{field} must not lie ahead."
    for line in (line for line in idf.lines if line.field != f.IMPORTED_FROM):
        texts = [_SIGNS_OF_FREE_TEXT.sub("", t) if line.field in _FREE_TEXT else t for t in line.values]
        yield from _beyond_ascii(line.field or line.label, "".join(texts))
    if resolution:
        for sdrf in resolution.sdrfs:
            for column in sdrf.columns:
                yield from _beyond_ascii(f"the SDRF's {column.written}", "".join(column.distinct))
        organisms = filter(None, (sdrf.column(h.ORGANISM) for sdrf in resolution.sdrfs))
        if any(column.values and "" in column.distinct for column in organisms):
            yield "Give every row an organism and its id, pooled QCs and blanks too."
        yield from _file_obstacles(resolution)


def _beyond_ascii(where: str, text: str) -> Iterator[str]:
    if signs := [sign for sign in dict.fromkeys(text) if not sign.isascii()]:
        yield f"Spell out {listing([f'“{sign}”' for sign in signs], 5)} in {where}, which must be ASCII."


def _file_obstacles(resolution: Resolution) -> Iterator[str]:
    tree, targets = resolution.tree, resolution.targets
    columns = (column for sdrf in resolution.sdrfs for column in sdrf.of_kind(h.MAF))
    mafs = (targets.get(name, "") for column in columns for name in column.values)
    if nested := sorted({path for path in mafs if "/" in path and not path.lower().endswith(".tsv")}):
        yield f"Move each MAF to the top folder: {listing(nested, 5)}."
    if packed := sorted(
        {path for path in targets.values() if path not in tree.files and path not in tree.folders}
    ):
        yield f"Name the archive, not a file inside it: {listing(packed, 5)}."
    sheets = {table.file for table in resolution.deposit.tables}
    visible = (unit for unit in tree.units if not unit.rpartition("/")[2].startswith("."))
    named = {*targets.values(), *sheets, *resolution.private_sources}
    if unnamed := [unit for unit in visible if named.isdisjoint([unit, *parents(unit)])]:
        yield f"Name each file in the SDRF, or leave it out: {listing(unnamed, 5)}."
