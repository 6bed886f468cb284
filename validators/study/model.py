"""A study as plain values, which the builder writes as IDF, SDRF and MAF. What is unknown stays empty."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from validators.study.idf.groups import SUBMITTER

NamedValues = Sequence[tuple[str, str]]
"""Every sample or assay of a study has the same names, in the same order. A name may repeat."""


@dataclass(frozen=True, slots=True)
class Person:
    first_name: str = ""
    last_name: str = ""
    affiliation: str = ""
    email: str = ""
    orcid: str = ""
    role: str = SUBMITTER

    def named(self, name: str) -> "Person":
        """Split `Marie Curie` or `Curie, Marie`. An address in place of a name must not be published."""
        last, comma, first = name.partition(",")
        if "@" in name:
            first = last = ""
        elif not comma:
            first, _, last = name.strip().rpartition(" ")
        return replace(self, first_name=first.strip(), last_name=last.strip())


@dataclass(frozen=True, slots=True)
class Protocol:
    """What is known of one step of the submission type."""

    type: str
    name: str = ""
    description: str = ""
    hardware: str = ""
    software: str = ""


@dataclass(frozen=True, slots=True)
class Sample:
    name: str
    source: str = ""
    organism: str = ""
    taxonomy_id: str = ""
    characteristics: NamedValues = ()
    factors: NamedValues = ()


@dataclass(frozen=True, slots=True)
class Assay:
    name: str
    sample: Sample
    cells: Mapping[str, str] = field(default_factory=dict)
    """Parameters and files, by the SDRF's standard headings."""
    comments: NamedValues = ()
    files: Mapping[str, Sequence[tuple[str, str]]] = field(default_factory=dict)
    """Where a file column is needed several times: the path and the MD5 of each file, by that heading."""


@dataclass(frozen=True, slots=True)
class Feature:
    cells: Mapping[str, str]
    """By the MAF's standard headings."""
    levels: Sequence[str]
    """As text, so that no digit changes: one for each assay of its table."""


@dataclass(frozen=True, slots=True)
class FeatureTable:
    assay_names: Sequence[str]
    features: Sequence[Feature] = ()


@dataclass(frozen=True, slots=True)
class Study:
    title: str = ""
    description: str = ""
    people: Sequence[Person] = ()
    submission_types: Sequence[str] = ()
    """The first gives the protocols and the columns."""
    study_type: str = ""
    protocols: Sequence[Protocol] = ()
    assays: Sequence[Assay] = ()
    feature_tables: Mapping[str, FeatureTable] = field(default_factory=dict)
    """By the path of the MAF."""
    fields: Mapping[str, Sequence[str]] = field(default_factory=dict)
    """Further fields of the IDF. They count before what follows from the values above."""
