"""A record as a schema.org Dataset, for search engines."""

import json
from typing import Any

from django.conf import settings
from django.urls import reverse
from django.utils.safestring import SafeString, mark_safe

from submissions.catalog.records.citation import cited_url, record_url
from submissions.catalog.records.datacite import publications_of
from submissions.catalog.search.query import facets_of
from submissions.core.kinds import Author
from submissions.core.links import absolute_url
from submissions.core.models import Version
from submissions.core.references import doi_url

# Spelt as JSON escapes, these cannot end the script element that holds the markup.
_INERT = {ord(sign): f"\\u{ord(sign):04x}" for sign in "<>&"}


def dataset_markup(version: Version) -> SafeString:
    facets = facets_of(version)
    dataset: dict[str, Any] = {
        "@context": "https://schema.org",
        "@type": "Dataset",
        "@id": cited_url(version),
        "url": record_url(version),
        "identifier": [cited_url(version), version.versioned_accession]
        if version.cited_doi
        else version.versioned_accession,
        "version": version.number,
        "name": version.title,
        "description": version.description or f"{version.kind.label}: {version.title}",
        "creator": [_person(author) for author in version.authors],
        "datePublished": version.published_at and version.published_at.date().isoformat(),
        "license": version.licence_url,
        "isAccessibleForFree": True,
        "keywords": ["metabolomics", *facets["organism"]],
        "measurementTechnique": facets["technique"],
        "includedInDataCatalog": {
            "@type": "DataCatalog",
            "name": settings.METABOPORT_SITE_NAME,
            "url": absolute_url("/"),
        },
        "distribution": {
            "@type": "DataDownload",
            "encodingFormat": "application/zip",
            "contentUrl": absolute_url(reverse("catalog:zip", args=[version.versioned_accession])),
        },
    }
    further = {
        "funding": list(map(_grant, version.submission.references.get("funding", []))),
        "citation": [
            doi_url(name) if kind == "DOI" else f"PMID:{name}" for kind, name in publications_of(version)
        ],
    }
    dataset |= {name: values for name, values in further.items() if values}
    return mark_safe(json.dumps(dataset).translate(_INERT))


def _grant(one: dict[str, str]) -> dict[str, Any]:
    funder = {"@type": "Organization", "name": one["funder"], "sameAs": one["funder_id"]}
    grant = {"@type": "Grant", "identifier": one["award_number"], "name": one["award_title"]}
    return {name: value for name, value in grant.items() if value} | {
        "funder": {name: value for name, value in funder.items() if value}
    }


def _person(author: Author) -> dict[str, Any]:
    person: dict[str, Any] = {"@type": "Person", "name": author["name"]}
    if author["affiliation"]:
        person["affiliation"] = {"@type": "Organization", "name": author["affiliation"]}
    if author["orcid"]:
        person["sameAs"] = f"https://orcid.org/{author['orcid']}"
    return person
