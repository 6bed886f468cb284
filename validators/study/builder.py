"""Builds the IDF, the SDRF and the MAFs of a study from its plain model."""

from collections.abc import Iterable, Mapping, Sequence

from validators.study.idf import fields as f
from validators.study.maf.columns import MS_COLUMNS, NMR_COLUMNS
from validators.study.model import Assay, FeatureTable, NamedValues, Protocol, Study
from validators.study.sdrf import headings as h
from validators.study.submission_types import SUBMISSION_TYPES, Step, SubmissionType
from validators.study.terms import key

IDF_PATH = "study.idf.txt"
SDRF_PATH = "study.sdrf.txt"

Rows = list[list[str]]


def build_sheets(study: Study) -> dict[str, Rows]:
    """All sheets by path. The study needs a submission type."""
    submission_type = SUBMISSION_TYPES[study.submission_types[0]]
    mafs = {path: build_maf(table, submission_type) for path, table in study.feature_tables.items()}
    return {IDF_PATH: build_idf(study), SDRF_PATH: build_sdrf(study), **mafs}


def build_idf(study: Study, parts: Mapping[str, Study] | None = None) -> Rows:
    """`parts` gives a study of several SDRFs their types, protocols and assays, by the path of each."""
    listed = list(parts) if parts else [SDRF_PATH] * bool(study.assays)
    measured = [part for part in (parts or {"": study}).values() if part.submission_types]
    firsts = [SUBMISSION_TYPES[part.submission_types[0]] for part in measured]
    types = [SUBMISSION_TYPES[name] for part in measured for name in part.submission_types]
    people = study.people
    factors = list(
        {key(n): n for part in (parts or {"": study}).values() for n in _factor_columns(part)}.values()
    )
    protocols: dict[str, tuple[Protocol, Step | None]] = {}
    for part, kind in zip(measured, firsts, strict=True):
        for protocol in (*_protocols(part, kind), *part.protocols):
            protocols.setdefault(protocol.name or protocol.type, (protocol, kind.step(protocol.type)))
    described = [protocol for protocol, _ in protocols.values()]
    values = {
        f.VERSION: ["1.1"],
        f.TITLE: [study.title],
        f.DESCRIPTION: [study.description],
        f.STUDY_TYPE: [study.study_type],
        f.EXPERIMENT_TYPE: list(dict.fromkeys(term for each in types for term in each.experiment_types)),
        f.FACTOR_NAME: factors,
        f.FACTOR_TYPE: factors,
        f.LAST_NAME: [person.last_name for person in people],
        f.FIRST_NAME: [person.first_name for person in people],
        f.EMAIL: [person.email for person in people],
        f.AFFILIATION: [person.affiliation for person in people],
        f.ORCID: [person.orcid for person in people],
        f.ROLES: [person.role for person in people],
        f.PROTOCOL_NAME: list(protocols),
        f.PROTOCOL_TYPE: [protocol.type for protocol in described],
        f.PROTOCOL_DESCRIPTION: [protocol.description for protocol in described],
        f.PROTOCOL_PARAMETERS: [";".join(step.parameters if step else ()) for _, step in protocols.values()],
        f.HARDWARE: [protocol.hardware for protocol in described],
        f.SOFTWARE: [protocol.software for protocol in described],
        f.SDRF_FILE: listed,
        f.SUBMISSION_TYPE: lined_up([kind.name for kind in firsts]),
    }
    return idf_from({**values, **study.fields})


def idf_from(values: Mapping[str, Sequence[str]]) -> Rows:
    """Every required field has its row, and the others have one where there is something to say."""
    return [
        [name, *values.get(name, ())]
        for name in dict.fromkeys((*f.ORDER, *values))
        if name in f.REQUIRED or any(values.get(name, ()))
    ]


def lined_up(types: list[str]) -> list[str]:
    """The type of each SDRF, or just one if they all have it."""
    return types[:1] if len(set(types)) == 1 else types


def sdrf_columns(
    submission_type: SubmissionType,
    protocol_names: Iterable[str],
    *,
    characteristics: Iterable[str] = (),
    comments: Iterable[str] = (),
    factors: Iterable[str] = (),
) -> list[tuple[str, str]]:
    """The heading of each column, with the text that every row starts with. Each step has a protocol name."""
    names, columns = iter(protocol_names), []
    for heading in submission_type.headings:
        columns.append((heading, next(names) if heading == h.PROTOCOL else ""))
        if heading == h.TAXONOMY:
            columns += [(f"{h.CHARACTERISTIC}[{name}]", "") for name in characteristics]
        elif heading == h.REPLICATE:
            columns += [(f"{h.COMMENT}[{name}]", "") for name in comments]
    return columns + [(h.factor_heading(name), "") for name in factors]


def build_sdrf(study: Study) -> Rows:
    """One row for each assay. A column of checksums is left out unless an assay fills it."""
    submission_type, assays = SUBMISSION_TYPES[study.submission_types[0]], study.assays
    characteristics = _named_columns([a.sample.characteristics for a in assays], {"organism", "taxonomy_id"})
    comments = _named_columns([assay.comments for assay in assays], {"technical_replicate"})
    factors = _factor_columns(study)
    names = (protocol.name or protocol.type for protocol in _protocols(study, submission_type))
    columns = sdrf_columns(
        submission_type, names, characteristics=characteristics, comments=comments, factors=factors
    )
    unused = set(map(h.checksum_heading, h.FILES)).difference(*(assay.cells for assay in assays))
    columns = [column for column in columns if column[0] not in unused]
    named = {
        f"{kind}[{name}]": cells
        for kind, by_name in ((h.CHARACTERISTIC, characteristics), (h.COMMENT, comments), (h.FACTOR, factors))
        for name, cells in by_name.items()
    }
    for kind in h.FILES:
        columns = _with_file_columns(columns, kind, [assay.files.get(kind, ()) for assay in assays])
    rows = [[heading.partition("\0")[0] for heading, _ in columns]]
    units = {at for at, heading in enumerate(rows[0]) if heading.startswith(h.UNIT)}
    for position, assay in enumerate(assays):
        cells = _standard_cells(assay) | {heading: column[position] for heading, column in named.items()}
        for kind, files in assay.files.items():
            for number, (path, md5) in enumerate(files):
                cells |= {f"{kind}\0{number}": path, f"{h.checksum_heading(kind)}\0{number}": md5}
        row = [cells.get(heading, start) for heading, start in columns]
        # Several parameters share the heading of their unit.
        rows.append([text * (at not in units or bool(row[at - 1])) for at, text in enumerate(row)])
    return rows


def _with_file_columns(
    columns: list[tuple[str, str]], kind: str, files: Sequence[Sequence[tuple[str, str]]]
) -> list[tuple[str, str]]:
    """The headings of these columns repeat, so each gets its number behind a NUL."""
    numbered = []
    for number in range(max(map(len, files), default=0)):
        has_sums = any(md5 for own in files for _, md5 in own[number : number + 1])
        numbered += [(f"{text}\0{number}", "") for text in (kind, h.checksum_heading(kind))[: 1 + has_sums]]
    headings = [heading for heading, _ in columns]
    if not numbered:
        return columns
    if kind in headings:
        return [*columns[: headings.index(kind)], *numbered, *columns[headings.index(kind) + 1 :]]
    after = headings.index(h.REPLICATE) + 1
    return [*columns[:after], *numbered, *columns[after:]]


def build_maf(table: FeatureTable, submission_type: SubmissionType | None) -> Rows:
    standard = NMR_COLUMNS if submission_type and submission_type.nmr else MS_COLUMNS
    rows = ([*(each.cells.get(name, "") for name in standard), *each.levels] for each in table.features)
    return [[*standard, *table.assay_names], *rows]


def _protocols(study: Study, submission_type: SubmissionType) -> list[Protocol]:
    known = {protocol.type: protocol for protocol in reversed(study.protocols)}
    return [known.get(step.protocol) or Protocol(step.protocol) for step in submission_type.steps]


def _standard_cells(assay: Assay) -> dict[str, str]:
    sample = assay.sample
    return {
        h.SOURCE: sample.source or sample.name,
        h.ORGANISM: sample.organism,
        h.TAXONOMY: sample.taxonomy_id,
        h.SAMPLE: sample.name,
        h.EXTRACT: sample.name,
        h.ASSAY: assay.name,
        **assay.cells,
    }


def _factor_columns(study: Study) -> dict[str, list[str]]:
    return _named_columns([assay.sample.factors for assay in study.assays], set())


def _named_columns(rows: Sequence[NamedValues], reserved: set[str]) -> dict[str, list[str]]:
    """The columns that have a value, under names that fit between brackets and that differ in an SDRF."""
    taken = set(map(key, reserved))
    columns = {}
    for column in zip(*rows, strict=True):
        cells = [value for _, value in column]
        name = column[0][0].replace("[", "(").replace("]", ")")
        while key(name) in taken:
            name += " (as deposited)"
        if any(cells):
            taken.add(key(name))
            columns[name] = cells
    return columns
