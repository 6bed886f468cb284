"""The frame of a matrix: its header, the kinds and order of its rows, its tissue and charge."""

from difflib import SequenceMatcher

from validators.ms_targeted import rules
from validators.ms_targeted.inputs import prefix_of
from validators.ms_targeted.layout import CHARGES_BY_PREFIX, FIRST_LEVEL, LEADING_HEADINGS, META_ROWS
from validators.ms_targeted.matrix import Matrix, Row, row_type, standard_label
from validators.report import Findings
from validators.suggest import closest, did_you_mean


def check_frame(matrix: Matrix, findings: Findings) -> None:
    _check_header(matrix, findings)
    _check_row_types(matrix, findings)
    if matrix.sheet.rows:
        _check_labels(matrix, findings)
        _check_order(matrix, findings)
        _check_tissue_and_charge(matrix, findings)
    if not matrix.samples or not matrix.columns:
        lacking = "metabolite" if matrix.samples else "sample"
        findings.add(rules.MATRIX_EMPTY, f"The matrix has no {lacking}.", matrix.sheet.table.place())


def _check_header(matrix: Matrix, findings: Findings) -> None:
    sheet = matrix.sheet
    for index, wanted in enumerate(LEADING_HEADINGS):
        if (heading := sheet.headings[index]).casefold() != wanted.casefold():
            rule = rules.ID_HEADING if wanted == "ID" else rules.HEADER_INVALID
            message = f"Column {index + 1} should be headed {wanted}."
            findings.add(rule, message, sheet.place(sheet.header_row, index), value=heading, fix=wanted)
    first: dict[str, int] = {}
    for index, name in enumerate(sheet.headings[FIRST_LEVEL:], FIRST_LEVEL):
        place = sheet.place(sheet.header_row, index)
        if not name:
            if filled := next(
                (n for n, row in zip(sheet.row_numbers, sheet.rows, strict=True) if row[index]), None
            ):
                findings.add(
                    rules.NAME_MISSING, f"Column {index + 1} has no name, but row {filled} fills it.", place
                )
        elif (earlier := first.setdefault(name.casefold(), index)) != index:
            findings.add(rules.NAME_REPEATED, f"Column {earlier + 1} has the same name.", place, value=name)


def _check_row_types(matrix: Matrix, findings: Findings) -> None:
    sheet = matrix.sheet
    for row in map(Row, sheet.row_numbers, sheet.rows):
        if row.cells[0].casefold() not in ("meta", "sample"):
            meant = row_type(row)
            place = sheet.place(row.number, 0)
            message = "The row's type must be Meta or Sample."
            findings.add(
                rules.ROW_TYPE, message, place, value=row.cells[0], hint=did_you_mean(meant), fix=meant
            )


def _check_labels(matrix: Matrix, findings: Findings) -> None:
    missing = [label for label in META_ROWS if label not in matrix.meta]
    for row in matrix.meta_rows:
        label = standard_label(row.label)
        if label is None:
            if meant := closest(row.label, missing, cutoff=60) or (missing[0] if len(missing) == 1 else None):
                missing.remove(meant)
            message, place = "MS_targeted knows no such Meta row.", matrix.sheet.place(row.number, 1)
            findings.add(rules.ROW_UNKNOWN, message, place, value=row.label, hint=did_you_mean(meant))
        elif matrix.meta[label].number != row.number:
            _report_repeat(matrix, label, row, findings)
    if len(missing) > 3:
        message = f"These Meta rows are absent: {', '.join(missing)}."
        findings.add(
            rules.ROW_MISSING, message, matrix.sheet.place(matrix.sheet.header_row + 1), value=missing[0]
        )
        return
    for label in missing:
        above = [other for other in META_ROWS[: META_ROWS.index(label)] if other in matrix.meta]
        row_above = matrix.meta[above[-1]].number if above else matrix.sheet.header_row
        hint = f"Insert a Meta row labelled {label} below {above[-1] if above else 'the header'}."
        findings.add(
            rules.ROW_MISSING,
            f"The Meta row {label} is absent.",
            matrix.sheet.place(row_above + 1),
            value=label,
            hint=hint,
        )


def _report_repeat(matrix: Matrix, label: str, row: Row, findings: Findings) -> None:
    first = matrix.meta[label]
    differing = next((i for i in matrix.columns if row.cells[i] and row.cells[i] != first.cells[i]), None)
    if differing is None:
        findings.add(
            rules.ROW_REPEATED,
            f"{label} is also in row {first.number}.",
            matrix.sheet.place(row.number, 1),
            value=label,
        )
    else:
        message = f"{label} is also in row {first.number}, which has {first.cells[differing]} here."
        findings.add(
            rules.ROW_CONFLICT, message, matrix.sheet.place(row.number, differing), value=row.cells[differing]
        )


def _check_order(matrix: Matrix, findings: Findings) -> None:
    """Names the fewest rows whose moving would put all in order."""
    wanted = [label for label in META_ROWS if label in matrix.meta]
    written = sorted(wanted, key=lambda label: matrix.meta[label].number)
    blocks = SequenceMatcher(None, written, wanted, autojunk=False).get_matching_blocks()
    in_order = {label for block in blocks for label in written[block.a : block.a + block.size]}
    first_sample = matrix.samples[0].number if matrix.samples else len(matrix.sheet.table.rows)
    late = [label for label in written if matrix.meta[label].number > first_sample]
    for label in written:
        if label not in in_order or label in late[:1]:
            position = META_ROWS.index(label)
            where = f"below {META_ROWS[position - 1] if position else 'the header'}"
            message = f"{label} belongs {where}{', above the samples' if label in late else ''}."
            findings.add(rules.ROW_ORDER, message, matrix.place(label, 1), value=label)


def _check_tissue_and_charge(matrix: Matrix, findings: Findings) -> None:
    rows = sorted([*matrix.meta_rows, *matrix.samples])
    if not rows:
        return
    for index, usual in ((2, matrix.tissue), (3, matrix.charge)):
        what = LEADING_HEADINGS[index]
        if not usual:
            findings.add(
                rules.TISSUE_OR_CHARGE,
                f"{what} is empty in every row.",
                matrix.sheet.place(rows[0].number, index),
            )
            continue
        for row in rows:
            cell = row.cells[index]
            if cell.casefold() != usual.casefold():
                message, place = (
                    f"{what} is {usual} in most other rows.",
                    matrix.sheet.place(row.number, index),
                )
                findings.add(rules.TISSUE_OR_CHARGE, message, place, value=cell, fix=None if cell else usual)
    prefix = prefix_of(matrix.file)
    allowed = CHARGES_BY_PREFIX.get(prefix, ("positive", "negative", "none"))
    if matrix.charge and matrix.charge.casefold() not in allowed:
        first = next(row for row in rows if row.cells[3] == matrix.charge)
        message = f"The charge of {matrix.file} must be {' or '.join(allowed)}."
        findings.add(rules.CHARGE_INVALID, message, matrix.sheet.place(first.number, 3), value=matrix.charge)
