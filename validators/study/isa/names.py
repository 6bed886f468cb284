"""Where MetaboLights spells something otherwise than MetaboBank."""

from validators.study.sdrf import headings as h
from validators.study.submission_types import SUBMISSION_TYPES
from validators.study.terms import by_key, key

ORGANISM = "Organism"
TAXONOMY = "NCBITAXON"
OBO = "http://purl.obolibrary.org/obo/"

FILE_HEADINGS = {
    h.RAW: "Raw Spectral Data File",
    h.PROCESSED: "Derived Spectral Data File",
    h.IMAGE: "Image File",
}
# MetaboLights expects these columns in every table of samples, even if they are empty.
EXPECTED_CHARACTERISTICS = (ORGANISM, "Organism part", "Variant", "Sample type")

_CHARACTERISTICS = by_key((*EXPECTED_CHARACTERISTICS, "Cell type", "Disease")) | {"tissue": "Organism part"}
_PARAMETERS = by_key(
    (
        *("Post Extraction", "Extraction Method", "NMR Probe", "Linescan sequence"),
        *("Chromatography Instrument", "CE Instrument", "DI Instrument", "FIA Instrument"),
    )
) | {
    key("Data processing software"): "Data Transformation software",
    key("Data processing software version"): "Data Transformation software version",
}
_OUR_PARAMETERS = {
    key(_PARAMETERS.get(key(name), name)): name
    for kind in SUBMISSION_TYPES.values()
    for step in kind.steps
    for name in step.parameters
}
_PROTOCOLS = by_key(["Flow Injection Analysis"]) | {key("Data processing"): "Data transformation"}


def characteristic(name: str) -> str:
    return _CHARACTERISTICS.get(key(name), name)


def parameter(name: str) -> str:
    return _PARAMETERS.get(key(name), name)


def protocol(name: str) -> str:
    return _PROTOCOLS.get(key(name), name)


def our_parameter(name: str) -> str:
    return _OUR_PARAMETERS.get(key(name), name)
