"""Turns joined runs into the assays of a study, and proposes what no file states."""

from collections import Counter
from collections.abc import Mapping, Sequence

from validators.datafiles.facts import Facts
from validators.study.files.stated import parameter_cells
from validators.study.importing.model import AssayTable, RunRow
from validators.study.importing.names import file_name, has_raw_extension, path_of, run_name
from validators.study.model import Assay, Sample
from validators.study.run_roles import BLANK, SAMPLE, STANDARD, injection_order, role_of, roles_in_names
from validators.study.runs import sample_of
from validators.study.sdrf import headings as h
from validators.study.sources import has_contacts
from validators.study.submission_types import SUBMISSION_TYPES, UNITS
from validators.study.terms import key
from validators.study.vocabularies import BLANK_ORGANISM, BLANK_TAXONOMY_ID

_OF_SAMPLE = (h.SAMPLE, h.SOURCE, h.ORGANISM, h.TAXONOMY)


def assay_names(runs: Sequence[RunRow]) -> list[str]:
    """Without folders and extensions, unless those tell two runs apart. A leading # would make a comment."""
    names = [run_name(run.name) for run in runs]
    for longer in (lambda name: path_of(name).replace("/", "_"), str):
        counts = Counter(names)
        names = [
            longer(run.name) if counts[name] > 1 else name for name, run in zip(names, runs, strict=True)
        ]
    return distinct([name.lstrip("#") or "run" for name in names])


def distinct(names: Sequence[str]) -> list[str]:
    taken: set[str] = set()
    given, numbered = set(names), []
    for name in names:
        new, number = name, 1
        while new in taken or (new != name and new in given):
            number += 1
            new = f"{name}_{number}"
        taken.add(new)
        numbered.append(new)
    return numbered


def propose_values(table: AssayTable) -> None:
    """Fill in the runs' roles, order and polarity where the sheets do not give them."""
    runs = table.runs
    stated = [run.values.get(h.SAMPLE_TYPE, "") for run in runs]
    # A program calls every run a sample until someone tells it better.
    is_told = any(role_of(text) != SAMPLE for text in stated)
    by_name = roles_in_names([f"{run_name(run.name)} {run.values.get(h.SAMPLE, '')}" for run in runs])
    for run, text, named in zip(runs, stated, by_name, strict=True):
        if not text or (text == SAMPLE and not is_told):
            groups = (role_of(value) for heading, value in run.values.items() if heading.startswith(h.FACTOR))
            # A group may be a solvent control, or on a standard diet.
            grouped = next((role for role in groups if role not in (SAMPLE, STANDARD)), None)
            is_solvent = "solvent" in map(key, run.values.values())
            run.values[h.SAMPLE_TYPE] = grouped if grouped and not is_solvent else named
    if not any(run.values.get(h.INJECTION_ORDER) for run in runs):
        order = injection_order([run.raw[0].acquired if run.raw else "" for run in runs])
        for run, place in zip(runs, order, strict=True):
            run.values[h.INJECTION_ORDER] = place
    for run in runs:
        values, raw = run.values, run.raw[0] if run.raw else None
        values[h.POLARITY] = values.get(h.POLARITY) or (raw and raw.polarity) or table.polarity
        values[h.INSTRUMENT] = values.get(h.INSTRUMENT) or (raw.instrument if raw else "")
        if raw:
            _add_settings(values, raw.parameters)
        if role_of(values[h.SAMPLE_TYPE]) in (BLANK, STANDARD) and not values.get(h.ORGANISM):
            values |= {h.ORGANISM: BLANK_ORGANISM, h.TAXONOMY: BLANK_TAXONOMY_ID}


def _add_settings(values: dict[str, str], stated: Mapping[str, str]) -> None:
    for heading, (text, unit) in parameter_cells(stated).items():
        if not values.get(heading):
            values[heading] = text
            if quantity := UNITS.get(h.parse_heading(heading).qualifier):
                values[f"{h.UNIT}[{quantity}]"] = unit


def assays_of(table: AssayTable, maf: str, facts: Mapping[str, Facts]) -> list[Assay]:
    kind, runs = SUBMISSION_TYPES[table.submission_type], table.runs
    standard = {h.parse_heading(text).identity: text for text in kind.headings}
    headings: dict[tuple[str, str], str] = {}
    for text in dict.fromkeys(heading for run in runs for heading in run.values):
        headings.setdefault(h.parse_heading(text).identity, text)
    same = {text: headings[h.parse_heading(text).identity] for run in runs for text in run.values}
    processed = [
        (path, facts[path].md5) for path in dict.fromkeys(table.files) if not has_contacts(facts[path])
    ]
    names, assays, has_raw = assay_names(runs), [], any(run.raw for run in runs)
    rows = [{same[heading]: text for heading, text in run.values.items() if text} for run in runs]
    samples = _sample_names(names, rows)
    for run, name, sample_name, values in zip(runs, names, samples, rows, strict=True):
        cells = {h.MAF: maf, h.MAF_UNIT: table.level_unit} if run.has_levels and maf else {}
        named: dict[str, list[tuple[str, str]]] = {h.CHARACTERISTIC: [], h.FACTOR: [], h.COMMENT: []}
        for identity, heading in headings.items():
            text = values.get(heading, "")
            if identity in standard and heading not in _OF_SAMPLE:
                cells |= {standard[identity]: text} if text else {}
            elif heading not in _OF_SAMPLE:
                named.get(identity[0], named[h.COMMENT]).append(
                    (h.parse_heading(heading).qualifier or heading, text)
                )
        source, organism, number = (values.get(heading, "").lstrip("#") for heading in _OF_SAMPLE[1:])
        sample = Sample(sample_name, source, organism, number, named[h.CHARACTERISTIC], named[h.FACTOR])
        files = {
            h.FID if kind.nmr else h.RAW: _raw_files(run, names_absent=not has_raw),
            h.PROCESSED: processed * run.has_levels,
        }
        assays.append(Assay(name, sample, cells, named[h.COMMENT], files))
    return assays


def _sample_names(names: list[str], rows: list[dict[str, str]]) -> list[str]:
    """Runs that differ only in polarity are of one sample, unless they describe it differently."""
    proposed = [
        values.get(h.SAMPLE, "").lstrip("#") or sample_of(name)
        for name, values in zip(names, rows, strict=True)
    ]
    described: dict[str, set[tuple[tuple[str, str], ...]]] = {}
    for sample, values in zip(proposed, rows, strict=True):
        traits = sorted(pair for pair in values.items() if pair[0].startswith(h.CHARACTERISTIC))
        described.setdefault(sample, set()).add(tuple(traits))
    return [
        sample if values.get(h.SAMPLE) or len(described[sample]) == 1 else name
        for sample, name, values in zip(proposed, names, rows, strict=True)
    ]


def _raw_files(run: RunRow, *, names_absent: bool) -> list[tuple[str, str]]:
    """Before any raw file is here, a row names the one that its source does, and the report asks for it."""
    if run.raw or not names_absent:
        return [(file.path, file.md5) for raw in run.raw for file in raw.files]
    named = [name for name in (*run.raw_names, run.name) if has_raw_extension(name)]
    return [(file_name(name), "") for name in named[:1]]
