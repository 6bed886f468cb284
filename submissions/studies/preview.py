"""What the pages show of a study's content."""

from functools import lru_cache
from typing import Any, NamedTuple

from submissions.core.models import Version
from submissions.files.models import StoredTable
from submissions.files.tables import Content
from submissions.studies.levels import level_counts
from submissions.studies.sheets.privacy import Redactor
from submissions.studies.sheets.stored import sdrf_in
from submissions.studies.summaries import organisms_in, redacted
from validators.chemistry.identifiers import parse_identifier, tidy_doi, tidy_orcid, tidy_pubmed
from validators.study.assay_tables import short_names
from validators.study.idf import fields as f
from validators.study.idf.editing import idf_in
from validators.study.idf.groups import full_name
from validators.study.idf.sheet import Member
from validators.study.maf.columns import maf_header_row
from validators.study.maf.compounds import Compound, compounds
from validators.study.maf.sheet import data_rows
from validators.study.roles import IDF, MAF, SDRF
from validators.study.sdrf import headings as h
from validators.study.sdrf.sheet import Column, Sdrf
from validators.tables.table import Table
from validators.tables.tsv import load_row

ROWS_SHOWN = 100
MAFS_SHOWN = 10
_ABOUT = {
    "Study type": f.STUDY_TYPE,
    "Design": f.DESIGN,
    "Factors": f.FACTOR_NAME,
    "Measured by": f.EXPERIMENT_TYPE,
    "BioProject": f.BIOPROJECT,
    "MetaboBank accession": f.ACCESSION,
    "Related studies": f.RELATED_STUDY,
    "Reanalysis of": f.REANALYSIS_OF,
    "Contributors": f.CONTRIBUTOR,
}


class Samples(NamedTuple):
    total: int
    organisms: list[str]
    shared: list[tuple[str, str]]
    """The label and value of each column that is the same in every row."""
    headings: list[str]
    rows: list[tuple[str, ...]]


class Metabolites(NamedTuple):
    total: int
    unknowns: int
    """Among the rows shown."""
    shown: int
    compounds: list[dict[str, Any]]


def preview_of(version: Version, *, contacts: bool) -> dict[str, Any]:
    """`contacts` adds the people's e-mail addresses, for the authors and the staff."""
    tables: dict[str, list[StoredTable]] = {IDF: [], SDRF: [], MAF: []}
    for stored in version.tables.filter(role__in=list(tables)).order_by("is_spare", "path", "id"):
        tables[stored.role].append(stored)
    idf_content = Content.of(tables[IDF][0] if tables[IDF] else None)
    written = idf_in(idf_content.rows())
    idf = redacted(written)
    emails = dict(written.given(f.EMAIL)) if contacts else {}
    sdrfs = [stored for stored in tables[SDRF] if not stored.is_spare] or tables[SDRF][:1]
    names = (
        short_names([Table(stored.path, stored.sheet, []) for stored in sdrfs]) if len(sdrfs) > 1 else [""]
    )
    shown = (_samples(Content.of(stored), idf_content) for stored in sdrfs[:MAFS_SHOWN])
    assay_tables = [(name, samples) for name, samples in zip(names, shown, strict=False) if samples]
    organisms = dict.fromkeys(name for _, samples in assay_tables for name in samples.organisms)
    levels = level_counts(version) if tables[MAF] else {}
    about = [("Technique", [kind.name for kind in idf.submission_types])]
    about.append(("Organisms", list(organisms)))
    about += [(label, [text for _, text in idf.given(field)]) for label, field in _ABOUT.items()]
    return {
        "about": [(label, values) for label, values in about if values],
        "people": [
            {
                "name": full_name(person),
                "affiliation": person[f.AFFILIATION],
                "roles": person[f.ROLES],
                "orcid": tidy_orcid(person[f.ORCID]),
                "email": emails.get(person.position),
            }
            for person in idf.members(f.PERSON)
            if full_name(person)
        ],
        "publications": list(map(_publication, idf.members(f.PUBLICATION))),
        "protocols": [
            {
                "name": protocol[f.PROTOCOL_NAME],
                "description": protocol[f.PROTOCOL_DESCRIPTION],
                "hardware": protocol[f.HARDWARE],
                "software": protocol[f.SOFTWARE],
            }
            for protocol in idf.members(f.PROTOCOL)
        ],
        "assay_tables": assay_tables,
        "mafs": [
            (maf.path, _metabolites(Content.of(maf), idf_content), levels.get(str(maf)))
            for maf in tables[MAF][:MAFS_SHOWN]
        ],
        "more_mafs": len(tables[MAF][MAFS_SHOWN:]),
    }


def _publication(paper: Member) -> dict[str, Any]:
    return {
        "title": paper[f.PUBLICATION_TITLE],
        "authors": paper[f.PUBLICATION_AUTHORS],
        "journal": paper[f.JOURNAL],
        "status": paper[f.PUBLICATION_STATUS],
        "doi": tidy_doi(paper[f.DOI]),
        "pubmed": tidy_pubmed(paper[f.PUBMED]),
    }


# A large sheet takes a good part of a second to read.
@lru_cache(maxsize=64)
def _samples(content: Content, idf: Content) -> Samples | None:
    sdrf = sdrf_in(Redactor(idf_in(idf.rows())).rows(content.rows()))
    if not sdrf:
        return None
    sums = {sums for _, sums in sdrf.checksum_columns}
    columns = [column for column in sdrf.columns if column.values and column not in sums]
    shared, varying = [], []
    for column in sorted(columns, key=_rank):
        if column.kind in (h.SAMPLE, h.RAW):
            varying.append(column)
        elif len(column.distinct) > 1:
            if not (column.kind in h.NAMES and any(column.cells == other.cells for other in varying)):
                varying.append(column)
        elif column.kind not in (h.PROTOCOL, h.UNIT, *h.FILES):
            shared.append((_label(column), f"{column.values[0]} {_shared_unit(sdrf, column)}".strip()))
    headings = [
        f"{_label(column)} ({unit})" if (unit := _shared_unit(sdrf, column)) else _label(column)
        for column in varying
    ]
    rows = list(zip(*(column.cells[:ROWS_SHOWN] for column in varying), strict=True))
    return Samples(len(sdrf), organisms_in(sdrf), shared, headings, rows)


def _rank(column: Column) -> int:
    """The sample's name comes first. A unit must stay beside its value, so all else keeps its order."""
    return column.kind != h.SAMPLE


def _label(column: Column) -> str:
    if column.kind == h.UNIT:
        return "Unit"
    text = (column.qualifier or column.kind or column.written).replace("_", " ")
    text = text.capitalize() if column.kind in (*h.NAMES, *h.FILES) else text[:1].upper() + text[1:]
    return f"{text} (factor)" if column.kind == h.FACTOR else text


def _shared_unit(sdrf: Sdrf, column: Column) -> str:
    after = sdrf.columns[column.index + 1 : column.index + 2]
    return next(
        (
            unit.values[0]
            for unit in after
            if unit.kind == h.UNIT and len(unit.distinct) == len(unit.values) == 1
        ),
        "",
    )


@lru_cache(maxsize=64)
def _metabolites(content: Content, idf: Content) -> Metabolites:
    table = content.table()
    header_row = maf_header_row(table)
    if header_row is None:
        return Metabolites(0, 0, 0, [])
    lines = table.lines
    numbers = data_rows(lines, header_row)
    rows = list(map(load_row, lines.text(number - 1 for number in numbers[:ROWS_SHOWN])))
    named = compounds(Table("", None, [lines[header_row - 1], *rows]), Redactor(idf_in(idf.rows())).row)
    return Metabolites(len(numbers), len(rows) - len(named), len(rows), list(map(_compound, named)))


def _compound(compound: Compound) -> dict[str, Any]:
    links = [(text, (found := parse_identifier(text)) and found.url) for text in compound.identifiers]
    key = compound.inchikey or next(iter(compound.identifiers), compound.name)
    return {
        "name": compound.name or key,
        "key": key,
        "formula": compound.formula,
        "mz": compound.mz,
        "links": links,
    }
