"""The headings of an SDRF."""

import re
from typing import NamedTuple

from validators.study.terms import by_key, key

SOURCE = "Source Name"
SAMPLE = "Sample Name"
EXTRACT = "Extract Name"
LABELED_EXTRACT = "Labeled Extract Name"
LABEL = "Label"
ASSAY = "Assay Name"
PROTOCOL = "Protocol REF"

RAW = "Raw Data File"
PROCESSED = "Processed Data File"
IMAGE = "Image Data File"
MAF = "Metabolite Assignment File"
ACQUISITION = "Acquisition Parameter Data File"
FID = "Free Induction Decay Data File"

CHARACTERISTIC = "Characteristics"
PARAMETER = "Parameter Value"
FACTOR = "Factor Value"
COMMENT = "Comment"
UNIT = "Unit"

ORGANISM = "Characteristics[organism]"
TAXONOMY = "Characteristics[taxonomy_id]"
SAMPLE_TYPE = "Characteristics[sample_type]"
INJECTION_ORDER = "Comment[Injection order]"
BATCH = "Comment[Batch]"
ACQUIRED = "Comment[Acquisition time]"
POLARITY = "Parameter Value[Scan polarity]"
INSTRUMENT = "Parameter Value[Instrument]"
MZ_RANGE = "Parameter Value[Scan m/z range]"
BIOSAMPLE = "Comment[BioSample]"
SAMPLE_TITLE = "Comment[sample_title]"
REPLICATE = "Comment[technical_replicate]"
MAF_UNIT = "Comment[maf_value_unit]"
REANALYSIS_OF = "Comment[Reanalysis of]"

NAMES = (SOURCE, SAMPLE, EXTRACT, LABELED_EXTRACT, ASSAY)
FILES = (RAW, PROCESSED, IMAGE, MAF, ACQUISITION, FID)
BRACKETED = (CHARACTERISTIC, PARAMETER, FACTOR, COMMENT, UNIT)
# MAGE-TAB allows these, though MetaboBank's templates do not use them.
ANNOTATIONS = (
    "Term Source REF",
    "Term Accession Number",
    "Material Type",
    "Description",
    "Provider",
    "Performer",
    "Date",
)
PLAIN = (*NAMES, LABEL, PROTOCOL, *FILES, *ANNOTATIONS)

_PLAIN = by_key(PLAIN)
_BRACKETED = by_key(BRACKETED)
# pandas and readr number a repeated heading when they save a table, and pandas names an empty one.
_NUMBERING = re.compile(r"\.{1,3}\d+$|^Unnamed: \d+$")


class Heading(NamedTuple):
    """`Factor Value[dose]` has the kind `Factor Value` and the qualifier `dose`."""

    kind: str
    """Empty where the heading is unknown."""
    qualifier: str = ""

    @property
    def text(self) -> str:
        bare = self.kind not in BRACKETED or (self.kind == UNIT and not self.qualifier)
        return self.kind if bare else f"{self.kind}[{self.qualifier}]"

    @property
    def identity(self) -> tuple[str, str]:
        return self.kind, key(self.qualifier)


def without_numbering(text: str) -> str:
    return _NUMBERING.sub("", text.strip())


def parse_heading(text: str) -> Heading:
    name, bracket, rest = without_numbering(text).partition("[")
    if not bracket:
        return Heading(UNIT if key(name) == key(UNIT) else _PLAIN.get(key(name), ""))
    kind = _BRACKETED.get(key(name))
    if kind is None or not rest.rstrip().endswith("]"):
        return Heading("")
    return Heading(kind, rest.rstrip()[:-1].strip())


def is_telling(text: str) -> bool:
    """Whether a cell is a heading that marks a table as an SDRF."""
    return len(text) < 200 and parse_heading(text).kind not in ("", LABEL, COMMENT, UNIT, *ANNOTATIONS)


def factor_heading(name: str) -> str:
    return f"{FACTOR}[{name}]"


def checksum_heading(file_heading: str) -> str:
    return f"Comment[{file_heading} md5]"
