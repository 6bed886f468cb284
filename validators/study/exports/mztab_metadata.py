"""The metadata section of mzTab-M 2.0, from an IDF and an SDRF."""

import re
from collections.abc import Iterator
from urllib.parse import quote

from validators.study.assay_tables import protocols_of, type_of
from validators.study.exports.measured import Measured
from validators.study.idf import fields as f
from validators.study.idf.sheet import Idf
from validators.study.sdrf import headings as h
from validators.study.sdrf.values import polarity_of
from validators.study.terms import is_blank
from validators.study.vocabularies import ALTERNATING, NEGATIVE, POSITIVE

Pairs = Iterator[tuple[str, str]]

_SCANS = {POSITIVE: "[MS, MS:1000130, positive scan, ]", NEGATIVE: "[MS, MS:1000129, negative scan, ]"}
_VOCABULARIES = (
    ("MS", "PSI-MS controlled vocabulary", "https://purl.obolibrary.org/obo/ms.obo"),
    ("NCBITaxon", "NCBI organismal classification", "https://purl.obolibrary.org/obo/ncbitaxon.obo"),
)
_OTHER_FIELDS = (f.STUDY_TYPE, f.DESIGN, f.EXPERIMENT_TYPE, f.RELATED_STUDY, f.BIOPROJECT, f.ORCID, f.ROLES)
_OPENING_QUOTE = re.compile(r'(?<![^\s(])"')


def one_line(text: str) -> str:
    """The format has no way to escape a tab, a line break or a quotation mark."""
    return _OPENING_QUOTE.sub("“", " ".join(text.split())).replace('"', "”")


def parameter(name: str, value: str = "") -> str:
    parts = (f'"{text}"' if re.search(r"[,\[\]|]", text) else text for text in map(one_line, (name, value)))
    return "[,, {}, {}]".format(*parts)


def metadata(identifier: str, idf: Idf, table: Measured, databases: list[str]) -> Pairs:
    """In the order that the format sets. An empty value leaves its line out."""
    protocols = protocols_of(table.sdrf, idf) or idf.members(f.PROTOCOL)
    yield from (("mzTab-version", "2.0.0-M"), ("mzTab-ID", identifier))
    yield from (("title", one_line(idf.value(f.TITLE))), ("description", one_line(idf.value(f.DESCRIPTION))))
    for n, protocol in enumerate(protocols, 1):
        yield (
            f"sample_processing[{n}]",
            parameter(protocol[f.PROTOCOL_NAME], protocol[f.PROTOCOL_DESCRIPTION]),
        )
    software = dict.fromkeys(filter(None, (protocol[f.SOFTWARE] for protocol in protocols)))
    for n, name in enumerate((*software, "Metaboport"), 1):
        yield f"software[{n}]", parameter(name)
    papers = [one for one in idf.members(f.PUBLICATION) if one[f.PUBMED] or one[f.DOI]]
    for n, paper in enumerate(papers, 1):
        ids = (
            f"{label}:{paper[field]}"
            for label, field in (("pubmed", f.PUBMED), ("doi", f.DOI))
            if paper[field]
        )
        yield f"publication[{n}]", one_line("|".join(ids))
    for n, person in enumerate(idf.members(f.PERSON), 1):
        first, last = person[f.FIRST_NAME], person[f.LAST_NAME]
        yield f"contact[{n}]-name", one_line(f"{last}, {first}" if " " in last else f"{first} {last}")
        yield f"contact[{n}]-affiliation", one_line(person[f.AFFILIATION])
        yield f"contact[{n}]-email", one_line(person[f.EMAIL])
    yield "quantification_method", parameter("unspecified")
    yield from _samples_and_assays(table)
    yield from _study_variables(table)
    kind = type_of(table.sdrf, idf)
    own = [(f.SUBMISSION_TYPE, 1, kind.name)] if kind else []
    own += [(field, at + 1, text) for field in _OTHER_FIELDS for at, text in idf.given(field)]
    for field in (f.PROTOCOL_TYPE, f.HARDWARE, f.SOFTWARE):
        own += [(field, n, protocol[field]) for n, protocol in enumerate(protocols, 1) if protocol[field]]
    for n, (field, position, text) in enumerate(own, 1):
        yield (
            f"custom[{n}]",
            parameter(f"{field.removeprefix('Comment[').removesuffix(']')} {position}", text),
        )
    for n, (label, name, address) in enumerate(_VOCABULARIES, 1):
        yield from zip(
            (f"cv[{n}]-{part}" for part in ("label", "full_name", "version", "uri")),
            (label, name, "Unknown", address),
            strict=True,
        )
    for n, prefix in enumerate(databases or ["null"], 1):
        yield f"database[{n}]", parameter(prefix) if databases else parameter("no database", "null")
        yield from (
            (f"database[{n}]-prefix", prefix),
            (f"database[{n}]-version", "Unknown"),
            (f"database[{n}]-uri", "null"),
        )
    unit = parameter(next(iter(table.sdrf.values(h.MAF_UNIT)), "arbitrary unit"))
    yield from (
        ("small_molecule-quantification_unit", unit),
        ("small_molecule_feature-quantification_unit", unit),
    )
    yield (
        "small_molecule-identification_reliability",
        "[MS, MS:1002896, compound identification confidence level, ]",
    )
    yield "id_confidence_measure[1]", parameter("search engine score")


def _samples_and_assays(table: Measured) -> Pairs:
    sdrf, positions = table.sdrf, list(table.positions.values())
    samples = {table.cell(h.SAMPLE, position): position for position in reversed(positions)}
    numbers = {name: n for n, name in enumerate(sorted(samples, key=samples.__getitem__), 1)}
    species = (sdrf.column(h.ORGANISM), sdrf.column(h.TAXONOMY))
    for name, n in numbers.items():
        position = samples[name]
        organism, number = table.cell(h.ORGANISM, position), table.cell(h.TAXONOMY, position)
        yield f"sample[{n}]", one_line(name) or f"sample {n}"
        if not is_blank(organism):
            term = f"[NCBITaxon, NCBITaxon:{number}," if number.isdecimal() else "[,,"
            yield f"sample[{n}]-species[1]", term + parameter(organism).removeprefix("[,,")
        traits = [
            (c.qualifier, table.with_unit(c, position))
            for c in sdrf.of_kind(h.CHARACTERISTIC)
            if c not in species
        ]
        yield from _custom(f"sample[{n}]", [(h.SOURCE, table.cell(h.SOURCE, position)), *traits])
    for n, position in enumerate(positions, 1):
        path = table.cell(h.RAW, position) or table.cell(h.FID, position)
        yield f"ms_run[{n}]-location", "null" if is_blank(path) else f"file:///{quote(path)}"
        stated = polarity_of(table.cell(h.POLARITY, position))
        scans = (
            list(_SCANS.values())
            if stated == ALTERNATING
            else [_SCANS.get(stated or "", parameter("unknown"))]
        )
        yield from ((f"ms_run[{n}]-scan_polarity[{at}]", text) for at, text in enumerate(scans, 1))
    skipped = {*(sums for _, sums in sdrf.checksum_columns), sdrf.column(h.POLARITY), sdrf.column(h.MAF_UNIT)}
    settings = [column for column in sdrf.of_kind(h.PARAMETER, h.COMMENT) if column not in skipped]
    for n, (at, position) in enumerate(table.positions.items(), 1):
        yield f"assay[{n}]", one_line(table.cell(h.ASSAY, position) or table.maf.headings[at])
        yield from _custom(f"assay[{n}]", [(c.qualifier, table.with_unit(c, position)) for c in settings])
        yield f"assay[{n}]-sample_ref", f"sample[{numbers[table.cell(h.SAMPLE, position)]}]"
        yield f"assay[{n}]-ms_run_ref", f"ms_run[{n}]"


def _custom(owner: str, values: list[tuple[str, str]]) -> Pairs:
    given = [pair for pair in values if pair[1]]
    return ((f"{owner}-custom[{n}]", parameter(*pair)) for n, pair in enumerate(given, 1))


def groups_of(table: Measured) -> dict[tuple[tuple[str, str], ...], list[int]]:
    """The numbers of the assays that have each combination of factor values."""
    groups: dict[tuple[tuple[str, str], ...], list[int]] = {}
    for n, position in enumerate(table.positions.values(), 1):
        values = (
            (column.qualifier, table.with_unit(column, position)) for column in table.sdrf.of_kind(h.FACTOR)
        )
        groups.setdefault(tuple(pair for pair in values if pair[1]), []).append(n)
    return groups


def _study_variables(table: Measured) -> Pairs:
    for n, (values, assays) in enumerate(groups_of(table).items(), 1):
        name = one_line(", ".join(value for _, value in values)) or "undefined"
        yield f"study_variable[{n}]", name
        yield f"study_variable[{n}]-assay_refs", "|".join(f"assay[{number}]" for number in assays)
        yield f"study_variable[{n}]-description", name
        yield f"study_variable[{n}]-factors", "|".join(parameter(*pair) for pair in values)
