"""What the rest of the portal learns from a study's sheets. None of it holds a contact address."""

from submissions.core.kinds import Author, Compound, Description, Details
from submissions.studies.sheets.layout import idf_rows
from submissions.studies.sheets.privacy import Redactor, without_contacts
from submissions.studies.sheets.stored import sdrf_in
from validators.chemistry.identifiers import tidy_orcid
from validators.deposit import Deposit
from validators.study.idf import fields as f
from validators.study.idf.editing import idf_in
from validators.study.idf.groups import full_name
from validators.study.idf.sheet import Idf
from validators.study.in_use import tables_in_use
from validators.study.maf.compounds import compounds
from validators.study.roles import IDF, MAF, SDRF
from validators.study.sdrf import headings as h
from validators.study.sdrf.sheet import Sdrf
from validators.study.vocabularies import BLANK_TAXONOMY_ID
from validators.tables.values import parse_date

_SEARCHED_FIELDS = (
    *(f.STUDY_TYPE, f.DESIGN, f.EXPERIMENT_TYPE, f.FACTOR_NAME, f.ACCESSION, f.BIOPROJECT, f.RELATED_STUDY),
    *(f.PUBMED, f.DOI, f.PUBLICATION_TITLE, f.CONTRIBUTOR, f.PROTOCOL_DESCRIPTION, f.HARDWARE, f.SOFTWARE),
)
# A column with more values than this holds names or measurements, which nobody searches for.
_MOST_SEARCHED_VALUES = 50


def redacted(idf: Idf) -> Idf:
    return idf_in(Redactor(idf).rows(without_contacts(idf_rows(idf, comments=False))))


def details_of(deposit: Deposit) -> Details:
    idf = redacted(next(map(Idf, deposit.tables_with(IDF)), idf_in([])))
    authors = [
        Author(name=name, affiliation=person[f.AFFILIATION], orcid=tidy_orcid(person[f.ORCID]) or "")
        for person in idf.members(f.PERSON)
        if (name := full_name(person))
    ]
    return Details(
        idf.value(f.TITLE), idf.value(f.DESCRIPTION), authors, parse_date(idf.value(f.RELEASE_DATE))
    )


def description_of(deposit: Deposit) -> Description:
    written = next(map(Idf, deposit.tables_with(IDF)), idf_in([]))
    idf, redactor = redacted(written), Redactor(written)
    tables = tables_in_use(deposit.tables, SDRF)
    sdrfs = list(filter(None, (sdrf_in(redactor.rows(table.rows)) for table in tables)))
    words = [text for field in _SEARCHED_FIELDS for _, text in idf.given(field)]
    for column in (one for sdrf in sdrfs for one in sdrf.of_kind(h.CHARACTERISTIC, h.FACTOR, h.PARAMETER)):
        if len(column.values) <= _MOST_SEARCHED_VALUES:
            words += column.values
    return Description(
        techniques=[kind.name for kind in idf.submission_types],
        organisms=list(dict.fromkeys(name for sdrf in sdrfs for name in organisms_in(sdrf))),
        instruments=list(dict.fromkeys(name for sdrf in sdrfs for name in sdrf.values(h.INSTRUMENT))),
        text="\n".join(dict.fromkeys(words)),
        compounds=[
            Compound(found.name, found.inchikey, found.formula, found.smiles, tuple(found.identifiers))
            for table in deposit.tables_with(MAF)
            for found in compounds(table, redactor.row)
        ],
    )


def organisms_in(sdrf: Sdrf) -> list[str]:
    """The organisms of the samples, without blanks and standards."""
    organisms, ids = sdrf.column(h.ORGANISM), sdrf.column(h.TAXONOMY)
    if organisms is None or ids is None:
        return sdrf.values(h.ORGANISM)
    real = {name for name, id in zip(organisms.cells, ids.cells, strict=True) if id != BLANK_TAXONOMY_ID}
    return [name for name in organisms.values if name in real]
