"""Reads the investigation file of ISA-Tab as the fields of an IDF."""

import html
import re
from collections.abc import Collection

from validators.study import vocabularies
from validators.study.idf import fields as f
from validators.study.idf.sheet import split_list
from validators.study.importing.protocol_types import protocol_type_of
from validators.study.importing.source_table import cell
from validators.study.isa import names
from validators.study.submission_types import PROTOCOL_TYPES
from validators.study.terms import by_key, key
from validators.tables.headed import cleaned
from validators.tables.table import Table
from validators.tables.values import parse_date

Fields = dict[str, list[str]]

_TAG = re.compile(
    r"</?(?:p|br|strong|em|b|i|u|sup|sub|span|a|ul|ol|li|div|h[1-6])(?:\s[^<>]*)?/?>", re.IGNORECASE
)
_BREAK = re.compile(r"</(?:p|li|div|h[1-6])>|<br\s*/?>", re.IGNORECASE)
_OF_THE_FORMAT = re.compile(
    r".*Term (?:Accession Number|Source REF)$|Term Source Description|.*With Configuration",
    re.I,
)
_TERMS = {
    f.STUDY_TYPE: by_key(vocabularies.STUDY_TYPES),
    f.EXPERIMENT_TYPE: by_key(vocabularies.EXPERIMENT_TYPES),
}
_OUR_NAMES = {key(names.protocol(name)): name for name in PROTOCOL_TYPES}


def protocol_name(name: str) -> str:
    return _OUR_NAMES.get(key(name), name)


class Investigation:
    """Of several studies in one file, the first."""

    def __init__(self, table: Table) -> None:
        self._lines: dict[str, tuple[str, list[str]]] = {}
        self._read: set[str] = set()
        self.studies = 0
        for label, *values in filter(None, map(cleaned, table.view)):
            self.studies += label.upper() == "STUDY"
            if self.studies < 2 and any(values) and not label.startswith("#"):
                self._lines[key(label)] = label, values

    def cells(self, label: str) -> list[str]:
        self._read.add(key(label))
        return self._lines.get(key(label), ("", []))[1]

    @property
    def unread(self) -> list[str]:
        labels = (label for name, (label, _) in self._lines.items() if name not in self._read)
        return [label for label in labels if not _OF_THE_FORMAT.match(label)]

    def _either(self, line: str) -> list[str]:
        """The investigation stands in for a study that does not say."""
        of_study, of_investigation = (
            self.cells(f"Study {line}"),
            self._lines.get(key(f"Investigation {line}")),
        )
        if of_study and of_investigation and of_investigation[1] != of_study:
            return of_study
        return self.cells(f"Investigation {line}") or of_study

    def fields(self, used_protocols: Collection[str]) -> Fields:
        fields = {
            f.VERSION: ["1.1"],
            f.TITLE: [_plain(cell(self._either("Title"), 0))],
            f.DESCRIPTION: [_plain(cell(self._either("Description"), 0))],
        }
        for field, line in ((f.SUBMISSION_DATE, "Submission Date"), (f.RELEASE_DATE, "Public Release Date")):
            text = cell(self._either(line), 0)
            fields[field] = [str(parse_date(text) or text)]
        accession = cell(self._either("Identifier"), 0)
        fields[f.RELATED_STUDY] = [f"MetaboLights:{accession}"] * bool(re.fullmatch(r"MTBLS\d+", accession))
        for term in filter(None, self.cells("Study Design Type")):
            field = next((field for field, known in _TERMS.items() if key(term) in known), f.DESIGN)
            fields.setdefault(field, []).append(term)
        owner = "Study" if self._lines.get(key("Study Person Last Name")) else "Investigation"
        fields |= {field: self.cells(f"{owner} {field}") for field in f.PERSON}
        owner = (
            "Study"
            if any(self._lines.get(key(f"Study {field}")) for field in f.PUBLICATION)
            else "Investigation"
        )
        fields |= {field: self.cells(f"{owner} {field}") for field in f.PUBLICATION}
        fields[f.ORCID], fields[f.JOURNAL] = (
            self.cells(f"Comment[{n}]") for n in ("Study Person ORCID", f.JOURNAL)
        )
        fields |= self._term_sources()
        for name, (label, values) in self._lines.items():
            own = f.field_named(label) if label.startswith("Comment") and name not in self._read else None
            if own and own not in (f.OUR_ACCESSION, f.UPDATE_DATE, f.IMPORTED_FROM):
                fields[own] = [*fields.get(own, ()), *values]
                self._read.add(name)
        return fields | self._protocols(used_protocols)

    def _term_sources(self) -> Fields:
        """One without a file says nothing."""
        lines = {field: self.cells(field) for field in f.TERM_SOURCE}
        kept = [
            at
            for at, text in enumerate(lines[f.TERM_SOURCE_FILE])
            if text and cell(lines[f.TERM_SOURCE_NAME], at)
        ]
        return {field: [cell(cells, at) for at in kept] for field, cells in lines.items()}

    def _protocols(self, used: Collection[str]) -> Fields:
        lines = ("Name", "Type", "Description", "Parameters Name", "Components Name", "Components Type")
        written = [self.cells(f"Study Protocol {line}") for line in lines]
        rows = []
        for at in range(len(written[0])):
            name, kind, description, parameters, tools, tool_types = (cell(cells, at) for cells in written)
            if not name or not (description or key(protocol_name(name)) in used):
                continue
            typed = list(zip(tools.split(";"), [*tool_types.split(";"), *[""] * len(tools)], strict=False))
            software = [tool.strip() for tool, what in typed if "software" in what.lower()]
            hardware = [tool.strip() for tool, _ in typed if tool.strip() and tool.strip() not in software]
            standard = protocol_type_of(kind) or protocol_type_of(name) or kind or name
            listed = ";".join(map(names.our_parameter, split_list(parameters)))
            rows.append(
                (
                    protocol_name(name),
                    standard,
                    _plain(description),
                    listed,
                    "; ".join(hardware),
                    "; ".join(software),
                )
            )
        return {field: [row[at] for row in rows] for at, field in enumerate(f.PROTOCOL)}


def _plain(text: str) -> str:
    """MetaboLights' editor writes HTML."""
    if not _TAG.search(text):
        return text
    return " ".join(html.unescape(_TAG.sub("", _BREAK.sub(" ", text))).split())
