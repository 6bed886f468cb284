"""Reads a table that has a row for each run or sample."""

from functools import cache

from validators.importable import UnreadableInput
from validators.study.importing import meanings as m
from validators.study.importing.model import SampleSheet, SheetRow
from validators.study.importing.run_values import run_values
from validators.study.importing.source_table import SourceTable


def read_sample_sheet(source: SourceTable) -> SampleSheet:
    rows = [row for row in sheet_rows(source) if any(row.run_names)]
    return SampleSheet(source.name, rows, source.layout.is_sequence)


def sheet_rows(source: SourceTable) -> list[SheetRow]:
    naming = source.ranked(m.RUN) or source.ranked(m.SAMPLE)
    if not naming:
        message = "No column names the runs or the samples. Say which one does."
        raise UnreadableInput(message, source.name, source.header + 1)
    # Where each row is one level, a comment describes its feature.
    describing = [
        at for at in source.having(*m.OF_RUN, *[m.COMMENT] * (source.use != m.LONG)) if at not in naming
    ]
    columns = source.columns([*naming, *describing])

    @cache
    def values_of(*texts: str) -> dict[str, str]:
        return run_values(
            (source.keys[at], source.meanings[at], t) for at, t in zip(describing, texts, strict=True)
        )

    return [
        SheetRow(
            f"{source.name}, row {index + 1}",
            [columns[at][position] for at in naming],
            dict(values_of(*(columns[at][position] for at in describing))),
        )
        for position, index in enumerate(source.indexes)
    ]
