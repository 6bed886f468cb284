"""Reads the metadata section of mzTab-M 2.0 and 2.1."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple
from urllib.parse import unquote

from validators.study.idf import fields as f
from validators.study.importing import meanings as m
from validators.study.importing.layouts import run_meaning
from validators.study.importing.model import RunRow
from validators.study.importing.names import file_name, run_name
from validators.study.importing.protocol_types import protocol_type_of, technique_in
from validators.study.importing.run_values import bracketed, organism_values, run_values
from validators.study.model import Person, Protocol
from validators.study.sdrf import headings as h
from validators.study.sdrf.values import polarity_of
from validators.study.submission_types import SUBMISSION_TYPES
from validators.study.terms import key
from validators.study.vocabularies import ALTERNATING

_BETWEEN_PARAMETERS = re.compile(r"(?<=\])\s*\|\s*(?=\[[^\[\],]*,[^\[\],]*,)")
_PARAMETER = re.compile(r'\[([^,]*),([^,]*),\s*("[^"]*"|[^,]*)\s*(?:,(.*))?\]', re.DOTALL)
_NUMBER = re.compile(r"\[([0-9]{1,9})\]")
_IDF_FIELD = re.compile(r"(.+?)(?: ([0-9]{1,3}))?")
_PLACEHOLDER_NAME = re.compile(r"\d+ assay|assay\W*\d+|description of assay \d+", re.IGNORECASE)
_TRAITS = {"tissue": "tissue", "cell_type": "cell_type", "disease": "disease"}
_PARAMETERS = {
    key(name): name for kind in SUBMISSION_TYPES.values() for step in kind.steps for name in step.parameters
}
# These say how the file is to be read, and nothing of the study.
_OF_THE_FORMAT = re.compile(
    r"mzTab-|cv\[|colunit|id_confidence|.*-(?:format|id_format|hash|hash_method|\w+_function|datatype|type)$"
)


class Parameter(NamedTuple):
    accession: str
    name: str
    value: str


def parameters(text: str) -> list[Parameter]:
    """Text that is no parameter counts as a name."""
    found = []
    for part in _BETWEEN_PARAMETERS.split(text) if text else ():
        match = _PARAMETER.fullmatch(part.strip())
        cells = [_unquoted(cell or "") for cell in match.groups()[1:]] if match else ["", part.strip(), ""]
        found.append(Parameter(*("" if cell == "null" else cell for cell in cells)))
    return found


def _unquoted(text: str) -> str:
    text = text.strip()
    return text[1:-1] if len(text) > 1 and text[0] == text[-1] == '"' else text


def numbers_in(text: str) -> list[int]:
    return list(map(int, _NUMBER.findall(text)))


class Metadata:
    def __init__(self, pairs: dict[str, str]) -> None:
        self._pairs = {name: value for name, value in pairs.items() if value not in ("", "null")}
        self._read: set[str] = set()
        self._by_stem: dict[str, list[str]] = {}
        self._numbers: dict[str, set[int]] = {}
        for name in self._pairs:
            self._by_stem.setdefault(re.sub(r"(?<=[a-z])\[[0-9]+\]$", "", name), []).append(name)
            if numbers := numbers_in(name):
                self._numbers.setdefault(name.partition("[")[0], set()).add(numbers[0])

    def text(self, name: str) -> str:
        self._read.add(name)
        return self._pairs.get(name, "")

    def all(self, stem: str) -> list[Parameter]:
        """Those of `stem`, `stem[1]`, `stem[2]` and so on."""
        names = self._by_stem.get(stem) or [stem]
        return [one for name in names for one in parameters(self.text(name))]

    def names(self, stem: str) -> str:
        return "; ".join(dict.fromkeys(one.name for one in self.all(stem) if one.name))

    def numbers(self, thing: str) -> list[int]:
        return sorted(self._numbers.get(thing, ()))

    @property
    def unread(self) -> list[str]:
        """What found no place, each kind of line once."""
        names = (name for name in self._pairs if name not in self._read and not _OF_THE_FORMAT.match(name))
        return list(dict.fromkeys(_NUMBER.sub("[n]", name) for name in names))

    def idf_fields(self) -> dict[str, list[str]]:
        contacts = [
            Person(
                affiliation=self.text(f"contact[{n}]-affiliation"),
                email=self.text(f"contact[{n}]-email"),
                orcid=self.text(f"contact[{n}]-orcid"),
            ).named(self.text(f"contact[{n}]-name"))
            for n in self.numbers("contact")
        ]
        papers = [self.text(f"publication[{n}]") for n in self.numbers("publication")]
        fields = {
            f.TITLE: [self.text("title")],
            f.DESCRIPTION: [self.text("description")],
            f.LAST_NAME: [one.last_name for one in contacts],
            f.FIRST_NAME: [one.first_name for one in contacts],
            f.AFFILIATION: [one.affiliation for one in contacts],
            f.EMAIL: [one.email for one in contacts],
            f.ORCID: [one.orcid for one in contacts],
            f.ROLES: [one.role for one in contacts],
            f.PUBMED: ["".join(re.findall(r"pubmed:\s*(\d+)", text, re.I)[:1]) for text in papers],
            f.DOI: ["".join(re.findall(r"doi:\s*([^|\s]+)", text, re.I)[:1]) for text in papers],
        }
        for field, position, value in self._own_fields():
            if field not in (*f.PROTOCOL, f.SUBMISSION_TYPE):
                cells = fields.setdefault(field, [])
                cells += [""] * (position - len(cells))
                cells[position - 1] = value
        return fields

    def _own_fields(self) -> Iterator[tuple[str, int, str]]:
        """Our export gives an IDF's other fields as `custom[n]`, such as `Protocol Hardware 3`."""
        for name in self._by_stem.get("custom", ()):
            for one in parameters(self._pairs[name]):
                label = _IDF_FIELD.fullmatch(one.name)
                if label and (field := f.field_named(label[1]) or f.field_named(f"Comment[{label[1]}]")):
                    self._read.add(name)
                    yield field, max(int(label[2] or 1), 1), one.value

    def submission_type(self) -> str:
        own = [value for field, _, value in self._own_fields() if field == f.SUBMISSION_TYPE]
        steps = [one.name for one in self.all("sample_processing")]
        terms = [
            one.name for name in self._by_stem.get("custom", ()) for one in parameters(self._pairs[name])
        ]
        return technique_in([*own, *steps, *terms, self.names("quantification_method")])

    def protocols(self) -> list[Protocol]:
        own = {(field, position): value for field, position, value in self._own_fields()}
        steps = [(one.name, one.name, one.value) for one in self.all("sample_processing")]
        for n in self.numbers("protocol"):
            name = self.text(f"protocol[{n}]-name")
            settings = (f"{one.name}: {one.value}." for one in self.all(f"protocol[{n}]-parameters"))
            description = " ".join([self.text(f"protocol[{n}]-description"), *settings]).strip()
            steps.append((name, self.names(f"protocol[{n}]-type") or name, description))
        protocols = []
        for at, (name, kind, description) in enumerate(steps, 1):
            tools = (own.get((field, at), "") for field in (f.HARDWARE, f.SOFTWARE))
            standard = own.get((f.PROTOCOL_TYPE, at)) or protocol_type_of(kind) or protocol_type_of(name)
            is_named = (f.PROTOCOL_TYPE, at) in own or not standard
            if description or standard:
                protocols.append(Protocol(standard or kind, name if is_named else "", description, *tools))
        return protocols if own else self._with_software(protocols)

    def _with_software(self, protocols: list[Protocol]) -> list[Protocol]:
        software = "; ".join(f"{one.name} {one.value}".strip() for one in self.all("software"))
        step = next((one for one in protocols if one.type == "Data processing"), Protocol("Data processing"))
        return [*(one for one in protocols if one is not step), replace(step, software=software)]

    def runs(self, numbers: list[int]) -> list[RunRow]:
        groups = self._groups()
        runs = []
        for n in numbers:
            files = numbers_in(
                " ".join(self.text(name) for name in self._by_stem.get(f"assay[{n}]-ms_run_ref", ()))
            )
            paths = [unquote(self.text(f"ms_run[{number}]-location")) for number in files]
            name = self.text(f"assay[{n}]")
            if not name or (paths and paths[0] and _PLACEHOLDER_NAME.fullmatch(name)):
                name = run_name(file_name(paths[0])) if paths and paths[0] else f"assay_{n}"
            values = self._of_sample(numbers_in(self.text(f"assay[{n}]-sample_ref")))
            values |= self._of_files(files) | groups.get(n, {})
            for one in (*self.all(f"assay[{n}]-custom"), *self.all(f"assay[{n}]-parameters")):
                parameter = _PARAMETERS.get(key(one.name))
                values[bracketed(h.PARAMETER if parameter else h.COMMENT, parameter or one.name)] = one.value
            runs.append(RunRow(name, values, [path.removeprefix("file://") for path in paths if path]))
        return runs

    def _of_sample(self, numbers: list[int]) -> dict[str, str]:
        # A file with one sample and no references means it for all its assays.
        numbers = numbers or self.numbers("sample")[:1] * (len(self.numbers("sample")) == 1)
        if not numbers:
            return {}
        sample = f"sample[{numbers[0]}]"
        species = next(iter(self.all(f"{sample}-species")), Parameter("", "", ""))
        values = {h.SAMPLE: self.text(sample), "Comment[description]": self.text(f"{sample}-description")}
        values |= organism_values(species.name, "".join(re.findall(r"\d+$", species.accession)))
        values |= {
            bracketed(h.CHARACTERISTIC, name): self.names(f"{sample}-{line}")
            for line, name in _TRAITS.items()
        }
        for one in self.all(f"{sample}-custom"):
            values[h.SOURCE if one.name == h.SOURCE else bracketed(h.CHARACTERISTIC, one.name)] = one.value
        return values

    def _of_files(self, numbers: list[int]) -> dict[str, str]:
        terms = {polarity_of(one.name) for n in numbers for one in self.all(f"ms_run[{n}]-scan_polarity")} - {
            None
        }
        values = {h.POLARITY: ALTERNATING if len(terms) > 1 else next(iter(terms), "") or ""}
        named = numbers_in(" ".join(self.text(f"ms_run[{n}]-instrument_ref") for n in numbers))
        known = self.numbers("instrument")
        for n in (named or known * (len(known) == 1))[:1]:
            for line, name in {
                "name": "Instrument",
                "source": "Ion source",
                "analyzer": "Mass analyzer",
            }.items():
                values[bracketed(h.PARAMETER, name)] = self.names(f"instrument[{n}]-{line}")
        return values

    def _groups(self) -> dict[int, dict[str, str]]:
        """What the study variables say of each assay."""
        factor_of = {}
        for n in self.numbers("study_variable_group"):
            group = f"study_variable_group[{n}]"
            for level in numbers_in(self.text(f"{group}-study_variable_refs")):
                factor_of[level] = self.names(group), self.names(f"{group}-unit")
        cells: dict[int, dict[str, list[str]]] = {}
        is_factor = {name for name, _ in factor_of.values()}
        for n in self.numbers("study_variable"):
            variable = f"study_variable[{n}]"
            name, (factor, unit) = self.names(variable), factor_of.get(n, ("", ""))
            pairs = [(one.name, one.value) for one in self.all(f"{variable}-factors") if one.value]
            is_factor.update(name for name, _ in pairs)
            if factor:
                pairs = [(factor, f"{name} {unit}".strip())]
            elif not pairs and name != "undefined":
                # MsIO writes the column's name before the value.
                before, colon, after = name.partition(":")
                pairs = [
                    (before, after)
                    if colon and re.fullmatch(r"[A-Za-z_.][\w.]+", before)
                    else ("group", name)
                ]
            if self._pairs.get(f"{variable}-description") == name:
                self._read.add(f"{variable}-description")
            for assay in numbers_in(self.text(f"{variable}-assay_refs")):
                for heading, value in pairs:
                    cells.setdefault(assay, {}).setdefault(heading, []).append(value.strip())
        return {
            assay: run_values(
                (name, m.FACTOR if name in is_factor else _meaning(name), "; ".join(values))
                for name, values in own.items()
            )
            for assay, own in cells.items()
        }


def _meaning(name: str) -> str:
    meaning = run_meaning(name)
    return meaning if meaning and meaning not in (m.RUN, m.IGNORE, m.COMMENT) else m.FACTOR
