"""The parsed view of a matrix. Its rows are found by label, not by position."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

from validators.chemistry.identifiers import Identifier, parse_identifier
from validators.measurements.numbers import Numbers
from validators.ms_targeted.layout import FIRST_LEVEL, IDENTIFIER_ROWS, META_ROWS, NO_VALUE
from validators.report import Place
from validators.tables.headed import Headed
from validators.tables.table import Table

if TYPE_CHECKING:
    from validators.measurements.levels import Levels

# One version of the program's manual has the misspelling.
_LABELS = {label.casefold(): label for label in META_ROWS} | {"alt_chemspider_is": "ALT_CHEMSPIDER_ID"}


class Row(NamedTuple):
    number: int
    cells: list[str]

    @property
    def label(self) -> str:
        """A Meta row's label, or a sample's id."""
        return self.cells[1]


@dataclass(slots=True)
class Matrix:
    sheet: Headed
    columns: list[int]
    """The indexes of the columns that name a metabolite or an internal standard."""
    tissue: str = ""
    charge: str = ""
    meta_rows: list[Row] = field(default_factory=list)
    samples: list[Row] = field(default_factory=list)
    meta: dict[str, Row] = field(default_factory=dict)
    """By standard label. Where a label repeats, the later rows fill the gaps of the first."""
    numbers: Numbers = field(default_factory=lambda: Numbers(()))

    @property
    def file(self) -> str:
        return self.sheet.table.file

    @property
    def metabolites(self) -> list[int]:
        """The columns without the internal standards."""
        return [index for index in self.columns if not self.is_standard(index)]

    def is_standard(self, index: int) -> bool:
        return self.about("Type", index).casefold() == "is"

    def name(self, index: int) -> str:
        return self.sheet.headings[index]

    def about(self, label: str, index: int) -> str:
        """A column's cell in a Meta row. It is empty if the row is absent."""
        return self.meta[label].cells[index] if label in self.meta else ""

    def formula(self, index: int) -> str:
        written = self.about("Formula", index)
        return "" if written.casefold() in NO_VALUE else written

    def identifiers(self, index: int) -> list[Identifier]:
        """The well-formed ones, main and alternative."""
        parsed = (
            parse_identifier(text, database)
            for label, database in IDENTIFIER_ROWS.items()
            for text in (self.about(label, index), *self.about(f"ALT_{label}", index).split("|"))
            if text
        )
        return list(dict.fromkeys(filter(None, parsed)))

    def place(self, label: str, index: int) -> Place:
        return self.sheet.place(self.meta[label].number, index)

    def missing_values(self) -> int:
        columns = self.metabolites
        return sum(not row.cells[index] for row in self.samples for index in columns)

    def levels(self, columns: list[int]) -> "Levels":
        from validators.measurements.levels import Levels

        cells = [[self.numbers.plain(row.cells[i]) or "" for row in self.samples] for i in columns]
        return Levels([self.name(i) for i in columns], [row.label for row in self.samples], cells)


def standard_label(label: str) -> str | None:
    return _LABELS.get(label.casefold().replace(" ", "_").replace("-", "_"))


def find_matrix_header(table: Table) -> Headed | None:
    return Headed.find(table, lambda heading: heading.casefold() in ("tissue", "charge"))


def read_matrix(table: Table) -> Matrix | None:
    """The matrix, or None unless Tissue or Charge stands in its place to vouch for the columns."""
    sheet = find_matrix_header(table)
    if sheet is None or len(sheet.headings) < FIRST_LEVEL:
        return None
    if sheet.index("Tissue") not in (2, None) or sheet.index("Charge") not in (3, None):
        return None
    matrix = Matrix(
        sheet, [index for index in range(FIRST_LEVEL, len(sheet.headings)) if sheet.headings[index]]
    )
    for row in map(Row, sheet.row_numbers, sheet.rows):
        kind = row_type(row)
        if kind == "Meta":
            matrix.meta_rows.append(row)
        elif kind == "Sample":
            matrix.samples.append(row)
    for row in matrix.meta_rows:
        if label := standard_label(row.label):
            first = matrix.meta.setdefault(label, row)
            cells = [kept or later for kept, later in zip(first.cells, row.cells, strict=True)]
            matrix.meta[label] = Row(first.number, cells)
    rows = [*matrix.meta_rows, *matrix.samples]
    matrix.tissue, matrix.charge = (_commonest(row.cells[index] for row in rows) for index in (2, 3))
    numeric = [*matrix.samples, *(matrix.meta[label] for label in ("Mass", "RT") if label in matrix.meta)]
    matrix.numbers = Numbers(cell for row in numeric for cell in row.cells[FIRST_LEVEL:])
    return matrix


def row_type(row: Row) -> str | None:
    """What a row is, even if its first cell is wrong: that mistake should not cause others."""
    written = row.cells[0].capitalize()
    if written in ("Meta", "Sample"):
        return written
    if standard_label(row.label):
        return "Meta"
    return "Sample" if all(row.cells[1:FIRST_LEVEL]) and row.cells[3].casefold() != "charge" else None


def _commonest(cells: Iterable[str]) -> str:
    counted = Counter(filter(None, cells)).most_common(1)
    return counted[0][0] if counted else ""
