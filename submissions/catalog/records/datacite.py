"""A public version in DataCite's metadata schema 4.5, as its REST API takes it."""

import json
from collections.abc import Iterator
from typing import Any

from django.conf import settings
from django.db.models import Sum
from django.urls import reverse

from submissions.catalog.records.citation import record_url
from submissions.catalog.search.query import facets_of
from submissions.core.kinds import Author, Export
from submissions.core.links import absolute_url
from submissions.core.models import Version


def version_doi(version: Version) -> str:
    return f"{version.submission.doi}.{version.number}"


def datacite_of(version: Version, *, whole: bool = False, registering: bool = False) -> dict[str, Any]:
    """`whole` describes the record by this version. `registering` uses DOIs that do not work yet."""
    assert version.published_at is not None
    record = version.submission
    published = list(record.versions.filter(published_at__isnull=False).order_by("number"))
    issued = (published[0].published_at if whole else None) or version.published_at
    dates = {
        "Issued": issued,
        "Updated": version.published_at if issued != version.published_at else None,
        "Withdrawn": version.withdrawn_at,
    }
    doi = record.public_doi if whole else version.cited_doi
    if registering:
        doi = record.doi if whole else version_doi(version)
    size = version.public_files.aggregate(size=Sum("size"))["size"] or 0
    facets = facets_of(version)
    subjects = dict.fromkeys(["metabolomics", *facets["technique"], *facets["organism"]])
    licence = {
        "rights": version.get_licence_display(),
        "rightsUri": version.licence_url,
        "rightsIdentifier": version.licence,
        "rightsIdentifierScheme": "SPDX",
        "schemeUri": "https://spdx.org/licenses/",
    }
    abstract = {"description": version.description, "descriptionType": "Abstract"}
    return {
        "schemaVersion": "http://datacite.org/schema/kernel-4",
        **({"doi": doi} if doi else {}),
        "url": absolute_url(reverse("catalog:record", args=[record.accession]))
        if whole
        else record_url(version),
        "types": {"resourceTypeGeneral": "Dataset", "resourceType": version.kind.label},
        "titles": [{"title": version.title}],
        "creators": list(map(_creator, version.authors)),
        "publisher": {"name": settings.METABOPORT_SITE_NAME},
        "publicationYear": str(issued.year),
        "dates": [{"date": day.date().isoformat(), "dateType": name} for name, day in dates.items() if day],
        "version": str(version.number),
        "alternateIdentifiers": [
            {
                "alternateIdentifier": record.accession if whole else version.versioned_accession,
                "alternateIdentifierType": "Accession",
            }
        ],
        "relatedIdentifiers": [*_relatives(version, published, whole, registering), *_references(version)],
        "contributors": [
            {"name": record.group.name, "nameType": "Organizational", "contributorType": "ResearchGroup"}
        ]
        if record.group
        else [],
        "fundingReferences": list(map(_funding, record.references.get("funding", []))),
        "subjects": [{"subject": subject} for subject in subjects],
        "descriptions": [abstract] if version.description else [],
        "sizes": [f"{size} bytes"],
        "rightsList": [licence],
    }


def _creator(author: Author) -> dict[str, Any]:
    """A name stays as it was given: it may be a group's, and splitting it would be a guess."""
    creator: dict[str, Any] = {"name": author["name"]}
    if author["affiliation"]:
        creator["affiliation"] = [{"name": author["affiliation"]}]
    if author["orcid"]:
        orcid = {"nameIdentifier": f"https://orcid.org/{author['orcid']}", "nameIdentifierScheme": "ORCID"}
        creator |= {"nameType": "Personal", "nameIdentifiers": [orcid | {"schemeUri": "https://orcid.org"}]}
    return creator


def _related(relation: str, identifier: str, kind: str = "") -> dict[str, str]:
    kind = kind or ("DOI" if identifier.startswith("10.") else "URL")
    return {"relatedIdentifier": identifier, "relatedIdentifierType": kind, "relationType": relation}


def _relatives(
    version: Version, published: list[Version], whole: bool, registering: bool
) -> Iterator[dict[str, str]]:
    if not whole and (registering or version.doi):
        yield _related("IsVersionOf", version.submission.doi)
    for other in published:
        name = version_doi(other) if registering else other.doi or record_url(other)
        if whole:
            yield _related("HasVersion", name)
        elif other.pk != version.pk:
            yield _related("IsNewVersionOf" if other.number < version.number else "IsPreviousVersionOf", name)


def publications_of(version: Version) -> list[tuple[str, str]]:
    """The type and the identifier of each: those of the record, and those that the sheets name."""
    named = [*version.submission.references.get("publications", []), *version.kind.publications(version)]
    found = (("DOI", one["doi"]) if one["doi"] else ("PMID", one["pubmed"]) for one in named)
    return list({(kind, name.lower()): (kind, name) for kind, name in found if name}.values())


def _references(version: Version) -> Iterator[dict[str, str]]:
    yield from (_related("IsSupplementTo", name, kind) for kind, name in publications_of(version))
    yield from (
        _related(one["relation"], one["identifier"])
        for one in version.submission.references.get("related", [])
    )


def _funding(one: dict[str, str]) -> dict[str, str]:
    scheme = "ROR" if one["funder_id"].startswith("https://ror.org/") else "Crossref Funder ID"
    fields = {
        "funderName": one["funder"],
        "funderIdentifier": one["funder_id"],
        "funderIdentifierType": one["funder_id"] and scheme,
        "awardNumber": one["award_number"],
        "awardTitle": one["award_title"],
    }
    return {name: value for name, value in fields.items() if value}


def _build(version: Version, public: bool) -> list[bytes]:
    return [json.dumps(datacite_of(version), indent=2, ensure_ascii=False).encode()]


DATACITE = Export("datacite", "DataCite metadata", ".datacite.json", "application/json", _build)


def public_exports(version: Version) -> list[Export]:
    """The kind's own, and this one, which only a published version can have."""
    return [*version.kind.exports(version), DATACITE]
