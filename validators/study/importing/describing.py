"""Sums up a source and an assay table for the user."""

from collections import Counter

from validators.study.importing import meanings as m
from validators.study.importing.choices import Choices
from validators.study.importing.model import AssayTable
from validators.study.importing.source_table import SourceTable
from validators.study.importing.summary import AssayTableSummary, ColumnSummary, Match, SourceSummary
from validators.study.model import Study
from validators.study.run_roles import is_control
from validators.study.sdrf import headings as h

_MOST_LISTED = {m.LEVEL: 5, m.IGNORE: 8}
_MOST_OF_A_MEANING = 60
_EXAMPLES = 3
_LONGEST_EXAMPLE = 40


def describe_source(source: SourceTable, choices: Choices) -> SourceSummary:
    described = SourceSummary(source.name, source.layout.name, source.use)
    described.is_remembered = source.name in choices.recalled
    seen: Counter[str] = Counter()
    for at, meaning in enumerate(source.meanings):
        seen[meaning] += 1
        if seen[meaning] <= _MOST_LISTED.get(meaning, _MOST_OF_A_MEANING) or at in source.chosen:
            examples = [text[:_LONGEST_EXAMPLE] for text in dict.fromkeys(source.samples[at]) if text]
            described.columns.append(ColumnSummary(source.keys[at], meaning, examples[:_EXAMPLES]))
        else:
            described.more_columns[meaning] = described.more_columns.get(meaning, 0) + 1
    return described


def describe_assays(table: AssayTable, part: Study, time_unit_reason: str) -> AssayTableSummary:
    matches = [
        Match(
            run.name,
            assay.sample.name,
            run.values[h.SAMPLE_TYPE],
            run.sheet_rows,
            [file.path for raw in run.raw for file in raw.files],
        )
        for run, assay in zip(table.runs, part.assays, strict=True)
    ]
    samples = (run for run in table.runs if not is_control(run.values[h.SAMPLE_TYPE]))
    return AssayTableSummary(
        table.source,
        table.submission_type,
        len(matches),
        table.count,
        table.time_unit,
        table.time_source,
        time_unit_reason,
        any(not run.values.get(h.ORGANISM) for run in samples),
        matches,
    )
