"""Makes an assay from the columns that a user has named freely."""

from collections.abc import Mapping

from validators.quality.model import CONTROL, Assay
from validators.report import Place
from validators.study.importing import meanings as m
from validators.study.importing.layouts import run_meaning
from validators.study.run_roles import SAMPLE, is_control, role_of
from validators.tables.values import parse_number


def judged_role(sample_type: str) -> str:
    role = role_of(sample_type)
    return CONTROL if role == SAMPLE and is_control(sample_type) else role


def described_assay(
    name: str, place: Place, role: str, factors: Mapping[str, str], others: Mapping[str, str]
) -> Assay:
    """`role` is what its name suggests. A column for the sample type, or a group of QCs, says better."""
    meant = {run_meaning(heading): text for heading, text in reversed(list(others.items())) if text}
    roles = (judged_role(text) for text in (meant.get(m.SAMPLE_TYPE, ""), *factors.values()))
    return Assay(
        name,
        place,
        next((one for one in roles if one != SAMPLE), SAMPLE if m.SAMPLE_TYPE in meant else role),
        parse_number(meant.get(m.ORDER, "")),
        meant.get(m.BATCH, ""),
        {heading: text for heading, text in factors.items() if text},
        {heading: text for heading, text in others.items() if text and heading not in factors},
    )
