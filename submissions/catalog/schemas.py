"""The API's shapes of what is public."""

from datetime import date, datetime

from django.utils import timezone
from ninja import Field, Schema

from submissions.catalog.records import citation
from submissions.catalog.records.datacite import public_exports
from submissions.catalog.records.views import versions_of
from submissions.catalog.search.compounds import Profile
from submissions.catalog.search.query import facets_of
from submissions.core.http import Changes, Error
from submissions.core.models import Licence, State, Version
from submissions.core.schemas import AuthorSchema, References


class SearchIn(Schema):
    q: str = Field("", description="Words, all of which must occur; or a metabolite's InChIKey or id.")
    metabolite: str = Field("", description="A name, an InChIKey or a database id.")
    kind: list[str] = []
    technique: list[str] = []
    organism: list[str] = []
    instrument: list[str] = []
    year: list[str] = []
    group: list[str] = []


class ListedRecord(Schema):
    accession: str
    version: int = Field(validation_alias="number")
    kind: str = Field(validation_alias="submission.kind")
    state: State
    title: str
    description: str
    authors: list[AuthorSchema]
    licence: Licence
    published_at: datetime
    summary: dict[str, int]
    file_count: int
    total_size: int
    facets: dict[str, list[str]]
    url: str
    doi: str = Field(validation_alias="cited_doi", description="Of this version. Empty where it has none.")
    record_doi: str = Field(validation_alias="submission.public_doi", description="Of all its versions.")
    group_id: int | None = Field(validation_alias="submission.group_id")

    @staticmethod
    def resolve_facets(version: Version) -> dict[str, list[str]]:
        return facets_of(version)

    @staticmethod
    def resolve_url(version: Version) -> str:
        return citation.record_url(version)


class Record(ListedRecord):
    versions: list[int]
    citation: str
    bibtex: str
    ris: str
    references: References = Field(validation_alias="submission.references")
    exports: dict[str, str] = Field(description="The label of each export, by its name.")

    @staticmethod
    def resolve_versions(version: Version) -> list[int]:
        return sorted(versions_of(version).values_list("number", flat=True))

    @staticmethod
    def resolve_citation(version: Version) -> str:
        return citation.as_text(version)

    @staticmethod
    def resolve_bibtex(version: Version) -> str:
        return citation.as_bibtex(version)

    @staticmethod
    def resolve_ris(version: Version) -> str:
        return citation.as_ris(version)

    @staticmethod
    def resolve_exports(version: Version) -> dict[str, str]:
        return {export.name: export.label for export in public_exports(version)}


class Tombstone(Error):
    accession: str
    title: str
    state: State
    withdrawn_at: datetime
    reason: str


class MonthOfUsage(Schema):
    month: date
    views: int
    downloads: int


class Year(Schema):
    year: int = Field(default_factory=lambda: timezone.localdate().year, ge=2000, le=9000)


class RecordsForDois(Changes):
    accessions: list[str] | None = Field(None, max_length=500, description="By default, all.")


class DoisQueued(Schema):
    queued: int


class FacetCount(Schema):
    value: str
    records: int


class MentionOut(Schema):
    accession: str = Field(validation_alias="listing.version.accession")
    kind: str = Field(validation_alias="listing.version.submission.kind")
    title: str = Field(validation_alias="listing.version.title")
    name: str
    inchikey: str
    identifiers: list[str]
    note: str
    spectrum_url: str = Field(description="The path of a reference spectrum's page. Empty for a report.")


class CompoundOut(Schema):
    name: str
    other_names: list[str]
    inchikey: str
    formula: str
    smiles: str
    identifiers: list[str]

    @staticmethod
    def resolve_identifiers(profile: Profile) -> list[str]:
        return list(map(str, profile.identifiers))
