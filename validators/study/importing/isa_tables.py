"""Puts ISA-Tab's table of samples and one table of assays together as an SDRF."""

import re
from collections.abc import Callable
from dataclasses import dataclass

from validators.importable import UnreadableInput
from validators.study.builder import Rows
from validators.study.importing.assays import distinct
from validators.study.importing.isa_investigation import protocol_name
from validators.study.importing.names import file_name, run_name
from validators.study.importing.run_values import bracketed
from validators.study.importing.summary import Summary
from validators.study.isa import names
from validators.study.sdrf import headings as h
from validators.study.sdrf.values import taxonomy_id_of
from validators.study.terms import key
from validators.tables.headed import Headed
from validators.tables.table import Table

_TERM_COLUMNS = ("Term Source REF", "Term Accession Number")
_RENAMED = {
    **{key(theirs): ours for ours, theirs in names.FILE_HEADINGS.items()},
    **dict.fromkeys(map(key, ("MS Assay Name", "NMR Assay Name")), h.ASSAY),
    key("Derived Data File"): h.PROCESSED,
}
_TAXON = re.compile(r"(?:.*(?:taxon|newt)\W?_?)?([0-9]+)", re.IGNORECASE)
_ORGANISM = re.compile(r"(?:\w+:)?organism(?: lc)?|species", re.IGNORECASE)


@dataclass
class Column:
    heading: str
    cells: list[str]

    @property
    def kind(self) -> str:
        return h.parse_heading(self.heading).kind


def read_columns(table: Table) -> list[Column]:
    """Under our headings. A column of terms that holds none is left out."""
    headed = Headed.find(table, lambda text: key(text) == key(h.SAMPLE))
    if headed is None or not headed.rows:
        raise UnreadableInput(f"It has no rows under a heading {h.SAMPLE}.", table.file)
    for at, heading in enumerate(headed.headings):
        for number, row in zip(headed.row_numbers, headed.rows, strict=True) if not heading else ():
            if row[at]:
                raise UnreadableInput(f"Cell {at + 1} of this row has no heading.", table.file, number)
    columns = [
        Column(_our_heading(text), headed.column(at)) for at, text in enumerate(headed.headings) if text
    ]
    is_needless = (h.UNIT, h.COMMENT, h.CHARACTERISTIC, h.PROTOCOL, *_TERM_COLUMNS)
    kept, is_owner_kept = [], True
    for column in columns:
        is_qualifier = column.kind in (h.UNIT, *_TERM_COLUMNS)
        is_kept = any(column.cells) or column.kind not in is_needless
        is_owner_kept = is_owner_kept if is_qualifier else is_kept
        if is_kept and is_owner_kept:
            kept.append(column)
    return kept


def _our_heading(text: str) -> str:
    kind, name = heading = h.parse_heading(text)
    if kind == h.PARAMETER:
        return bracketed(kind, names.our_parameter(name))
    if kind == h.CHARACTERISTIC and _ORGANISM.fullmatch(name):
        return h.ORGANISM
    if heading.identity == h.parse_heading(h.SAMPLE_TYPE).identity:
        return h.SAMPLE_TYPE
    return heading.text or _RENAMED.get(key(h.without_numbering(text))) or bracketed(h.COMMENT, text)


def named(columns: list[Column], heading: str) -> Column | None:
    identity = h.parse_heading(heading).identity
    return next((column for column in columns if h.parse_heading(column.heading).identity == identity), None)


def sdrf_of(
    samples: list[Column],
    assays: list[Column],
    file: str,
    path_of: Callable[[str, str], str],
    summary: Summary,
) -> Rows:
    """`path_of` takes a file column's heading and a name, and gives what the SDRF says for it."""
    ours, theirs = named(samples, h.SAMPLE), named(assays, h.SAMPLE)
    assert ours is not None
    assert theirs is not None
    place_of = {name: place for place, name in reversed(list(enumerate(ours.cells)))}
    places = [place_of.get(name) for name in theirs.cells]
    summary.leave(
        f"Samples of {file} that the table of samples lacks", [n for n in theirs.cells if n not in place_of]
    )
    if len(place_of) < len(ours.cells):
        summary.note("Some samples have several rows in the table of samples. The first of each was taken.")
    joined = [
        Column(one.heading, theirs.cells if one is ours else [_at(one, place) for place in places])
        for one in samples
    ]
    joined += [column for column in assays if column is not theirs]
    columns = _with_factors_last(joined)
    for column in columns:
        if column.kind == h.PROTOCOL:
            column.cells = list(map(protocol_name, column.cells))
        elif column.kind in h.FILES:
            column.cells = [name and path_of(column.kind, name) for name in column.cells]
    _add_required(columns, theirs.cells)
    # The MAF is written anew, and has another sum.
    columns = [column for column in columns if key(column.heading) != key(h.checksum_heading(h.MAF))]
    return list(map(list, zip(*([column.heading, *column.cells] for column in columns), strict=True)))


def _at(column: Column, place: int | None) -> str:
    return "" if place is None else column.cells[place]


def _with_factors_last(columns: list[Column]) -> list[Column]:
    """Each with its unit and its terms. Both tables may give the same factor."""
    groups: list[list[Column]] = []
    for column in columns:
        if groups and column.kind in (h.UNIT, *_TERM_COLUMNS):
            groups[-1].append(column)
        else:
            groups.append([column])
    factors: dict[str, list[Column]] = {}
    for group in (group for group in groups if group[0].kind == h.FACTOR):
        earlier = factors.setdefault(key(group[0].heading), group)
        if not any(earlier[0].cells):
            factors[key(group[0].heading)] = group
        elif any(group[0].cells) and group[0].cells != earlier[0].cells:
            group[0].heading = bracketed(
                h.COMMENT, f"{h.parse_heading(group[0].heading).qualifier} of the assay"
            )
    ordered = [*(group for group in groups if group[0].kind != h.FACTOR), *factors.values()]
    return [column for group in ordered for column in group]


def _add_required(columns: list[Column], samples: list[str]) -> None:
    def needed(heading: str, at: int) -> Column:
        if (column := named(columns, heading)) is None:
            columns.insert(at, column := Column(heading, [""] * len(samples)))
        return column

    def before(*kinds: str) -> int:
        return next((at for at, column in enumerate(columns) if column.kind in kinds), len(columns))

    source, organism = needed(h.SOURCE, 0), needed(h.ORGANISM, 1)
    after = next(at for at, column in enumerate(columns) if column is organism) + 1
    accessions = [""] * len(samples)
    while columns[after].kind in _TERM_COLUMNS:
        accessions = columns[after].cells if columns[after].kind == _TERM_COLUMNS[1] else accessions
        after += 1
    ids = needed(h.TAXONOMY, after)
    ids.cells = [
        own or (found[1] if (found := _TAXON.fullmatch(accession)) else taxonomy_id_of(name) or "")
        for own, accession, name in zip(ids.cells, accessions, organism.cells, strict=True)
    ]
    assays = needed(h.ASSAY, before(h.RAW, h.FID, h.PROCESSED, h.MAF, h.FACTOR))
    extracts = needed(h.EXTRACT, before(h.LABELED_EXTRACT, h.ASSAY))
    for column in (source, extracts):
        column.cells = [own or sample for own, sample in zip(column.cells, samples, strict=True)]
    given = [own or sample for own, sample in zip(assays.cells, samples, strict=True)]
    raw = next((column for column in columns if column.kind in (h.RAW, h.FID) and all(column.cells)), None)
    if len(set(given)) < len(given) and not any(assays.cells) and raw:
        given = [run_name(file_name(name)) for name in raw.cells]
    assays.cells = distinct(given)
