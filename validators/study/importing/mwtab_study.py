"""Says what an mwTab file holds in the terms of our sheets."""

from validators.importable import UnreadableInput
from validators.study.idf import fields as f
from validators.study.idf.groups import SUBMITTER
from validators.study.importing import meanings as m
from validators.study.importing.features import feature_columns, join_features, time_unit_in
from validators.study.importing.layouts import feature_meaning, run_meaning
from validators.study.importing.model import AssayTable, RunRow
from validators.study.importing.mwtab import MwSample, MwTab
from validators.study.importing.names import match_names
from validators.study.importing.numbers import find_decimal_mark, is_missing, joined, plain_levels
from validators.study.importing.protocol_types import technique_in
from validators.study.importing.run_values import bracketed, organism_values, run_values
from validators.study.importing.source_table import cell
from validators.study.importing.summary import Summary
from validators.study.model import Protocol
from validators.study.sdrf import headings as h
from validators.study.sdrf.values import polarity_of
from validators.study.submission_types import SUBMISSION_TYPES

# The sections that describe each step. A study takes the first of its steps that is listed for a section.
_STEPS = {
    "SUBJECT": ("Sample collection",),
    "COLLECTION": ("Sample collection",),
    "TREATMENT": ("Sample collection",),
    "SAMPLEPREP": ("Extraction", "Preparation"),
    "CHROMATOGRAPHY": (
        "Chromatography",
        "Capillary Electrophoresis",
        "Flow injection analysis",
        "Direct infusion",
    ),
    "MS": ("Mass spectrometry",),
    "NM": ("NMR spectroscopy",),
    "ANALYSIS": ("Mass spectrometry", "NMR assay"),
}
_PARAMETERS = {
    ("CHROMATOGRAPHY", "INSTRUMENT_NAME"): "Chromatography instrument",
    ("CHROMATOGRAPHY", "COLUMN_NAME"): "Column model",
    ("CHROMATOGRAPHY", "CHROMATOGRAPHY_TYPE"): "Column type",
    ("MS", "INSTRUMENT_NAME"): "Instrument",
    ("MS", "INSTRUMENT_TYPE"): "Mass analyzer",
    ("MS", "MS_TYPE"): "Ion source",
    ("NM", "INSTRUMENT_NAME"): "Instrument",
    ("NM", "NMR_PROBE"): "NMR probe",
    ("NM", "NMR_SOLVENT"): "Solvent",
    ("NM", "NMR_TUBE_SIZE"): "NMR tube type",
    ("NM", "PULSE_SEQUENCE"): "Pulse sequence name",
    ("NM", "NUMBER_OF_SCANS"): "Number of transients",
}
_OF_PERSON = {
    f.LAST_NAME: "LAST_NAME",
    f.FIRST_NAME: "FIRST_NAME",
    f.EMAIL: "EMAIL",
    f.AFFILIATION: "INSTITUTE",
}


class _Sections:
    """Each value is given out once, so that what remains can be listed."""

    def __init__(self, read: MwTab) -> None:
        self.left = {
            name: {label: text for label, text in section.items() if not is_missing(text)}
            for name, section in read.sections.items()
        }

    def peek(self, section: str, label: str) -> str:
        return self.left.get(section, {}).get(label, "")

    def take(self, section: str, label: str) -> str:
        return self.left.get(section, {}).pop(label, "")


def study_of(read: MwTab, summary: Summary) -> AssayTable:
    sections = _Sections(read)
    if not (read.samples or read.levels):
        raise UnreadableInput("It lists no samples. The file may be cut short.", read.file)
    table = AssayTable(read.file, [], [read.file], time_source=read.file, level_unit=read.unit)
    telling = [
        ("ANALYSIS", "ANALYSIS_TYPE"),
        ("CHROMATOGRAPHY", "CHROMATOGRAPHY_TYPE"),
        ("MS", "INSTRUMENT_TYPE"),
    ]
    texts = [sections.peek(*place) for place in telling]
    table.submission_type = technique_in([*texts[:1], "CE-MS" * (texts[1] == "CE"), *texts[1:]]) or "LC-MS"
    table.fields = _fields(read, sections)
    shared = _shared_values(sections, table.submission_type)
    table.protocols = _protocols(sections, table.submission_type)
    table.runs = _runs(read, shared, summary)
    if len(read.levels) > 1 and len(read.levels[0]) > 1:
        _add_levels(table, read, summary)
    left = [f"{name}: {label}" for name, section in sections.left.items() for label in section]
    summary.leave(f"Fields of {read.file} that have no place in the sheets", [*left, *read.unread])
    return table


def _fields(read: MwTab, sections: _Sections) -> dict[str, list[str]]:
    people = [
        tuple(sections.take(name, label) for label in _OF_PERSON.values()) for name in ("STUDY", "PROJECT")
    ]
    people = list({person[:2]: person for person in reversed(people) if any(person[:2])}.values())
    fields = {field: [person[at] for person in people] for at, field in enumerate(_OF_PERSON)}
    return fields | {
        f.TITLE: [sections.take("STUDY", "STUDY_TITLE") or sections.take("PROJECT", "PROJECT_TITLE")],
        f.DESCRIPTION: [
            sections.take("STUDY", "STUDY_SUMMARY") or sections.take("PROJECT", "PROJECT_SUMMARY")
        ],
        f.ROLES: [SUBMITTER] * len(people),
        f.RELATED_STUDY: [f"Metabolomics Workbench:{read.study_id}"] * bool(read.study_id),
    }


def _shared_values(sections: _Sections, submission_type: str) -> dict[str, str]:
    values = organism_values(
        sections.take("SUBJECT", "SUBJECT_SPECIES"), sections.take("SUBJECT", "TAXONOMY_ID")
    )
    values[bracketed(h.CHARACTERISTIC, "tissue")] = sections.take("COLLECTION", "SAMPLE_TYPE")
    if polarity := polarity_of(sections.peek("MS", "ION_MODE")):
        values[h.POLARITY] = polarity
        sections.take("MS", "ION_MODE")
    for place, name in _PARAMETERS.items():
        if (heading := bracketed(h.PARAMETER, name)) in SUBMISSION_TYPES[submission_type].headings:
            values[heading] = values.get(heading) or sections.take(*place)
    return values


def _protocols(sections: _Sections, submission_type: str) -> list[Protocol]:
    """Whatever a section says beside its summary is added to the description, under its name."""
    texts: dict[str, list[str]] = {}
    for name, steps in _STEPS.items():
        step = next((step for step in steps if SUBMISSION_TYPES[submission_type].step(step)), None)
        labels = sorted(sections.left.get(name, ()) if step else (), key=lambda label: "SUMMARY" not in label)
        for label in (label for label in labels if "OPERATOR" not in label):
            text, said = sections.take(name, label).rstrip("."), label.replace("_", " ").capitalize()
            is_plain = label.endswith("SUMMARY") and name != "TREATMENT"
            texts.setdefault(step or "", []).append(f"{text}." if is_plain else f"{said}: {text}.")
    return [Protocol(step, description=" ".join(parts)) for step, parts in texts.items()]


def _runs(read: MwTab, shared: dict[str, str], summary: Summary) -> list[RunRow]:
    """The columns of levels come first, in their order, and then the samples that have none."""
    names = read.levels[0][1:] if len(read.levels) > 1 else []
    distinct = list(dict.fromkeys(names))
    by_name = {sample.name: sample for sample in reversed(read.samples)}
    samples = list(by_name.values())[::-1]
    found = match_names(distinct, [[sample.name] for sample in samples], suggest=False).sure
    known = {distinct[at]: samples[place] for at, place in found.items()}
    summary.leave(
        f"Columns of {read.file} that it does not list as samples", [n for n in distinct if n not in known]
    )
    runs = [_run(name, known.get(name), shared) for name in names]
    matched = set(found.values())
    for sample in (sample for place, sample in enumerate(samples) if place not in matched):
        runs.append(_run(sample.name, sample, shared))
        runs[-1].has_levels = False
    if names:
        summary.leave(f"Samples of {read.file} without levels", [run.name for run in runs[len(names) :]])
    return runs


def _run(name: str, sample: MwSample | None, shared: dict[str, str]) -> RunRow:
    given = [("Sample", m.SAMPLE, sample.name if sample else name)]
    files: list[str] = []
    if sample:
        given += [
            ("Subject", m.SOURCE, sample.subject),
            *((n, m.FACTOR, v) for n, v in sample.factors.items()),
        ]
        for label, text in sample.additional.items():
            meaning = m.RUN if label.upper().startswith("RAW_FILE_NAME") else run_meaning(label)
            files += [text] * (meaning == m.RUN)
            is_taken = meaning in (None, m.SAMPLE, m.FACTOR)
            given.append((label, m.CHARACTERISTIC if is_taken else meaning or "", text))
    return RunRow(name, shared | {k: v for k, v in run_values(given).items() if v or k not in shared}, files)


def _add_levels(table: AssayTable, read: MwTab, summary: Summary) -> None:
    (_, *names), *rows = read.levels
    lines = [joined([cell(row, at + 1) for at in range(len(names))]) for row in rows]
    decimal = find_decimal_mark((), lines)[0]
    table.count, table.levels = len(rows), lambda: (plain_levels(line, decimal) for line in lines)
    table.features = feature_columns(
        [("Metabolite", m.SHIFT if read.is_binned else m.NAME, [r[0] for r in rows])], None
    )
    if len(read.metabolites) > 1 and not read.is_binned:
        headings, *described = read.metabolites
        meanings = [m.NAME, *(feature_meaning(heading) or m.COMMENT for heading in headings[1:])]
        columns = [[cell(row, at) for row in described] for at in range(len(headings))]
        others = feature_columns(zip(headings, meanings, columns, strict=True), decimal)
        table.features = join_features(table.features, others, f"the metabolites of {read.file}", summary)
        table.time_unit = time_unit_in(headings[meanings.index(m.TIME)]) if m.TIME in meanings else ""
