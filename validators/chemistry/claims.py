"""What a row says that a database id stands for, and whether two rows say the same."""

import re
from collections.abc import Callable, Collection, Iterable, Mapping
from contextlib import suppress
from typing import NamedTuple

from validators.chemistry import rules
from validators.chemistry.formulas import FormulaError, parse_formula
from validators.report import Findings, Place

# As Progenesis, XCMS, MZmine and MassHunter name a feature, and as people number their unknowns.
_FEATURE_ID = re.compile(
    r"[\d.]+_[\d.]+(?:m/z|n)?|[\d.]+(?:@|/)[\d.]+(?:mz/[\d.]+min)?|M\d+(?:\.\d+)?T\d+(?:\.\d+)?(?:_\d+)?|[\d.]+"
    r"|(?:FT|feature|peak|unknown|unidentified|unk|analyte|compound|cluster|m/?z|X -)[ _#-]*[\d._ ]+"
    r"|unknown|unidentified",
    re.IGNORECASE,
)


def is_feature_id(name: str) -> bool:
    return _FEATURE_ID.fullmatch(name.strip()) is not None


class Claim(NamedTuple):
    name: str
    inchikey: str
    formula: str

    def contradicts(self, other: "Claim") -> bool:
        """Structures say most. A formula may be that of an ion, so its hydrogen does not count."""
        if self.inchikey and other.inchikey:
            return self.inchikey[:14] != other.inchikey[:14]
        mine, theirs = _without_hydrogen(self.formula), _without_hydrogen(other.formula)
        return bool(mine and theirs and mine != theirs)


PublicCompounds = Callable[[Collection[str]], Mapping[str, list[Claim]]]
"""Gives for each database id what most public records say that it is, the commonest name first."""


def check_claims(
    claims: Iterable[tuple[Place, str, Claim]], public: PublicCompounds | None, findings: Findings
) -> None:
    """Each claim comes with its cell and its id. Only a portal has public records to ask."""
    from rapidfuzz import fuzz, utils

    listed = list(claims) if public else []
    known = public({identifier for _, identifier, _ in listed}) if public and listed else {}
    for at, identifier, claim in listed:
        if not (others := known.get(identifier)):
            continue
        names = [other.name for other in others if other.name]
        usual = names[0] if names else others[0].formula or others[0].inchikey
        likeness = (fuzz.partial_ratio(claim.name, name, processor=utils.default_process) for name in names)
        if any(map(claim.contradicts, others)):
            message = f"Public records give {identifier} to {usual}, which has another formula or structure."
        elif claim.name and not is_feature_id(claim.name) and max(likeness, default=100) < 70:
            message = f"Public records call {identifier} {usual}, not {claim.name}."
        else:
            continue
        findings.add(rules.IDENTIFIER_DISPUTED, message, at, value=identifier)


def _without_hydrogen(formula: str) -> str:
    with suppress(FormulaError):
        return re.sub(r"H(?![a-z])\d*|[+-]\d*$", "", str(parse_formula(formula))) if formula else ""
    return ""
