"""A public version in DataCite's metadata schema 4.5, as its REST API takes it. The portal mints no DOI."""

import json
from typing import Any

from django.conf import settings

from submissions.catalog.records.citation import record_url, year_of
from submissions.catalog.search.query import facets_of
from submissions.core.access import public_versions
from submissions.core.kinds import Author, Export
from submissions.core.models import Version


def datacite_of(version: Version) -> dict[str, Any]:
    assert version.published_at is not None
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
        "url": record_url(version),
        "types": {"resourceTypeGeneral": "Dataset", "resourceType": version.kind.label},
        "titles": [{"title": version.title}],
        "creators": list(map(_creator, version.authors)),
        "publisher": {"name": settings.METABOPORT_SITE_NAME},
        "publicationYear": str(year_of(version)),
        "dates": [{"date": version.published_at.date().isoformat(), "dateType": "Issued"}],
        "version": str(version.number),
        "alternateIdentifiers": [
            {"alternateIdentifier": version.versioned_accession, "alternateIdentifierType": "Accession"}
        ],
        "relatedIdentifiers": _other_versions(version),
        "subjects": [{"subject": subject} for subject in subjects],
        "descriptions": [abstract] if version.description else [],
        "sizes": [f"{sum(version.public_files.values_list('size', flat=True))} bytes"],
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


def _other_versions(version: Version) -> list[dict[str, str]]:
    others = public_versions().filter(submission=version.submission_id).exclude(pk=version.pk)
    return [
        {
            "relatedIdentifier": record_url(other),
            "relatedIdentifierType": "URL",
            "relationType": "IsNewVersionOf" if other.number < version.number else "IsPreviousVersionOf",
        }
        for other in others.order_by("number")
    ]


def _build(version: Version, public: bool) -> list[bytes]:
    return [json.dumps(datacite_of(version), indent=2, ensure_ascii=False).encode()]


DATACITE = Export("datacite", "DataCite metadata", ".datacite.json", "application/json", _build)


def public_exports(version: Version) -> list[Export]:
    """The kind's own, and this one, which only a published version can have."""
    return [*version.kind.exports(version), DATACITE]
