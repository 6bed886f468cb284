"""The samples: their levels, their ids and their metadata."""

from collections import Counter

from validators.ms_targeted import rules
from validators.ms_targeted.inputs import Inputs
from validators.ms_targeted.layout import COLUMN_TYPES, NO_VALUE
from validators.ms_targeted.matrix import Matrix, Row
from validators.ms_targeted.samples import SampleMetadata, label_key
from validators.report import Findings
from validators.suggest import closest, did_you_mean
from validators.tables.headed import Headed
from validators.tables.values import fold


def check_levels(matrix: Matrix, findings: Findings) -> None:
    sheet, plain = matrix.sheet, matrix.numbers.plain
    negative = []
    for row in matrix.samples:
        for index in matrix.columns:
            if not (cell := row.cells[index]):
                continue
            if (number := plain(cell)) is None:
                message = (
                    f"The level of {matrix.name(index)} in {row.label or 'this sample'} must be a number."
                )
                findings.add(
                    rules.LEVEL_INVALID,
                    message,
                    sheet.place(row.number, index),
                    value=cell,
                    fix=_emptied(cell),
                )
            elif number[0] == "-" and float(number):
                negative.append((row, index))
    if negative:
        row, index = negative[0]
        message = f"This is the first negative level of {len(negative)}."
        findings.add(rules.LEVEL_NEGATIVE, message, sheet.place(row.number, index), value=row.cells[index])
    numeric = [*(matrix.meta[label] for label in ("Mass", "RT") if label in matrix.meta), *matrix.samples]
    matrix.numbers.report_doubt(
        ((row.cells[i], sheet.place(row.number, i)) for row in numeric for i in matrix.columns), findings
    )
    if matrix.samples and matrix.columns:
        _check_coverage(matrix, findings)


def _emptied(cell: str) -> str | None:
    return "" if cell.casefold() in NO_VALUE else None


def _check_coverage(matrix: Matrix, findings: Findings) -> None:
    sheet = matrix.sheet
    for row in matrix.samples:
        if not any(row.cells[index] for index in matrix.columns):
            findings.add(
                rules.LEVELS_ABSENT, "This sample has no level.", sheet.place(row.number, 1), value=row.label
            )
    for index in matrix.metabolites:
        if not any(row.cells[index] for row in matrix.samples):
            place = sheet.place(sheet.header_row, index)
            findings.add(
                rules.LEVELS_ABSENT, "This metabolite has no level.", place, value=matrix.name(index)
            )


def check_samples(inputs: Inputs, findings: Findings) -> None:
    for matrix in inputs.matrices:
        _check_ids(matrix.sheet, matrix.samples, 1, findings)
    if metadata := inputs.metadata:
        _check_columns(metadata, findings)
        _check_numbers(metadata, findings)
        _check_spellings(metadata, findings)
        if _check_agreement(inputs, metadata, findings):
            _check_ids(metadata.sheet, metadata.rows, metadata.id_column, findings)


def _check_ids(sheet: Headed, rows: list[Row], index: int, findings: Findings) -> None:
    first: dict[str, int] = {}
    for number, cells in rows:
        if not cells[index]:
            findings.add(rules.SAMPLE_ID_MISSING, "This row has no sample id.", sheet.place(number, index))
        elif (earlier := first.setdefault(cells[index], number)) != number:
            findings.add(
                rules.SAMPLE_REPEATED,
                f"Row {earlier} has the same id.",
                sheet.place(number, index),
                value=cells[index],
            )


def _check_columns(metadata: SampleMetadata, findings: Findings) -> None:
    sheet = metadata.sheet
    first: dict[str, int] = {}
    for index, label in enumerate(sheet.headings):
        place, written = sheet.place(sheet.header_row, index), metadata.types.cells[index]
        if not label:
            if any(sheet.column(index)):
                findings.add(rules.LABEL_MISSING, f"Column {index + 1} has values but no label.", place)
            continue
        if (earlier := first.setdefault(label_key(label), index)) != index:
            findings.add(
                rules.LABEL_REPEATED,
                f"Column {earlier + 1} is labelled {sheet.headings[earlier]}.",
                place,
                value=label,
            )
        if written.capitalize() not in COLUMN_TYPES:
            meant = closest(written, COLUMN_TYPES, cutoff=70)
            message, place = (
                f"{label} must be Categorical or Numeric.",
                sheet.place(metadata.types.number, index),
            )
            findings.add(
                rules.COLUMN_TYPE, message, place, value=written, hint=did_you_mean(meant), fix=meant
            )


def _check_spellings(metadata: SampleMetadata, findings: Findings) -> None:
    for index in metadata.columns:
        if index == metadata.id_column or metadata.is_numeric(index):
            continue
        usual: dict[str, str] = {}
        for written, _ in Counter(row.cells[index] for row in metadata.rows).most_common():
            usual.setdefault(fold(written), written)
        for number, cells in metadata.rows:
            if (meant := usual[fold(cells[index])]) != cells[index]:
                place, message = metadata.sheet.place(number, index), f"Elsewhere it is written {meant}."
                findings.add(rules.GROUP_SPELLING, message, place, value=cells[index], fix=meant)


def _check_numbers(metadata: SampleMetadata, findings: Findings) -> None:
    sheet = metadata.sheet
    numeric = list(filter(metadata.is_numeric, metadata.columns))
    for index in numeric:
        filled = [row for row in metadata.rows if row.cells[index]]
        wrong = [row for row in filled if metadata.numbers.plain(row.cells[index]) is None]
        if len(wrong) == len(filled) > 1:
            message, place = (
                f"{sheet.headings[index]} holds no number at all.",
                sheet.place(metadata.types.number, index),
            )
            findings.add(
                rules.METADATA_NUMBER,
                message,
                place,
                value=metadata.types.cells[index],
                hint="Make the column Categorical.",
            )
            continue
        for number, cells in wrong:
            message, cell = f"{sheet.headings[index]} is a Numeric column.", cells[index]
            findings.add(
                rules.METADATA_NUMBER, message, sheet.place(number, index), value=cell, fix=_emptied(cell)
            )
    metadata.numbers.report_doubt(
        ((row.cells[i], sheet.place(row.number, i)) for row in metadata.rows for i in numeric), findings
    )


def _check_agreement(inputs: Inputs, metadata: SampleMetadata, findings: Findings) -> bool:
    """Returns whether the metadata's id column can be the right one."""
    described, measured = metadata.by_id().keys() - {""}, set(inputs.sample_ids)
    if len(measured) > 1 and not described & measured:
        matrix = next(matrix for matrix in inputs.matrices if matrix.samples)
        label, row = metadata.sheet.headings[metadata.id_column], matrix.samples[0]
        message = (
            f"None of the {len(measured)} sample ids is in the column {label} of {metadata.sheet.table.file}."
        )
        hint = "Spell the ids alike in both files, and check that CovarId names the column that holds them."
        findings.add(
            rules.SAMPLE_UNKNOWN, message, matrix.sheet.place(row.number, 1), value=row.label, hint=hint
        )
        return False
    unmeasured, unknown = sorted(described - measured), measured - described
    for matrix in inputs.matrices:
        for row in matrix.samples:
            if row.label in unknown:
                meant = (
                    None
                    if findings.is_full(rules.SAMPLE_UNKNOWN)
                    else closest(row.label, unmeasured, cutoff=65)
                )
                message = f"{row.label} is not in {metadata.sheet.table.file}."
                findings.add(
                    rules.SAMPLE_UNKNOWN,
                    message,
                    matrix.sheet.place(row.number, 1),
                    value=row.label,
                    hint=did_you_mean(meant),
                )
    if unmeasured and measured and not unknown:
        row = metadata.by_id()[unmeasured[0]]
        message = f"No matrix has {', '.join(unmeasured[:10])}{' and others' if unmeasured[10:] else ''}."
        findings.add(
            rules.SAMPLE_UNMEASURED,
            message,
            metadata.sheet.place(row.number, metadata.id_column),
            value=unmeasured[0],
        )
    return True
