"""What peak tables and matrices share in becoming a draft study. Nothing that they lack is made up."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import compress
from typing import NamedTuple

from validators.deposit import Entry
from validators.measurements.levels import Levels
from validators.study.builder import Rows, build_sheets
from validators.study.model import Assay, Feature, FeatureTable, Person, Protocol, Study
from validators.study.sdrf import headings as h


class About(NamedTuple):
    """What the source says once for all its samples."""

    title: str
    description: str = ""
    people: Sequence[Person] = ()
    instrument: str = ""
    method: str = ""


@dataclass(slots=True)
class Conversion:
    sheets: dict[str, Rows]
    """The IDF, the SDRF and the MAFs, by path. Each is named `<stem>.<role>.txt`."""
    processed: dict[str, Rows]
    """The source's own tables, which keep what a MAF has no column for."""
    raw_files: dict[str, Entry] = field(default_factory=dict)
    """By their path in the study."""


def study_sheets(
    about: About,
    types: Sequence[str],
    study_type: str,
    assays: Sequence[Assay],
    feature_tables: Mapping[str, FeatureTable],
) -> dict[str, Rows]:
    """The sheets of the study, without factors that do not vary."""
    varies = [len(set(column)) > 1 for column in zip(*(a.sample.factors for a in assays), strict=True)]
    assays = [
        replace(
            assay,
            sample=replace(assay.sample, factors=list(compress(assay.sample.factors, varies))),
            cells={h.INSTRUMENT: about.instrument, **assay.cells},
        )
        for assay in assays
    ]
    protocol = Protocol("Mass spectrometry", description=about.method, hardware=about.instrument)
    return build_sheets(
        Study(
            about.title,
            about.description,
            about.people,
            types,
            study_type,
            [protocol],
            assays,
            feature_tables,
        )
    )


def feature_table(
    described: Iterable[Mapping[str, str]], levels: Levels, names: Sequence[str]
) -> FeatureTable:
    """`described` has, for each metabolite of `levels`, its cells by the MAF's standard headings."""
    return FeatureTable(names, [Feature(*pair) for pair in zip(described, levels.cells, strict=True)])
