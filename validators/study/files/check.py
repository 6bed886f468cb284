"""Checks the uploaded files against the rows that name them."""

from collections import defaultdict

from validators.importable import IMPORT_ADVICE, describe
from validators.report import Findings, Place
from validators.study import vocabularies as v
from validators.study.files import rules
from validators.study.files.names import base_name, extension, forbidden_characters, normalised, safe_path
from validators.study.files.resolution import Resolution
from validators.study.files.tree import parents
from validators.study.problem import Problem, listing
from validators.study.sdrf import headings as h
from validators.study.sdrf.sheet import Sdrf
from validators.study.sdrf.values import polarity_of
from validators.study.terms import is_blank

_WEB_PAGES = {".aspx", ".asp", ".php", ".jsp", ".url", ".lnk"}
_DOCUMENTS = {".doc", ".docx", ".ppt", ".pptx", ".pdf", ".xls", ".xlsx", ".html", ".htm"}
_PICTURES = {".png", ".jpg", ".jpeg", ".gif", ".bmp", ".tif", ".tiff"}
_VENDOR_DATA = {".raw", ".wiff", ".wiff2", ".d", ".lcd", ".qgd", ".baf"}
_UNSUITED = {
    h.RAW: _WEB_PAGES | _DOCUMENTS | _PICTURES,
    h.FID: _WEB_PAGES | _DOCUMENTS | _PICTURES,
    h.ACQUISITION: _WEB_PAGES | _PICTURES,
    h.PROCESSED: _WEB_PAGES | _VENDOR_DATA,
    h.IMAGE: _WEB_PAGES | _VENDOR_DATA | {".mzml", ".mzxml", ".xls", ".xlsx", ".doc", ".docx"},
}


def check_named_files(sdrf: Sdrf, resolution: Resolution, findings: Findings) -> None:
    resolution.report(sdrf, findings)
    _check_extensions(sdrf, findings)
    _check_raw_beside_processed(sdrf, findings)
    _check_polarities(sdrf, resolution, findings)


def check_uploaded_files(resolution: Resolution, findings: Findings) -> None:
    _check_uploaded_names(resolution, findings)
    _check_repeated_names(resolution, findings)


def _check_extensions(sdrf: Sdrf, findings: Findings) -> None:
    for column in sdrf.of_kind(*_UNSUITED):
        problems = {
            name: Problem(rules.EXTENSION_UNSUITED, f"A {ending} file is unusual as a {column.kind}.")
            for name in column.values
            if (ending := extension(name.rstrip("/"))) in _UNSUITED[column.kind]
        }
        sdrf.report(column, problems, findings)


def _check_raw_beside_processed(sdrf: Sdrf, findings: Findings) -> None:
    raw = [column for column in sdrf.of_kind(h.RAW, h.FID) if column.values]
    if not raw or any(len(column.values) == len(column.distinct) for column in raw):
        return
    processed = sdrf.of_kind(h.PROCESSED)
    for position, row in enumerate(sdrf.row_numbers):
        if all(is_blank(column.cells[position]) for column in raw):
            names = [column.cells[position] for column in processed if not is_blank(column.cells[position])]
            if names:
                message = f"This row names {names[0]}, but no raw file."
                findings.add(rules.PROCESSED_WITHOUT_RAW, message, sdrf.place(raw[0], row), value=names[0])


def _check_polarities(sdrf: Sdrf, resolution: Resolution, findings: Findings) -> None:
    tree = resolution.tree
    stated, raw = sdrf.column(h.POLARITY), sdrf.of_kind(h.RAW)
    if stated is None or not raw:
        return
    terms = {text: polarity_of(text) for text in stated.values}
    measured = {
        name: {polarity for entry in tree.contents(target) for polarity in entry.facts.polarities}
        for column in raw
        for name in column.values
        if (target := resolution.targets.get(name))
    }
    for row, text, *names in zip(
        sdrf.row_numbers, stated.cells, *(column.cells for column in raw), strict=True
    ):
        telling = [name for name in names if measured.get(name)]
        if not telling or not (term := terms.get(text)):
            continue
        # One polarity of a run that switches between both may well have a row of its own.
        if term == v.ALTERNATING:
            both = len(set().union(*(measured[name] for name in telling))) > 1
            contrary = None if both else telling[0]
        else:
            contrary = next((name for name in telling if term not in measured[name]), None)
        if contrary:
            message = f"This row says {text}, but {contrary} holds only {listing(measured[contrary])} scans."
            findings.add(rules.POLARITY_DIFFERS, message, sdrf.place(stated, row), value=text)


def _check_uploaded_names(resolution: Resolution, findings: Findings) -> None:
    deposit, tree = resolution.deposit, resolution.tree
    sheets = {table.file for table in deposit.tables if table.role != "maf"}
    unnamed = resolution.unnamed if resolution.candidates else []
    for unit in unnamed:
        message = f"The SDRF does not name this {'file' if unit in tree.files else 'folder'}."
        entry, hint = tree.files.get(unit), None
        if entry and entry.facts.importable:
            hint = f"{describe(entry)} {IMPORT_ADVICE} Or name it in the SDRF, or remove it."
        findings.add(rules.FILE_UNNAMED, message, Place(unit), value=unit, hint=hint)
    for path in sorted(resolution.private_sources):
        findings.add(rules.SOURCE_PRIVATE, f"{path} will not be published.", Place(path), value=path)

    # What a cell spells out is reported at that cell. Here is the rest, each folder once.
    spelt_out = {part for name in resolution.targets for part in _odd_parts(normalised(name))}
    loose = set(resolution.unnamed)
    reported = set()
    for unit in tree.units:
        if not forbidden_characters(unit) or unit in sheets:
            continue
        if unit not in loose and resolution.named.isdisjoint((*parents(unit), unit)):
            continue
        for path in (*parents(unit), unit):
            name = base_name(path)
            if (characters := forbidden_characters(name)) and name not in spelt_out and path not in reported:
                reported.add(path)
                hint = f"Rename it to {safe_path(name)}."
                findings.add(
                    rules.PATH_CHARACTERS, f"The name holds {characters}.", Place(path), value=path, hint=hint
                )


def _odd_parts(path: str) -> list[str]:
    return path.split("/") if forbidden_characters(path) else []


def _check_repeated_names(resolution: Resolution, findings: Findings) -> None:
    tree = resolution.tree
    ambiguous = {target for found in resolution.candidates.values() if len(found) > 1 for target in found}
    by_name = defaultdict(list)
    for unit in tree.units:
        # Bruker numbers the experiments of each sample from 1, so those folders share their names.
        if unit not in ambiguous and (unit in tree.files or extension(unit)):
            by_name[base_name(unit).lower()].append(unit)
    for first, *others in by_name.values():
        for other in others:
            findings.add(
                rules.NAME_REPEATED, f"{first} has the same name.", Place(other), value=base_name(other)
            )
