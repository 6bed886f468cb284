"""Writes the sheets of joined tables, through the study's builder."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial

from validators.datafiles.facts import Facts
from validators.study.builder import IDF_PATH, Rows, build_idf, build_maf, build_sdrf
from validators.study.files.names import safe_path, stem
from validators.study.idf import fields as f
from validators.study.importing.assays import assays_of, distinct
from validators.study.importing.model import AssayTable, Sheet
from validators.study.importing.numbers import joined
from validators.study.model import FeatureTable, Protocol, Study
from validators.study.roles import IDF, MAF, SDRF
from validators.study.submission_types import SUBMISSION_TYPES
from validators.tables.tsv import dump_row

_SHARED_STEP = "Sample collection"
_LONGEST_NAME = 60


def sheet_of(path: str, role: str, rows: Rows) -> Sheet:
    return Sheet(path, role, lambda: map(dump_row, rows), len(rows))


def sheet_names(sources: Sequence[str]) -> list[str]:
    """What the SDRF and the MAF of each source are called, without their endings."""
    if len(sources) == 1:
        return ["study"]
    parts = (source.rpartition(": ")[2] if ": " in source else stem(source) for source in sources)
    return distinct(
        [safe_path(part.replace("/", "_")).strip("._")[:_LONGEST_NAME] or "assay" for part in parts]
    )


def write_study(tables: Sequence[AssayTable], facts: Mapping[str, Facts]) -> tuple[list[Sheet], list[Study]]:
    """The sheets, and the part of the study that each table became."""
    parts: dict[str, Study] = {}
    sheets = []
    protocols = _named_protocols(tables)
    for table, name, own in zip(tables, sheet_names([t.source for t in tables]), protocols, strict=True):
        maf, path = f"{name}.maf.txt" if table.levels else "", f"{name}.sdrf.txt"
        assays = assays_of(table, maf, facts)
        parts[path] = Study(submission_types=[table.submission_type], protocols=own, assays=assays)
        sheets.append(sheet_of(path, SDRF, build_sdrf(parts[path])))
        if maf:
            names = [assay.name for assay, run in zip(assays, table.runs, strict=True) if run.has_levels]
            sheets.append(Sheet(maf, MAF, partial(_maf_lines, table, names), table.count + 1))
    fields = {
        name: values for table in reversed(tables) for name, values in table.fields.items() if any(values)
    }
    implied = (term for table in tables for term in SUBMISSION_TYPES[table.submission_type].experiment_types)
    fields[f.EXPERIMENT_TYPE] = list(dict.fromkeys([*implied, *fields.get(f.EXPERIMENT_TYPE, ())]))
    return [sheet_of(IDF_PATH, IDF, build_idf(Study(fields=fields), parts)), *sheets], list(parts.values())


def _named_protocols(tables: Sequence[AssayTable]) -> list[list[Protocol]]:
    """Tables of one type share each protocol that they describe alike. All share the collection."""
    names: dict[tuple[str, Protocol], str] = {}
    named = []
    for table in tables:
        steps = [step.protocol for step in SUBMISSION_TYPES[table.submission_type].steps]
        absent = [Protocol(step) for step in steps if all(one.type != step for one in table.protocols)]
        own = []
        for protocol in (*table.protocols, *absent):
            identity = ("" if protocol.type == _SHARED_STEP else table.submission_type, protocol)
            if identity not in names:
                name, taken = protocol.name or protocol.type, list(names.values())
                names[identity] = distinct(
                    [*taken, f"{name} ({table.submission_type})" if name in taken else name]
                )[-1]
            own.append(replace(protocol, name=names[identity]))
        named.append(own)
    return named


def _maf_lines(table: AssayTable, names: list[str]) -> Iterator[bytes]:
    assert table.levels is not None
    standard = build_maf(FeatureTable(()), SUBMISSION_TYPES[table.submission_type])[0]
    others = [heading for heading in table.features if heading not in standard]
    # An NMR MAF has no column for m/z, nor one of MS for a chemical shift.
    headings = [text if text.startswith("Comment[") else f"Comment[{text}]" for text in others]
    yield dump_row([*standard, *headings, *names])
    empty = [""] * table.count
    described = zip(*(table.features.get(heading, empty) for heading in (*standard, *others)), strict=True)
    for cells, levels in zip(described, table.levels(), strict=True):
        yield (b"%b\t%b" % (joined(list(cells)), levels)).rstrip(b"\t") + b"\n"
