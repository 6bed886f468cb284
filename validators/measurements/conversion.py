"""Writes the sheets of a draft study. What the source does not say is left empty, never made up."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from validators.deposit import Entry
from validators.measurements.levels import Levels
from validators.study.idf import fields as f
from validators.study.maf.columns import MS_COLUMNS
from validators.study.sdrf import headings as h
from validators.study.submission_types import SUBMISSION_TYPES, SubmissionType
from validators.study.terms import key

IDF_PATH = "study.idf.txt"
SDRF_PATH = "study.sdrf.txt"

Rows = list[list[str]]


class Person(NamedTuple):
    first_name: str
    last_name: str
    affiliation: str = ""
    email: str = ""
    orcid: str = ""
    role: str = "submitter"


class About(NamedTuple):
    """What the source says once for all its samples."""

    title: str
    description: str = ""
    people: Sequence[Person] = ()
    instrument: str = ""
    method: str = ""


@dataclass(slots=True)
class Assay:
    cells: dict[str, str]
    """By the SDRF's standard headings."""
    characteristics: list[tuple[str, str]]
    """Names and values. Every assay has the same names."""
    factors: list[tuple[str, str]]
    """Those that turn out not to vary are left out."""
    comments: list[tuple[str, str]] = field(default_factory=list)


@dataclass(slots=True)
class Study:
    sheets: dict[str, Rows]
    """The IDF, the SDRF and the MAFs, by path. Each is named `<stem>.<role>.txt`."""
    processed: dict[str, Rows]
    """The source's own tables, which keep what a MAF has no column for."""
    raw_files: dict[str, Entry] = field(default_factory=dict)
    """By their path in the study."""


def study_sheets(
    about: About, types: Sequence[str], study_type: str, assays: Sequence[Assay]
) -> dict[str, Rows]:
    """The IDF and the SDRF. The first of the submission `types` gives the protocols and the columns."""
    submission_type = SUBMISSION_TYPES[types[0]]
    factors = _varying([assay.factors for assay in assays])
    stated = {
        f.STUDY_TYPE: [study_type],
        f.EXPERIMENT_TYPE: [term for name in types for term in SUBMISSION_TYPES[name].experiment_types],
        f.FACTOR_NAME: list(factors),
        f.FACTOR_TYPE: list(factors),
    }
    return {
        IDF_PATH: _idf(about, submission_type, stated),
        SDRF_PATH: _sdrf(about, submission_type, assays, factors),
    }


def maf_rows(described: Iterable[Mapping[str, str]], levels: Levels, assay_names: Sequence[str]) -> Rows:
    """`described` has, for each metabolite of `levels`, its cells by the MAF's standard headings."""
    rows = [[*MS_COLUMNS, *assay_names]]
    for cells, measured in zip(described, levels.cells, strict=True):
        rows.append([*(cells.get(column, "") for column in MS_COLUMNS), *measured])
    return rows


def _idf(about: About, submission_type: SubmissionType, stated: dict[str, list[str]]) -> Rows:
    steps, people = submission_type.steps, about.people
    on_instrument = [step.protocol == "Mass spectrometry" for step in steps]
    values = stated | {
        f.VERSION: ["1.1"],
        f.TITLE: [about.title],
        f.DESCRIPTION: [about.description],
        f.LAST_NAME: [person.last_name for person in people],
        f.FIRST_NAME: [person.first_name for person in people],
        f.EMAIL: [person.email for person in people],
        f.AFFILIATION: [person.affiliation for person in people],
        f.ORCID: [person.orcid for person in people],
        f.ROLES: [person.role for person in people],
        f.PROTOCOL_NAME: [step.protocol for step in steps],
        f.PROTOCOL_TYPE: [step.protocol for step in steps],
        f.PROTOCOL_DESCRIPTION: [about.method if here else "" for here in on_instrument],
        f.PROTOCOL_PARAMETERS: [";".join(step.parameters) for step in steps],
        f.HARDWARE: [about.instrument if here else "" for here in on_instrument],
        f.SDRF_FILE: [SDRF_PATH],
        f.SUBMISSION_TYPE: [submission_type.name],
    }
    return [[name, *values.get(name, [""])] for name in f.ORDER if name in values or name in f.REQUIRED]


def _sdrf(
    about: About, submission_type: SubmissionType, assays: Sequence[Assay], factors: dict[str, list[str]]
) -> Rows:
    protocols = iter(step.protocol for step in submission_type.steps)
    characteristics = _named_columns([assay.characteristics for assay in assays], {"organism", "taxonomy_id"})
    comments = _named_columns([assay.comments for assay in assays], {"technical_replicate"})
    checksums = set(map(h.checksum_heading, h.FILES))
    columns: list[list[str]] = []
    for heading in submission_type.headings:
        if heading in checksums:
            continue
        same = (
            next(protocols) if heading == h.PROTOCOL else about.instrument if heading == h.INSTRUMENT else ""
        )
        columns.append([heading, *(assay.cells.get(heading, same) for assay in assays)])
        if heading == h.TAXONOMY:
            columns += [[f"{h.CHARACTERISTIC}[{name}]", *cells] for name, cells in characteristics.items()]
        elif heading == h.REPLICATE:
            columns += [[f"{h.COMMENT}[{name}]", *cells] for name, cells in comments.items()]
    columns += [[f"{h.FACTOR}[{name}]", *cells] for name, cells in factors.items()]
    return [list(row) for row in zip(*columns, strict=True)]


def _varying(rows: list[list[tuple[str, str]]]) -> dict[str, list[str]]:
    return {name: cells for name, cells in _named_columns(rows, set()).items() if len(set(cells)) > 1}


def _named_columns(rows: list[list[tuple[str, str]]], reserved: set[str]) -> dict[str, list[str]]:
    """The columns that have a value, under names that fit between brackets and that differ in an SDRF."""
    taken = set(map(key, reserved))
    columns = {}
    for column in zip(*rows, strict=True):
        cells = [value for _, value in column]
        name = column[0][0].replace("[", "(").replace("]", ")")
        while key(name) in taken:
            name += " (as deposited)"
        if any(cells):
            taken.add(key(name))
            columns[name] = cells
    return columns
