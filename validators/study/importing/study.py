"""Imports a study: reads the files that describe it, joins them, and gives its sheets."""

from collections.abc import Iterable
from dataclasses import dataclass

from validators.deposit import Deposit, Entry
from validators.importable import UnreadableInput
from validators.limits import DEFAULT_LIMITS, Limits
from validators.study.files.names import extension
from validators.study.idf import fields as f
from validators.study.importing import meanings as m
from validators.study.importing import mwtab
from validators.study.importing.assays import propose_values
from validators.study.importing.choices import TYPE, USE, Choices
from validators.study.importing.columns import run_key
from validators.study.importing.describing import describe_assays, describe_source
from validators.study.importing.feature_tables import (
    decimal_mark_of,
    read_feature_table,
    read_features,
    stated_time_unit,
)
from validators.study.importing.features import join_features, polarity_of_adducts
from validators.study.importing.formats import ISA_TAB, MWTAB
from validators.study.importing.given_values import field_meant, fill_idf, fill_sdrf
from validators.study.importing.inputs import Inputs
from validators.study.importing.isa import IsaStudy
from validators.study.importing.joining import Joining, polarity_in
from validators.study.importing.model import AssayTable, RunRow, SampleSheet, Sheet, SheetRow
from validators.study.importing.mwtab_study import study_of
from validators.study.importing.mztab import read_mztab
from validators.study.importing.sample_sheets import read_sample_sheet
from validators.study.importing.source_table import SourceTable
from validators.study.importing.summary import SourceSummary, Summary
from validators.study.importing.times import convert_times
from validators.study.importing.uses import settle_tables
from validators.study.importing.writing import sheet_of, write_study
from validators.study.roles import IDF, MAF, SDRF
from validators.study.runs import Run, runs_without_rows
from validators.study.submission_types import SUBMISSION_TYPES, submission_type_named
from validators.tables.tsv import load_row

NOTHING = (
    "None of the files is a feature table, a sample sheet, a raw file, mzTab-M, ISA-Tab or mwTab. "
    "An IDF, an SDRF or a MAF needs no importing."
)


def import_study(
    deposit: Deposit,
    choices: Choices,
    summary: Summary,
    *,
    archives: Iterable[tuple[Entry, set[str]]] = (),
    limits: Limits = DEFAULT_LIMITS,
) -> list[Sheet]:
    """Raises `UnreadableInput`. Even then, `summary` has what was recognised, so that it can be corrected."""
    inputs = Inputs(deposit, limits, summary)
    whole = []
    for path, entry in inputs.studies.items():
        use = choices.get(USE, path, m.STUDY_USES) or m.STUDY
        summary.sources.append(SourceSummary(path, entry.facts.importable, use))
        whole += [path] * (use == m.STUDY)
    isa = [path for path in whole if inputs.studies[path].facts.importable == ISA_TAB]
    if isa:
        study = IsaStudy(isa[0], inputs.tree, inputs.first_table, choices, summary)
        sheets, used = study.sheets(), study.files
        summary.leave(
            "Files that were not imported beside ISA-Tab", [path for path in whole if path != isa[0]]
        )
    else:
        raw = runs_without_rows(deposit, [], archives)
        sheets, used = _Import(inputs, choices, summary, raw).sheets(whole)
    return [_completed(sheet, used, choices) for sheet in sheets]


def _completed(sheet: Sheet, used: list[str], choices: Choices) -> Sheet:
    if sheet.role == MAF:
        return sheet
    rows = list(map(load_row, sheet.lines()))
    if sheet.role == IDF:
        return sheet_of(sheet.path, IDF, fill_idf([*rows, [f.IMPORTED_FROM, *dict.fromkeys(used)]], choices))
    return sheet_of(sheet.path, SDRF, fill_sdrf(rows, choices))


@dataclass
class _Import:
    inputs: Inputs
    choices: Choices
    summary: Summary
    raw: list[Run]

    def sheets(self, whole: list[str]) -> tuple[list[Sheet], list[str]]:
        """The sheets, and the paths that they were made from."""
        studies = [self._read_study(path) for path in whole]
        sources = self.inputs.tables(is_needed=not studies)
        known = {run_key(run.name) for table in studies for run in table.runs}
        known |= {run_key(name) for run in self.raw for name in (run.name, run.sample)}
        settle_tables(sources, known, self.choices, self.summary)
        self.summary.sources += [describe_source(source, self.choices) for source in sources]
        for source in (source for source in sources if source.use != m.SKIP):
            source.require_whole_rows(ends_abruptly=self.inputs.ends_abruptly(source.table))
        tables = [
            read_feature_table(one, self.choices, self.summary) for one in sources if one.use in m.WITH_LEVELS
        ]
        sheets = [read_sample_sheet(source) for source in sources if source.use == m.SAMPLES]
        self._add_features(tables, [source for source in sources if source.use == m.FEATURES])
        for table in (*studies, *tables):
            names = (
                run.name for run in table.runs[:1] if len({polarity_in(r.name) for r in table.runs}) == 1
            )
            table.polarity = (
                polarity_of_adducts(table.features) or polarity_in(table.source) or polarity_in(*names)
            )
        tables = self._without_repeats(_with_studies(tables, studies, sheets)) or [self._runs_alone(sheets)]
        Joining(self.raw, self.choices, self.summary).join(tables, sheets)
        reasons = [convert_times(table, self.choices, self.summary) for table in tables]
        for table in tables:
            table.submission_type = self._type_of(table)
            propose_values(table)
        facts = {path: entry.facts for path, entry in self.inputs.tree.files.items()}
        written, parts = write_study(tables, facts)
        self.summary.assay_tables += map(describe_assays, tables, parts, reasons)
        used = [source.table.file for source in sources if source.use != m.SKIP]
        skipped = {one.name for one in self.summary.sources if one.use == m.SKIP}
        return written, [path for path in (*whole, *used) if path not in skipped]

    def _read_study(self, path: str) -> AssayTable:
        if self.inputs.studies[path].facts.importable != MWTAB:
            return read_mztab(self.inputs.first_table(path), self.summary)
        if not self.inputs.is_json(path):
            return study_of(mwtab.read_text(self.inputs.first_table(path)), self.summary)
        with self.inputs.open(path) as stream:
            return study_of(mwtab.read_json(stream, path), self.summary)

    def _add_features(self, tables: list[AssayTable], sources: list[SourceTable]) -> None:
        """Each table that describes features goes with the levels that share most of its names."""
        for source in sources:
            columns = read_features(source, decimal_mark_of(source, self.choices, self.summary))
            names = {name for meaning in (m.ID, m.NAME) for name in columns.get(meaning, ())}
            if not tables:
                message = "It describes features, but no table has their levels. Add that table."
                raise UnreadableInput(message, source.name)
            table = max(tables, key=lambda table: _kinship(table, source, names))
            if m.TIME in columns and m.TIME not in table.features:
                table.time_unit, table.time_source = stated_time_unit(source), source.name
            table.features = join_features(table.features, columns, source.name, self.summary)
            table.files.append(source.table.file)

    def _without_repeats(self, tables: list[AssayTable]) -> list[AssayTable]:
        """Programs export one result in several forms, such as areas and heights."""
        kept: list[AssayTable] = []
        for table in tables:
            first = next((other for other in kept if _is_same_result(table, other)), None)
            if first is None or self.choices.get(USE, table.source, (m.STUDY, *m.WITH_LEVELS)):
                kept.append(table)
                continue
            self.summary.note(
                f"{table.source} was not imported: it has the runs and features of {first.source}."
            )
            for source in (source for source in self.summary.sources if source.name == table.source):
                source.use = m.SKIP
        return kept

    def _runs_alone(self, sheets: list[SampleSheet]) -> AssayTable:
        """Without levels, the raw files are the runs. Without those, the rows of the first sheet are."""
        if self.raw:
            return AssayTable("the raw files", [])
        if not sheets:
            raise UnreadableInput(NOTHING)
        names = dict.fromkeys(next(filter(None, row.run_names)) for row in sheets[0].rows)
        return AssayTable(sheets[0].source, [RunRow(name, has_levels=False) for name in names])

    def _type_of(self, table: AssayTable) -> str:
        general = (
            text for name, text in self.choices.given.items() if field_meant(name) == f.SUBMISSION_TYPE
        )
        named = next(filter(None, map(submission_type_named, general)), None)
        chosen = self.choices.get(TYPE, table.source, SUBMISSION_TYPES) or (named and named.name)
        if chosen or table.submission_type:
            return chosen or table.submission_type
        paths = [file.path.rstrip("/") for run in table.runs for raw in run.raw for file in raw.files]
        makers = {self.inputs.tree.vendor_folders.get(path, "") for path in paths}
        endings = set(map(extension, paths))
        if m.SHIFT in table.features or ".nmrml" in endings or any("NMR" in maker for maker in makers):
            return "NMR"
        kind = "MSI" if ".imzml" in endings else "LC-MS"
        self.summary.note(f"No file says how the runs of {table.source} were measured. {kind} is assumed.")
        return kind


def _kinship(table: AssayTable, source: SourceTable, names: set[str]) -> tuple[bool, int, bool]:
    """Features are numbered alike in each polarity, so the files' names and folders count too."""
    own = {name for meaning in (m.ID, m.NAME) for name in table.features.get(meaning, ())}
    is_beside = table.source.rpartition("/")[0] == source.name.rpartition("/")[0]
    return (
        polarity_in(table.source) == polarity_in(source.name),
        len(own & names) * 100 // max(len(own | names), 1),
        is_beside,
    )


def _with_studies(
    tables: list[AssayTable], studies: list[AssayTable], sheets: list[SampleSheet]
) -> list[AssayTable]:
    """A study without levels describes the tables beside it, as the Workbench's untargeted ones do."""
    whole = [study for study in studies if study.levels or not tables]
    for study in (study for study in studies if tables and not study.levels):
        rows = [
            SheetRow(f"{study.source}, {run.name}", [run.name, *run.raw_names], run.values)
            for run in study.runs
        ]
        sheets.append(SampleSheet(study.source, rows))
        for table in tables:
            table.fields, table.protocols, table.submission_type = (
                study.fields,
                study.protocols,
                study.submission_type,
            )
    return [*whole, *tables]


def _is_same_result(one: AssayTable, other: AssayTable) -> bool:
    if one.count != other.count or one.polarity != other.polarity:
        return False
    if {run_key(run.name) for run in one.runs} != {run_key(run.name) for run in other.runs}:
        return False
    shared = [
        meaning for meaning in (m.MZ, m.NAME, m.ID) if meaning in one.features and meaning in other.features
    ]
    starts = (
        ([text[:6] for text in table.features[shared[0]]] for table in (one, other)) if shared else ([], [])
    )
    ours, theirs = starts
    return sum(a == b for a, b in zip(ours, theirs, strict=True)) >= 0.9 * len(ours)
