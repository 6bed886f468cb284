"""Cleans the metadata that both kinds ask for. It comes as JSON, from a page or from the API."""

import re
from collections.abc import Collection, Mapping
from typing import Any

from submissions.core import text
from submissions.core.refusals import Invalid
from validators.study.sdrf.values import taxonomy_id_of
from validators.study.terms import key
from validators.study.vocabularies import ORGANISMS
from validators.suggest import closest, did_you_mean

_TAXONOMY_ID = re.compile(r"(?:NCBI:?txid|NCBITaxon[:_]|txid)?([1-9][0-9]{0,8})", re.IGNORECASE)
_ORGANISM_NAMES = {number: name for name, number in ORGANISMS.items()}


def require_known_keys(given: Mapping[str, Any], known: Collection[str], where: str) -> None:
    for name in given:
        if name not in known:
            advice = did_you_mean(closest(name, known, cutoff=70)) or f"It takes: {', '.join(known)}."
            raise Invalid(f"{where} has no field “{name[:50]}”. {advice}")


def line(value: Any, name: str) -> str:
    return text.line(_text(value, name), name)


def instrument_and_method(given: Mapping[str, Any]) -> dict[str, str]:
    method = _text(given.get("method"), "the method").replace("\r\n", "\n")
    return {
        "instrument": line(given.get("instrument"), "the instrument"),
        "method": text.paragraphs(method, "the method"),
    }


def organism_and_id(given: Mapping[str, Any], before: Mapping[str, Any], of: str = "") -> dict[str, str]:
    """A well-known organism brings its own taxonomy id, also in place of that of the one `before`.

    `of` ends the fields' names in messages.
    """
    organism = line(given.get("organism"), f"the organism{of}")
    written = line(given.get("taxonomy_id"), f"the taxonomy id{of}")
    earlier = before.get("organism", "")
    is_left_over = written == before.get("taxonomy_id") == taxonomy_id_of(earlier)
    if is_left_over and key(organism) != key(earlier) and taxonomy_problem(organism, written):
        written = ""
    number = _TAXONOMY_ID.fullmatch(written)
    taxonomy_id = number[1] if number else written or taxonomy_id_of(organism) or ""
    return {"organism": organism, "taxonomy_id": taxonomy_id}


def taxonomy_problem(organism: str, taxonomy_id: str) -> str | None:
    if taxonomy_id and not _TAXONOMY_ID.fullmatch(taxonomy_id):
        return f"A taxonomy id is a number from the NCBI Taxonomy, such as 9606, not “{taxonomy_id}”."
    known = taxonomy_id_of(organism)
    if taxonomy_id and known and taxonomy_id != known:
        return f"The taxonomy id of {organism} is {known}, not {taxonomy_id}."
    owner = _ORGANISM_NAMES.get(taxonomy_id)
    # Such an id is mostly left over from the organism that stood there before. A strain may follow the name.
    if organism and owner and not known and not key(organism).startswith(key(owner)):
        return f"{taxonomy_id} is the taxonomy id of {owner}. Write that name, or give the id of {organism}."
    return None


def _text(value: Any, name: str) -> str:
    if value is None:
        return ""
    if isinstance(value, bool) or not isinstance(value, str | int | float):
        raise Invalid(f"Give {name} as text.")
    return str(value)
