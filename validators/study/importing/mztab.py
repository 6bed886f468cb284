"""Reads an mzTab-M file."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from validators.importable import UnreadableInput
from validators.study.importing import meanings as m
from validators.study.importing.features import Columns, feature_columns
from validators.study.importing.model import AssayTable
from validators.study.importing.mztab_metadata import Metadata, parameters
from validators.study.importing.numbers import find_decimal_mark, is_missing, joined, plain_levels
from validators.study.importing.source_table import cell
from validators.study.importing.summary import Summary
from validators.study.maf.columns import standard_name
from validators.tables.headed import cleaned
from validators.tables.lines import Lines
from validators.tables.table import Table
from validators.tables.tsv import load_row

_HEADERS = {"SMH": "SML", "SFH": "SMF", "SEH": "SME"}
_LEVEL = re.compile(r"abundance_assay\[([0-9]{1,9})\]")
_MEANINGS = {
    "SML_ID": m.ID,
    "SMF_ID": m.ID,
    "chemical_name": m.NAME,
    "adduct_ions": m.ADDUCT,
    "adduct_ion": m.ADDUCT,
    "exp_mass_to_charge": m.MZ,
    "retention_time_in_seconds": m.TIME,
    "best_id_confidence_value": "search_engine_score",
    **{name: name for name in (m.IDENTIFIER, m.FORMULA, "smiles", "inchi", "charge", "reliability")},
}
_OF_FIRST_FEATURE = ("exp_mass_to_charge", "charge", "retention_time_in_seconds", "adduct_ion")
_OF_EVIDENCE = (m.IDENTIFIER, m.FORMULA, "smiles", "inchi", "chemical_name")
_LEFT_OUT = re.compile(r"abundance_|SM[FE]_ID_REF|$")
_OWN = "opt_global_"
# The scale of the Metabolomics Standards Initiative, which is also the default.
_MSI_SCALE = ("", "MS:1002896")


@dataclass
class _Section:
    header: int
    headings: list[str]
    indexes: list[int] = field(default_factory=list)

    def columns(self, lines: Lines) -> dict[str, list[str]]:
        wanted = {
            at: name for at, name in enumerate(self.headings) if at and not name.startswith("abundance_")
        }
        rows = [[cell(row, at).strip() for at in wanted] for row in map(load_row, lines.text(self.indexes))]
        return {name: [row[place] for row in rows] for place, name in enumerate(wanted.values())}


def read_mztab(table: Table, summary: Summary) -> AssayTable:
    lines = table.lines
    metadata, sections = _split(table.file, lines)
    version = metadata.text("mzTab-version")
    if not re.match(r"2\.[0-9]", version):
        message = f"This is mzTab “{version}”, and only mzTab-M 2 is read. Export it as mzTab-M."
        raise UnreadableInput(message, table.file)
    name = next((name for name in ("SML", "SMF") if name in sections and sections[name].indexes), None)
    if (
        name == "SML"
        and "SMF" in sections
        and sections["SMF"].indexes
        and _is_placeholder(sections[name], lines)
    ):
        name = "SMF"
    section = sections.get(name or "")
    levels = {
        int(n[1]): at
        for at, h in enumerate(section.headings if section else ())
        if (n := _LEVEL.fullmatch(h))
    }
    declared = metadata.numbers("assay")
    if section and (unknown := [number for number in levels if number not in declared]):
        message = f"There are levels of assay[{unknown[0]}], but the metadata have no such assay."
        raise UnreadableInput(message, table.file, section.header + 1)
    if not declared:
        raise UnreadableInput(
            "The metadata name no assay. The file may be cut short.", table.file, len(lines)
        )
    runs = metadata.runs(declared)
    result = AssayTable(table.file, runs, [table.file], time_unit=m.SECONDS, time_source=table.file)
    result.submission_type, result.protocols = metadata.submission_type(), metadata.protocols()
    result.fields = metadata.idf_fields()
    if section and name and levels:
        for number, run in zip(declared, runs, strict=True):
            run.has_levels = number in levels
        wanted = [levels[number] for number in declared if number in levels]

        def written() -> Iterator[bytes]:
            return (
                joined([cell(row, at) for at in wanted]) for row in map(load_row, lines.text(section.indexes))
            )

        decimal = find_decimal_mark((), written())[0]
        result.features, result.time_unit = _features(name, sections, lines, metadata, decimal)
        result.count = len(section.indexes)
        result.levels = lambda: (plain_levels(line, decimal) for line in written())
        units = [metadata.names(f"small_molecule{part}-quantification_unit") for part in ("", "_feature")]
        result.level_unit = units[name == "SMF"]
        unused = [other for other in sections if other != name and sections[other].indexes]
        summary.leave(f"Sections of {table.file} of which only m/z, times and names were taken", unused)
    else:
        summary.note(f"{table.file} has no levels.")
    summary.leave(f"Metadata of {table.file} that have no place in the sheets", metadata.unread)
    return result


def _is_placeholder(section: _Section, lines: Lines) -> bool:
    """The format wants an SML section, so programs that have only features write one empty row."""
    cells = zip(section.headings[2:], lines[section.indexes[0]][2:], strict=False)
    return len(section.indexes) == 1 and all(
        is_missing(text) for name, text in cells if name != "reliability"
    )


def _split(file: str, lines: Lines) -> tuple[Metadata, dict[str, _Section]]:
    pairs, sections = {}, dict[str, _Section]()
    for index, line in enumerate(lines.text()):
        prefix = line.partition(b"\t")[0].strip().decode()
        if prefix == "MTD":
            row = cleaned(load_row(line))
            pairs[cell(row, 1)] = " ".join(row[2:])
        elif prefix in _HEADERS:
            sections[_HEADERS[prefix]] = _Section(index, cleaned(load_row(line)))
        elif prefix in _HEADERS.values():
            section = sections.get(prefix)
            if section is None:
                raise UnreadableInput(f"No header comes before this {prefix} row.", file, index + 1)
            cells, needed = len(cleaned(load_row(line))), len(section.headings)
            # The format writes null for no value, so only a cut leaves the last row without its levels.
            is_cut = index == len(lines) - 1 and any(map(_LEVEL.fullmatch, section.headings[cells:]))
            if cells > needed or is_cut:
                message = f"This row has {cells:,} cells, and its header {needed:,}. Export the file again."
                raise UnreadableInput(message, file, index + 1)
            section.indexes.append(index)
    return Metadata(pairs), sections


def _features(
    name: str, sections: dict[str, _Section], lines: Lines, metadata: Metadata, decimal: str | None
) -> tuple[Columns, str]:
    columns = sections[name].columns(lines)
    linked, wanted = ("SMF", _OF_FIRST_FEATURE) if name == "SML" else ("SME", _OF_EVIDENCE)
    if linked in sections and f"{linked}_ID_REFS" in columns:
        theirs = sections[linked].columns(lines)
        place_of = {text: place for place, text in enumerate(theirs.get(f"{linked}_ID", ()))}
        places = [place_of.get(text.partition("|")[0].strip()) for text in columns[f"{linked}_ID_REFS"]]
        for heading in (heading for heading in wanted if heading in theirs):
            cells = ["" if place is None else theirs[heading][place] for place in places]
            # The adduct must be the one that the m/z is of.
            own = columns.pop("adduct_ions", None) if heading == "adduct_ion" else None
            columns[heading] = [
                a if a not in ("", "null") else b for a, b in zip(cells, own or cells, strict=True)
            ]
            if own and own != columns[heading]:
                columns["all adducts"] = own
    scale = next(iter(metadata.all("small_molecule-identification_reliability")), None)
    time_unit = m.SECONDS
    is_msi = scale is None or scale.accession in _MSI_SCALE
    own_columns = {
        standard_name(heading.removeprefix(_OWN)) for heading in columns if heading.startswith(_OWN)
    }
    if m.TIME in own_columns:
        # Our export also gives the minutes as they were, since sixty times them is rounded.
        time_unit = m.MINUTES
    given = []
    for heading, cells in columns.items():
        meaning = _MEANINGS.get(heading, m.COMMENT)
        if heading == "reliability":
            meaning = meaning if is_msi else m.COMMENT
            cells = [f"MSI:{text}" if is_msi and text in ("1", "2", "3", "4") else text for text in cells]
        elif heading == "best_id_confidence_measure":
            cells = ["; ".join(one.name for one in parameters(text)) for text in cells]
        if heading.startswith(_OWN):
            heading = heading.removeprefix(_OWN)
            given.append((heading, heading if heading in m.OF_FEATURE else m.COMMENT, cells))
        elif not _LEFT_OUT.match(heading) and meaning not in own_columns:
            given.append((heading, meaning, cells))
    return feature_columns(given, decimal), time_unit
