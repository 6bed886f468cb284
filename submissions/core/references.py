"""Funding, publications and related records: their fields, and how each is read and shown."""

import re
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple
from urllib.parse import quote

from django.core.exceptions import ValidationError
from django.core.validators import URLValidator

from submissions.core import text
from submissions.core.access import published_version
from submissions.core.addresses import without_addresses
from submissions.core.links import absolute_url
from submissions.core.refusals import Invalid, NotFound
from validators.chemistry.identifiers import tidy_doi, tidy_pubmed

Reference = dict[str, str]
# Those of DataCite's relations that data sets use.
RELATIONS = {
    "References": "Refers to",
    "IsDerivedFrom": "Is derived from",
    "IsSourceOf": "Is the source of",
    "IsPartOf": "Is part of",
    "HasPart": "Has as a part",
    "IsSupplementedBy": "Is supplemented by",
    "IsIdenticalTo": "Is the same as",
}
_ROR = re.compile(r"(?:(?:https?://)?ror\.org/)?(0[a-hj-km-np-tv-z0-9]{6}[0-9]{2})", re.IGNORECASE)
_ARCHIVES = {
    r"MTBLS[0-9]+": "https://www.ebi.ac.uk/metabolights/{}",
    r"MTBKS[0-9]+": "https://ddbj.nig.ac.jp/public/metabobank/study/{}/",
    r"ST[0-9]{6}": "https://www.metabolomicsworkbench.org/data/DRCCMetadata.php?Mode=Study&StudyID={}",
    r"MSV[0-9]{9}": "https://identifiers.org/massive:{}",
    r"PXD[0-9]{6}": "https://identifiers.org/px:{}",
    r"PRJ[DEN][A-Z][0-9]+": "https://identifiers.org/bioproject:{}",
    r"GSE[0-9]+": "https://identifiers.org/geo:{}",
}


def doi_url(doi: str) -> str:
    return f"https://doi.org/{quote(doi)}"


def read_doi(given: str) -> str:
    doi = tidy_doi(given)
    if doi is None or len(doi) > 200 or not doi.isprintable():
        raise Invalid(f"“{given[:100]}” is no DOI. One looks like 10.1234/example.")
    return doi


def _funding(given: Reference) -> Reference:
    if not given["funder"]:
        raise Invalid("Name the funder.")
    written = given["funder_id"]
    if ror := _ROR.fullmatch(written):
        return given | {"funder_id": f"https://ror.org/{ror[1].lower()}"}
    if written and not (tidy_doi(written) or "").startswith("10.13039/"):
        raise Invalid("The funder's id is a ROR id, or a Crossref Funder ID such as 10.13039/501100001659.")
    return given | {"funder_id": written and doi_url(read_doi(written))}


def _publication(given: Reference) -> Reference:
    pubmed = given["pubmed"] and tidy_pubmed(given["pubmed"])
    if pubmed is None:
        raise Invalid(f"“{given['pubmed'][:100]}” is no PubMed id, which is a number.")
    if not any(given.values()):
        raise Invalid("Give the publication's DOI, its PubMed id or its citation.")
    return given | {"doi": given["doi"] and read_doi(given["doi"]), "pubmed": pubmed}


def _related(given: Reference) -> Reference:
    relation, identifier = given["relation"] or "References", given["identifier"]
    if relation not in RELATIONS:
        raise Invalid(f"The relation must be one of: {', '.join(RELATIONS)}.")
    return {
        "identifier": read_doi(identifier) if tidy_doi(identifier) else _address_of(identifier),
        "relation": relation,
    }


def _address_of(identifier: str) -> str:
    accession = identifier.upper()
    try:
        published_version(accession)
        return absolute_url(f"/records/{accession}")
    except NotFound:
        pass
    for pattern, address in _ARCHIVES.items():
        if re.fullmatch(pattern, accession):
            return address.format(accession)
    try:
        URLValidator(["http", "https"])(identifier)
    except ValidationError:
        raise Invalid("Give a DOI, a web address, or the accession of a public record.") from None
    return identifier


class Shown(NamedTuple):
    text: str
    url: str = ""
    prefix: str = ""


def _show_funding(one: Reference) -> Shown:
    grant = ": ".join(filter(None, (one["award_number"], one["award_title"])))
    return Shown(f"{one['funder']} ({grant})" if grant else one["funder"], one["funder_id"])


def _show_publication(one: Reference) -> Shown:
    url = (
        doi_url(one["doi"])
        if one["doi"]
        else one["pubmed"] and f"https://pubmed.ncbi.nlm.nih.gov/{one['pubmed']}/"
    )
    return Shown(one["citation"] or one["doi"] or f"PubMed {one['pubmed']}", url)


def _show_related(one: Reference) -> Shown:
    name = one["identifier"]
    return Shown(name, doi_url(name) if name.startswith("10.") else name, RELATIONS[one["relation"]])


class ReferenceList(NamedTuple):
    label: str
    noun: str
    fields: tuple[str, ...]
    check: Callable[[Reference], Reference]
    show: Callable[[Reference], Shown]

    def read(self, given: Mapping[str, Any]) -> Reference:
        """All of it becomes public, so it holds no e-mail address."""
        lines = {name: text.line(given.get(name) or "", "each field", longest=1000) for name in self.fields}
        return self.check({name: without_addresses(line) for name, line in lines.items()})


LISTS = {
    "publications": ReferenceList(
        "Publications", "publication", ("doi", "pubmed", "citation"), _publication, _show_publication
    ),
    "funding": ReferenceList(
        "Funding", "funder", ("funder", "funder_id", "award_number", "award_title"), _funding, _show_funding
    ),
    "related": ReferenceList(
        "Related records", "related record", ("identifier", "relation"), _related, _show_related
    ),
}
