"""The set of files: which are there, what they are called, and whether the program could open them."""

from collections.abc import Iterator

from validators.deposit import Deposit
from validators.measurements.files import other_files, report_unused, split_name
from validators.measurements.numbers import Numbers
from validators.ms_targeted import layout, rules
from validators.ms_targeted.inputs import Inputs, prefix_of
from validators.ms_targeted.matrix import Matrix, find_matrix_header
from validators.report import NOWHERE, Findings, Place
from validators.tables.headed import Headed

_REQUIRED = {
    layout.MATRIX: ("a matrix", "Add a table headed Type, ID, Tissue and Charge, named like lcms_serum.tsv."),
    layout.SAMPLE_METADATA: (
        "the sample metadata",
        "Add a table with labels in row 1, Categorical or Numeric under each in row 2, then the samples.",
    ),
}


def check_files(deposit: Deposit, inputs: Inputs, findings: Findings) -> None:
    suspects = _check_presence(deposit, findings) or _check_namesakes(deposit, inputs, findings)
    _check_unparsed(deposit, inputs, findings)
    _check_names(inputs, findings)
    _check_one_per_tissue(inputs.matrices, findings)
    for matrix in inputs.matrices:
        _check_layout(matrix.sheet, [*_loose(matrix.sheet, matrix.numbers), *_miscased(matrix)], findings)
    if metadata := inputs.metadata:
        faults = list(_loose(metadata.sheet, metadata.numbers))
        separators = {separator_of(deposit, matrix.file) for matrix in inputs.matrices}
        if len({*separators, separator_of(deposit, metadata.sheet.table.file)} - {None}) > 1:
            faults.append("it and the matrices do not all have one separator")
        _check_layout(metadata.sheet, faults, findings)
    report_unused(deposit, suspects, findings)


def separator_of(deposit: Deposit, path: str) -> str | None:
    """`tab` or `,`, as a configuration spells them. None for a file that is not text."""
    entry = deposit.files.get(path)
    has_tabs = entry.facts.details.get("has_tabs") if entry else None
    return None if has_tabs is None else "tab" if has_tabs else ","


def _check_presence(deposit: Deposit, findings: Findings) -> list[str]:
    """Returns the files that were perhaps meant as the absent ones."""
    for role in (layout.SAMPLE_METADATA, layout.CONFIGURATION, layout.DATABASE):
        tables = deposit.tables_with(role)
        for table in tables[1:]:
            findings.add(
                rules.FILE_REPEATED, f"{tables[0].file} has the same part.", table.place(), value=table.file
            )
    present = {table.role for table in deposit.tables} | set(deposit.unreadable.values())
    if deposit.incomplete or (deposit.metadata_only and present) or present >= _REQUIRED.keys():
        return []
    suspects = [
        path for path in other_files(deposit) if deposit.files[path].facts.format in ("text", "workbook")
    ]
    for role, (what, hint) in _REQUIRED.items():
        if role not in present:
            message = f"No file has the layout of {what}."
            place = Place(suspects[0]) if len(suspects) == 1 else NOWHERE
            findings.add(rules.FILE_MISSING, message, place, value=role, hint=hint)
    return suspects


def _check_namesakes(deposit: Deposit, inputs: Inputs, findings: Findings) -> list[str]:
    """Returns the files that only their names make matrices."""
    pattern = (inputs.prefix, inputs.suffix)
    paths = [path for path in other_files(deposit) if (prefix_of(path), split_name(path)[1]) == pattern]
    for path in paths:
        message = "It has no header of a matrix." if deposit.files[path].facts.size else "It is empty."
        findings.add(rules.MATRIX_UNRECOGNISED, message, Place(path), value=path)
    return paths


def _check_unparsed(deposit: Deposit, inputs: Inputs, findings: Findings) -> None:
    parsed = {id(matrix.sheet.table) for matrix in inputs.matrices}
    for table in deposit.tables_with(layout.MATRIX):
        if id(table) not in parsed:
            sheet = find_matrix_header(table)
            message = (
                f"It starts with {', '.join(sheet.headings[:4])}." if sheet else "The matrix has no header."
            )
            findings.add(rules.HEADER_INVALID, message, table.place(sheet.header_row if sheet else 1))
    if inputs.metadata is None:
        for table in deposit.tables_with(layout.SAMPLE_METADATA)[:1]:
            findings.add(rules.COLUMN_TYPE, "The table has no row of types below its labels.", table.place(2))


def _check_names(inputs: Inputs, findings: Findings) -> None:
    for path in dict.fromkeys(matrix.file for matrix in inputs.matrices):
        prefix, suffix = prefix_of(path), split_name(path)[1]
        if prefix not in layout.CHARGES_BY_PREFIX:
            message = "The name does not start with lcms_, gcms_ or mixed_, in lower case."
        elif prefix != inputs.prefix:
            message = f"Its prefix is {prefix}, and that of the others {inputs.prefix}."
        elif suffix != inputs.suffix:
            message = (
                f"Its suffix is {suffix or 'absent'}, and that of the others {inputs.suffix or 'absent'}."
            )
        else:
            continue
        findings.add(rules.FILE_NAME, message, Place(path), value=path)


def _check_one_per_tissue(matrices: list[Matrix], findings: Findings) -> None:
    first: dict[tuple[str, str], Matrix] = {}
    for matrix in matrices:
        earlier = first.setdefault((matrix.tissue.casefold(), matrix.charge.casefold()), matrix)
        if earlier is not matrix and matrix.tissue and matrix.charge:
            message = f"{earlier.file} also holds {matrix.tissue} with the charge {matrix.charge}."
            findings.add(rules.MATRIX_REPEATED, message, matrix.sheet.table.place(), value=matrix.file)


def _check_layout(sheet: Headed, faults: list[str], findings: Findings) -> None:
    if faults:
        message = f"It would trip because {'; '.join(faults)}."
        findings.add(rules.LAYOUT_LOOSE, message, sheet.table.place())


def _loose(sheet: Headed, numbers: Numbers) -> Iterator[str]:
    if sheet.table.sheet:
        yield "the file is a workbook"
    if sheet.row_numbers and sheet.row_numbers[-1] != len(sheet.rows) + 1:
        yield "it has titles, comments or empty rows"
    if not numbers.all_plain:
        yield "numbers have decimal commas or thousands separators"


def _miscased(matrix: Matrix) -> Iterator[str]:
    words = {matrix.sheet.headings[0], *(row[0] for row in matrix.sheet.rows)}
    words.update(matrix.about("Type", index) for index in matrix.columns)
    for word in ("Type", "Meta", "Sample", "Metabolite", "IS"):
        if any(written != word and written.casefold() == word.casefold() for written in words):
            yield f"{word} is written in another letter case"
