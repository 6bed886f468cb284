"""Splits an SDRF into ISA-Tab's table of samples and table of assays, and lays out a MAF."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import takewhile

from validators.study.isa import names
from validators.study.maf.columns import MS_ONLY, NMR_ONLY, standard_name
from validators.study.sdrf import headings as h
from validators.study.sdrf.sheet import Column, Sdrf
from validators.study.terms import is_blank

Rows = list[list[str]]
Cells = Sequence[str]

_SOURCE, _ACCESSION = "Term Source REF", "Term Accession Number"
_TAKES_TERMS = (h.CHARACTERISTIC, h.PARAMETER, h.FACTOR, h.LABEL, "Material Type")
_SAME_IN_ISA = (
    h.SOURCE,
    h.SAMPLE,
    h.EXTRACT,
    h.LABELED_EXTRACT,
    h.LABEL,
    "Material Type",
    "Performer",
    "Date",
)
# ISA-Tab names the step that made a file, where MAGE-TAB has no such column.
_STEP_BEFORE = {h.PROCESSED: "Normalization Name", h.MAF: "Data Transformation Name"}


@dataclass
class _Value:
    """A column, with the unit and the ontology term that qualify it."""

    kind: str
    heading: str
    cells: Cells
    qualifiers: dict[str, Cells] = field(default_factory=dict)

    def columns(self) -> Iterator[tuple[str, Cells]]:
        yield self.heading, self.cells
        if h.UNIT in self.qualifiers:
            yield h.UNIT, self.qualifiers[h.UNIT]
        if self.kind in _TAKES_TERMS:
            for heading in (_SOURCE, _ACCESSION):
                yield heading, self.qualifiers.get(heading, [""] * len(self.cells))


def samples_and_assays(
    sdrf: Sdrf, paths: Mapping[str, str], sum_of: Callable[[str], str | None], *, nmr: bool
) -> tuple[Rows, Rows]:
    """The SDRF must have a column of sample names.

    `paths` gives what to write for each file name, and `sum_of` the MD5 of such a file if it is written anew.
    """
    values = _values(sdrf, paths, nmr)
    for files, sums in sdrf.checksum_columns:
        for value in (value for value in values if value.cells is sums.cells and files.kind == h.MAF):
            pairs = zip(files.cells, sums.cells, strict=True)
            value.cells = [sum_of(paths.get(name, name)) or declared for name, declared in pairs]
    factors = [value for value in values if value.kind == h.FACTOR]
    chain = [value for value in values if value.kind != h.FACTOR]
    position = next(index for index, value in enumerate(chain) if value.kind == h.SAMPLE)
    sample, later = chain[position], chain[position + 1 :]
    about = list(takewhile(lambda value: value.kind not in (h.PROTOCOL, *h.NAMES, *h.FILES), later))
    # A factor such as the polarity can differ between the assays of one sample.
    own = [factor for factor in factors if _follows_from(factor, sample)]
    samples = _rows([*_with_expected([*chain[: position + 1], *about]), *own])
    assays = _rows([sample, *later[len(about) :], *(factor for factor in factors if factor not in own)])
    return list(map(list, dict.fromkeys(map(tuple, samples)))), assays


def joined_samples(tables: Sequence[Rows]) -> Rows:
    """One table for all assay tables. A column is known by its heading, and by the value it qualifies."""
    if len(tables) == 1:
        return tables[0]
    order: list[tuple[str, str]] = []
    samples: dict[str, dict[tuple[str, str], str]] = {}
    for headings, *rows in tables:
        keys, owner, place = [], "", 0
        for heading in headings:
            owner = owner if heading in (h.UNIT, _SOURCE, _ACCESSION) else heading
            keys.append((owner, heading))
            if keys[-1] not in order:
                order.insert(place, keys[-1])
            place = order.index(keys[-1]) + 1
        for row in rows:
            cells = samples.setdefault(row[headings.index(h.SAMPLE)], {})
            cells |= {key: cells.get(key) or text for key, text in zip(keys, row, strict=True)}
    return [
        [heading for _, heading in order],
        *([cells.get(key, "") for key in order] for cells in samples.values()),
    ]


def _values(sdrf: Sdrf, paths: Mapping[str, str], nmr: bool) -> list[_Value]:
    values: list[_Value] = []
    for column in sdrf.columns:
        kind, last = column.kind, values[-1] if values else None
        qualifies = kind in (h.UNIT, _SOURCE, _ACCESSION) and last and last.kind in _TAKES_TERMS
        if last and qualifies and kind not in last.qualifiers:
            last.qualifiers[kind] = column.cells
        elif column.written or any(column.cells):
            if kind in _STEP_BEFORE and all(value.kind != kind for value in values):
                values.append(_Value("", _STEP_BEFORE[kind], [""] * len(sdrf)))
            heading = _heading(column, {value.heading for value in values}, nmr)
            values.append(_Value(kind, heading, _cells(column, paths)))
    _annotate_organism(values, sdrf.column(h.TAXONOMY))
    return values


def _heading(column: Column, taken: set[str], nmr: bool) -> str:
    kind, name = column.heading
    if kind == h.CHARACTERISTIC:
        renamed = f"{kind}[{names.characteristic(name)}]"
        return column.heading.text if renamed in taken else renamed
    if kind == h.PARAMETER:
        return f"{kind}[{names.parameter(name)}]"
    if kind == h.ASSAY:
        return "NMR Assay Name" if nmr else "MS Assay Name"
    if kind in (*_SAME_IN_ISA, *h.FILES, h.PROTOCOL, h.FACTOR, h.COMMENT):
        return names.FILE_HEADINGS.get(kind, column.heading.text)
    label = column.written.translate(str.maketrans("[]", "()")) or f"column {column.index + 1}"
    return f"{h.COMMENT}[{label}]"


def _cells(column: Column, paths: Mapping[str, str]) -> Cells:
    if column.kind == h.PROTOCOL:
        return list(map(names.protocol, column.cells))
    if column.kind in h.FILES:
        return ["" if is_blank(name) else paths.get(name, name) for name in column.cells]
    return column.cells


def _annotate_organism(values: list[_Value], ids: Column | None) -> None:
    heading = f"{h.CHARACTERISTIC}[{names.ORGANISM}]"
    organism = next((value for value in values if value.heading == heading), None)
    if organism and ids and not organism.qualifiers:
        organism.qualifiers = {
            _SOURCE: [names.TAXONOMY * id.isdecimal() for id in ids.cells],
            _ACCESSION: [f"{names.OBO}NCBITaxon_{id}" * id.isdecimal() for id in ids.cells],
        }


def _with_expected(values: list[_Value]) -> list[_Value]:
    """The columns with the characteristics that MetaboLights expects, first and in its order."""
    first, *others = values
    present = {value.heading: value for value in others}
    expected = [
        present.get(heading) or _Value(h.CHARACTERISTIC, heading, [""] * len(first.cells))
        for heading in (f"{h.CHARACTERISTIC}[{name}]" for name in names.EXPECTED_CHARACTERISTICS)
    ]
    return [first, *expected, *(value for value in others if value not in expected)]


def _follows_from(factor: _Value, sample: _Value) -> bool:
    pairs = zip(sample.cells, *(cells for _, cells in factor.columns()), strict=True)
    return len(set(pairs)) == len(set(sample.cells))


def _rows(values: Sequence[_Value]) -> Rows:
    columns = [(heading, *cells) for value in values for heading, cells in value.columns()]
    return list(map(list, zip(*columns, strict=True)))


def maf_columns(written: list[str], *, nmr: bool) -> list[tuple[str, int | None]]:
    """MetaboLights' columns in its order, then all others: each heading, and its place in the MAF."""
    expected = [
        *("database_identifier", "chemical_formula", "smiles", "inchi", "metabolite_identification"),
        *(NMR_ONLY if nmr else ("mass_to_charge", *MS_ONLY)),
        *("taxid", "species", "database", "database_version", "reliability", "uri"),
        *("search_engine", "search_engine_score", "smallmolecule_abundance_sub"),
        *("smallmolecule_abundance_stdev_sub", "smallmolecule_abundance_std_error_sub"),
    ]
    headings = [standard_name(heading) or heading for heading in written]
    places = [headings.index(name) if name in headings else None for name in expected]
    others = [index for index, heading in enumerate(headings) if heading and index not in places]
    return [*zip(expected, places, strict=True), *((headings[index], index) for index in others)]
