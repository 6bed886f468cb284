"""A record as the XML that harvesters ask for."""

import re
from collections.abc import Callable
from typing import Any, NamedTuple

from django.conf import settings
from lxml.builder import ElementMaker

from submissions.catalog.records.datacite import datacite_of
from submissions.core.models import Version
from submissions.core.references import doi_url

XSI = "http://www.w3.org/2001/XMLSchema-instance"
_KERNEL = "http://datacite.org/schema/kernel-4"
_OAI_DC, _DC = "http://www.openarchives.org/OAI/2.0/oai_dc/", "http://purl.org/dc/elements/1.1/"
_WRAPPER = "http://schema.datacite.org/oai/oai-1.1/"
_NOT_IN_XML = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def xml_safe(value: Any) -> Any:
    if isinstance(value, dict):
        return {name: xml_safe(one) for name, one in value.items()}
    if isinstance(value, list):
        return list(map(xml_safe, value))
    return _NOT_IN_XML.sub(" ", value) if isinstance(value, str) else value


def _datacite(version: Version) -> Any:
    from datacite import schema45

    described = xml_safe(datacite_of(version, whole=True))
    resource = schema45.dump_etree(described)
    if "doi" not in described:
        # The schema needs an identifier, and OpenAIRE takes an address in place of a DOI.
        resource.insert(0, ElementMaker().identifier(described["url"], identifierType="URL"))
    # The library leaves inner elements to the default namespace, which in an answer is the protocol's.
    for element in resource.iter():
        element.tag = f"{{{_KERNEL}}}{element.tag.rpartition('}')[2]}"
    return resource


def _wrapped(version: Version) -> Any:
    make = ElementMaker(namespace=_WRAPPER, nsmap={None: _WRAPPER, "xsi": XSI})
    located = {f"{{{XSI}}}schemaLocation": f"{_WRAPPER} {_WRAPPER}oai.xsd"}
    symbol = make.datacentreSymbol(settings.METABOPORT_DATACITE_USER or settings.METABOPORT_SITE_NAME)
    return make.oai_datacite(located, make.schemaVersion("4.5"), symbol, make.payload(_datacite(version)))


def _dublin_core(version: Version) -> Any:
    described = xml_safe(datacite_of(version, whole=True))
    related = [
        one["relatedIdentifier"]
        for one in described["relatedIdentifiers"]
        if one["relatedIdentifierType"] != "PMID"
    ]
    terms = {
        "title": [one["title"] for one in described["titles"]],
        "creator": [one["name"] for one in described["creators"]],
        "subject": [one["subject"] for one in described["subjects"]],
        "description": [one["description"] for one in described["descriptions"]],
        "publisher": [described["publisher"]["name"]],
        "contributor": [one["name"] for one in described["contributors"]],
        "date": [described["dates"][0]["date"]],
        "type": ["Dataset"],
        "identifier": [*([doi_url(described["doi"])] if "doi" in described else []), described["url"]],
        "relation": [doi_url(name) if name.startswith("10.") else name for name in related],
        "rights": [version.licence_url, "info:eu-repo/semantics/openAccess"],
    }
    term = ElementMaker(namespace=_DC)
    make = ElementMaker(namespace=_OAI_DC, nsmap={"oai_dc": _OAI_DC, "dc": _DC, "xsi": XSI})
    located = {f"{{{XSI}}}schemaLocation": f"{_OAI_DC} {FORMATS['oai_dc'].schema}"}
    return make.dc(located, *(term(name, value) for name, values in terms.items() for value in values))


class Format(NamedTuple):
    schema: str
    namespace: str
    write: Callable[[Version], Any]


FORMATS = {
    "oai_dc": Format("http://www.openarchives.org/OAI/2.0/oai_dc.xsd", _OAI_DC, _dublin_core),
    "datacite": Format("http://schema.datacite.org/meta/kernel-4.5/metadata.xsd", _KERNEL, _datacite),
    "oai_datacite": Format(f"{_WRAPPER}oai.xsd", _WRAPPER, _wrapped),
}
