"""Tells MetaboBank's types of protocol and of study from the words that other archives use."""

import re
from collections.abc import Iterable

from validators.study.submission_types import PROTOCOL_TYPES, submission_type_named
from validators.study.terms import by_key, key

_STANDARD = by_key(PROTOCOL_TYPES)
# The first that fits counts.
_PROTOCOL_WORDS = {
    "Sample collection": "sample collection|sampling",
    "Metabolite identification": "identification|annotation",
    "Data processing": "data transform|data processing|data analysis|normali[sz]ation",
    "Flow injection analysis": "flow injection",
    "Direct infusion": "direct infusion",
    "Capillary Electrophoresis": "electrophoresis",
    "Chromatography": "chromatograph",
    "Mass spectrometry": "mass spectrometry",
    "NMR spectroscopy": "nmr spectroscopy",
    "Extraction": "extraction|sample preparation",
}
_TECHNIQUE_WORDS = {
    "NMR": r"\bnmr\b|nuclear magnetic",
    "MSI": r"imaging|\bmsi\b",
    "FIA-MS": r"flow injection|\bfia\b",
    "DI-MS": r"direct infusion|\bdi.?ms\b",
    "CE-MS": r"electrophoresis|\bce.?ms\b",
    "MALDI-MS": r"maldi",
    "GCGC-MS": r"gc.?gc|two.dimensional gas",
    "GC-FID-MS": r"gc.?fid",
    "GC-MS": r"gas chromatograph|\bgc\b|\bgc.?(?:ms|tof)",
    "LC-DAD-MS": r"lc.?dad",
    "LC-MS": r"liquid chromatograph|lc.?ms|\b(?:u?h?p|u)?lc\b|reversed?.phase|hilic",
}


def protocol_type_of(text: str) -> str | None:
    found = (name for name, words in _PROTOCOL_WORDS.items() if re.search(words, text, re.IGNORECASE))
    return _STANDARD.get(key(text)) or next(found, None)


def technique_in(texts: Iterable[str]) -> str:
    """The type of study that the first telling text speaks of."""
    for text in texts:
        if kind := submission_type_named(text):
            return kind.name
        for name, words in _TECHNIQUE_WORDS.items():
            if re.search(words, text.replace("_", " "), re.IGNORECASE):
                return name
    return ""
