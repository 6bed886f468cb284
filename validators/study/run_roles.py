"""What a run is for: a sample of the study, a pooled QC, a blank or a standard."""

import re

from validators.study.sdrf import headings as h
from validators.study.sdrf.sheet import Sdrf
from validators.study.terms import key

SAMPLE = "sample"
POOLED_QC = "pooled QC"
BLANK = "blank"
STANDARD = "standard"
DILUTION_SERIES = "dilution series"
"""Diluted pools differ on purpose, so they are not among the QCs."""
SAMPLE_TYPES = (SAMPLE, POOLED_QC, BLANK, STANDARD)

# As cells spell them, without case, spaces, hyphens and underscores. Anything else is a sample.
_SPELLINGS = {
    BLANK: re.compile(r"(?!non).*blanks?(?:sample|control|injection)?|blk|solvent"),
    POOLED_QC: re.compile(
        r"(?:study|sample)?(?:pool(?:ed)?|p)?(?:qcs?|qualitycontrol)(?:pool(?:ed)?)?(?:sample)?"
        r"|(?:study|sample)?pool(?:ed)?(?:sample)?"
    ),
    STANDARD: re.compile(
        r"(?:external|internal|reference|calibration|authentic)?standards?(?:mix(?:ture)?|solution|sample)?"
        r"|std(?:bracket|clear|update)?|calibra(?:tion|tor|nt)|cal|referencecompound"
    ),
}
_WORDS_IN_NAMES = {
    BLANK: {"blank", "blanks", "blk", "blnk"},
    POOLED_QC: {"qc", "qcs", "pqc", "qcpool", "poolqc", "pooledqc"},
    STANDARD: {"std", "stds", "stdmix"},
}
_WORD = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+")


def role_of(sample_type: str) -> str:
    text = key(sample_type)
    return next((role for role, pattern in _SPELLINGS.items() if pattern.fullmatch(text)), SAMPLE)


def is_control(sample_type: str) -> bool:
    return role_of(sample_type) != SAMPLE or key(sample_type) == key(DILUTION_SERIES)


def roles_in_names(names: list[str]) -> list[str]:
    """What each name suggests. A word that all of them have, such as a project's name, says nothing."""
    words = [{word.lower() for word in (*_WORD.findall(n), *re.findall("[A-Za-z]+", n))} for n in names]
    common = set.intersection(*words) if len(words) > 1 else set()
    return [
        next((role for role, telling in _WORDS_IN_NAMES.items() if telling & (own - common)), SAMPLE)
        for own in words
    ]


def injection_order(acquired: list[str]) -> list[str]:
    """The rank of each time of acquisition. Times that repeat are those of a conversion, and give none."""
    known = sorted(filter(None, acquired))
    ranks = {time: str(rank) for rank, time in enumerate(known, 1)}
    is_telling = len(ranks) == len(known) > 1
    return [ranks.get(time, "") * is_telling for time in acquired]


def control_rows(sdrf: Sdrf) -> set[int]:
    """The numbers of the rows that are no sample of the study, and so need no organism and no group."""
    column = sdrf.column(h.SAMPLE_TYPE)
    if column is None:
        return set()
    controls = dict.fromkeys(text for text in column.values if is_control(text))
    return {number for number, _ in sdrf.rows_of(column, controls)}
