"""The grid's guides to an IDF and an SDRF."""

from dataclasses import replace

from submissions.core.models import Version
from submissions.sheets.guides import Attributes, Choice, Field, Guide, guide_for, likely_header
from submissions.studies.advice import COLUMNS, FIELDS, Advice
from submissions.studies.sheets.stored import idf_of
from validators.datafiles.vendors import folder_of, vendor_folders
from validators.study.idf import fields as f
from validators.study.roles import IDF, MAF, SDRF
from validators.study.sdrf import headings as h
from validators.study.vocabularies import COMMON_NAMES, ORGANISMS
from validators.tables.headed import find_header
from validators.tables.table import Table

MOST_FILES_SUGGESTED = 2000
ATTRIBUTES = Attributes(
    heading=f"{h.CHARACTERISTIC}[{{}}]",
    before=(h.PROTOCOL, h.EXTRACT, h.ASSAY, *h.FILES),
    names=(h.SAMPLE, h.SOURCE, h.ASSAY),
    structure=(h.PROTOCOL, *h.NAMES, *h.FILES, *map(h.checksum_heading, h.FILES)),
)


@guide_for(IDF)
def idf_guide(version: Version, table: Table) -> Guide:
    return Guide(None, {name: _field(FIELDS[name]) if name in FIELDS else Field() for name in f.ORDER})


@guide_for(SDRF)
def sdrf_guide(version: Version, table: Table) -> Guide:
    idf = idf_of(version)
    fields = {heading: _field(advice) for heading, advice in COLUMNS.items()}
    choices: dict[str, list[Choice]] = {
        h.ORGANISM: [
            Choice(name, _note(name, number), {h.TAXONOMY: number}) for name, number in ORGANISMS.items()
        ],
        h.TAXONOMY: [Choice(number, name, {h.ORGANISM: name}) for name, number in ORGANISMS.items()],
        h.PROTOCOL: [Choice(name) for _, name in idf.given(f.PROTOCOL_NAME)],
        **_file_choices(version),
    }
    fields |= {heading: replace(fields[heading], choices=offered) for heading, offered in choices.items()}
    for _, name in idf.given(f.FACTOR_NAME):
        fields[f"{h.FACTOR}[{name}]"] = Field(f"The {name} of this row's group. Example: control")
    return Guide(find_header(table, h.is_telling) or likely_header(table), fields, ATTRIBUTES)


def _field(advice: Advice) -> Field:
    return Field(f"{advice.help} Example: {advice.example}", advice.choices)


def _note(organism: str, number: str) -> str:
    return f"{COMMON_NAMES[organism]}, {number}" if organism in COMMON_NAMES else number


def _file_choices(version: Version) -> dict[str, list[Choice]]:
    """Choosing a file also fills its MD5 sum, so that the sum of the file before it does not stay."""
    roles = dict(version.tables.values_list("path", "role"))
    sums = dict(version.files.values_list("path", "md5")[: MOST_FILES_SUGGESTED * 10])
    runs = vendor_folders(sums)
    every_unit = dict.fromkeys(folder_of(path, runs) or path for path in sums if path not in roles)
    units = list(every_unit)[:MOST_FILES_SUGGESTED]
    data = {unit if unit in sums else f"{unit}/": sums.get(unit, "") for unit in units}
    mafs = {path: "" for path, role in roles.items() if role == MAF}
    return {
        kind: [
            Choice(path, also={h.checksum_heading(kind): md5})
            for path, md5 in (mafs if kind == h.MAF else data).items()
        ]
        for kind in (h.RAW, h.PROCESSED, h.IMAGE, h.MAF)
    }
