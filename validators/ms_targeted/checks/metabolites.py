"""What the Meta rows say about each metabolite."""

from collections.abc import Iterator

from validators.chemistry.adducts import fitting_adducts, mass_tolerance
from validators.chemistry.formulas import Formula, FormulaError, is_generic, parse_formula
from validators.chemistry.identifiers import DATABASES, parse_identifier, read_cas
from validators.ms_targeted import rules
from validators.ms_targeted.layout import FILLED_ROWS, FLAGS, IDENTIFIER_ROWS, NO_VALUE
from validators.ms_targeted.matrix import Matrix
from validators.report import Findings

_FLAG_SPELLINGS = {
    **dict.fromkeys(("yes", "y", "t", "1", "wahr", "vrai"), "TRUE"),
    **dict.fromkeys(("no", "n", "f", "0", "falsch", "faux"), "FALSE"),
}


def check_metabolites(matrix: Matrix, findings: Findings) -> None:
    _check_filled(matrix, findings)
    _check_words_and_numbers(matrix, findings)
    _check_m_ids(matrix, findings)
    _check_formulas(matrix, findings)
    for main, database in IDENTIFIER_ROWS.items():
        for label in (main, f"ALT_{main}"):
            for index, cell in _filled(matrix, label):
                _check_identifiers(matrix, label, index, cell, database, findings)


def _filled(matrix: Matrix, label: str) -> Iterator[tuple[int, str]]:
    return ((index, cell) for index in matrix.columns if (cell := matrix.about(label, index)))


def _check_filled(matrix: Matrix, findings: Findings) -> None:
    for label in filter(matrix.meta.__contains__, FILLED_ROWS):
        empty = [index for index in matrix.columns if not matrix.about(label, index)]
        if len(empty) == len(matrix.columns) > 1:
            findings.add(
                rules.CELL_EMPTY, f"{label} is empty for every metabolite.", matrix.place(label, empty[0])
            )
            continue
        for index in empty:
            findings.add(
                rules.CELL_EMPTY, f"{matrix.name(index)} has no {label}.", matrix.place(label, index)
            )


def _check_words_and_numbers(matrix: Matrix, findings: Findings) -> None:
    for index, cell in _filled(matrix, "Type"):
        if cell.casefold() not in ("metabolite", "is"):
            findings.add(
                rules.TYPE_INVALID, "Type must be Metabolite or IS.", matrix.place("Type", index), value=cell
            )
    for label in ("Mass", "RT"):
        for index, cell in _filled(matrix, label):
            number = matrix.numbers.plain(cell)
            if number is None or float(number) < 0:
                message = f"{label} must be a number of zero or more."
                findings.add(rules.NUMBER_INVALID, message, matrix.place(label, index), value=cell)
    for label in FLAGS:
        for index, cell in _filled(matrix, label):
            if cell.upper() not in ("TRUE", "FALSE"):
                message, fix = f"{label} must be TRUE or FALSE.", _FLAG_SPELLINGS.get(cell.casefold())
                findings.add(rules.FLAG_INVALID, message, matrix.place(label, index), value=cell, fix=fix)


def _check_m_ids(matrix: Matrix, findings: Findings) -> None:
    first: dict[str, int] = {}
    for index, cell in _filled(matrix, "m_ID"):
        place = matrix.place("m_ID", index)
        if not (cell.isascii() and cell.isalnum()) or cell.isdigit():
            findings.add(
                rules.M_ID_INVALID,
                "An m_ID is letters and digits, with at least one letter.",
                place,
                value=cell,
            )
        elif not matrix.is_standard(index) and (earlier := first.setdefault(cell, index)) != index:
            findings.add(rules.M_ID_REPEATED, f"{matrix.name(earlier)} has the same m_ID.", place, value=cell)


def _check_formulas(matrix: Matrix, findings: Findings) -> None:
    absent = []
    for index, cell in _filled(matrix, "Formula"):
        if cell.casefold() in NO_VALUE:
            absent.append(index)
            continue
        try:
            _check_mass(matrix, index, parse_formula(cell), findings)
        except FormulaError as error:
            if not is_generic(cell):
                findings.add(rules.FORMULA_INVALID, str(error), matrix.place("Formula", index), value=cell)
    if absent:
        message = (
            f"The formula is not given for {len(absent)} of {len(matrix.columns)} columns. This is the first."
        )
        findings.add(
            rules.FORMULA_ABSENT,
            message,
            matrix.place("Formula", absent[0]),
            value=matrix.about("Formula", absent[0]),
        )


def _check_mass(matrix: Matrix, index: int, formula: Formula, findings: Findings) -> None:
    written = matrix.numbers.plain(matrix.about("Mass", index))
    if written is None or (mass := float(written)) < 0:
        return
    tolerance = mass_tolerance(mass, written)
    if abs(mass - formula.mass) <= tolerance:
        return
    hint = None
    if abs(mass - formula.average_mass) <= tolerance:
        hint = f"This is the average mass. Write {formula.mass:.4f}."
    elif adduct := next(fitting_adducts(formula.mass, mass, tolerance), None):
        hint = f"This is the m/z of {adduct}. Write the neutral mass, {formula.mass:.4f}."
    message = f"The monoisotopic mass of {formula} is {formula.mass:.4f}."
    findings.add(
        rules.MASS_MISMATCH,
        message,
        matrix.place("Mass", index),
        value=matrix.about("Mass", index),
        hint=hint,
    )


def _check_identifiers(
    matrix: Matrix, label: str, index: int, cell: str, database: str, findings: Findings
) -> None:
    place = matrix.place(label, index)
    parts = [part.strip() for part in cell.split("|")] if label.startswith("ALT_") else [cell]
    for part in parts:
        if part and part.casefold() not in NO_VALUE and (message := identifier_problem(part, database)):
            repaired = read_cas(part).number if database == "cas" else None
            findings.add(
                rules.IDENTIFIER_INVALID,
                message,
                place,
                value=part,
                hint=repaired and f"Did you mean {repaired}?",
            )
    written = matrix.sheet.table.rows[matrix.meta[label].number - 1]
    if index < len(written) and written[index].strip() and written[index] != (tidy := "|".join(parts)):
        findings.add(
            rules.IDENTIFIER_SPACES, f"{label} has stray spaces.", place, value=written[index], fix=tidy
        )


def identifier_problem(text: str, database: str) -> str | None:
    identifier = parse_identifier(text, database)
    known = DATABASES[database]
    if identifier is None:
        if database == "cas" and read_cas(text).problem == "date":
            return "A spreadsheet has turned this CAS number into a date."
        example = known.example.rpartition(":")[2]
        return f"This is no {known.name} identifier. One looks like {example}."
    if database == "kegg" and not identifier.accession.startswith("C"):
        return f"This is a KEGG drug or glycan. MS_targeted looks up compounds, such as {known.example}."
    return None


def check_shared_ids(matrices: list[Matrix], findings: Findings) -> None:
    first: dict[str, tuple[Matrix, int]] = {}
    for matrix in matrices:
        for index, m_id in _filled(matrix, "m_ID"):
            if matrix.is_standard(index):
                continue
            other, other_index = first.setdefault(m_id, (matrix, index))
            if other is not matrix and not _names(matrix, index) & _names(other, other_index):
                message = f"In {other.file}, {m_id} is {other.name(other_index)}."
                findings.add(rules.M_ID_CONFLICT, message, matrix.place("m_ID", index), value=m_id)


def _names(matrix: Matrix, index: int) -> set[str]:
    return {matrix.name(index).casefold(), matrix.about("m_NAME_FIXED", index).casefold()} - {""}
