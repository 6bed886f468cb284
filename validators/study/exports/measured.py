"""One MAF together with the rows of the SDRF that its columns of levels belong to."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from validators.study.importing.numbers import plain, plain_levels
from validators.study.maf.columns import standard_name
from validators.study.maf.layout import holds_levels
from validators.study.maf.writing import WrittenMaf
from validators.study.sdrf import headings as h
from validators.study.sdrf.sheet import Column, Sdrf
from validators.tables.tsv import load_row
from validators.tables.values import decimal_mark, parse_number

_CELLS_SAMPLED = 20_000


@dataclass
class Measured:
    name: str
    sdrf: Sdrf
    maf: WrittenMaf
    positions: dict[int, int]
    """For each of the MAF's columns of levels, the position of its row in the SDRF."""

    def cell(self, heading: str, position: int) -> str:
        column = self.sdrf.column(heading)
        return column.cells[position] if column else ""

    def with_unit(self, column: Column, position: int) -> str:
        return self.sdrf.with_unit(column, position)

    @property
    def describing(self) -> dict[int, str]:
        """The name of each column that describes the features, without `Comment[]` around it."""
        names = {}
        for at, heading in enumerate(self.maf.headings):
            if heading and at not in self.positions and not holds_levels(heading):
                names[at] = standard_name(heading) or h.parse_heading(heading).qualifier or heading
        return names

    def rows(self) -> Iterator[tuple[dict[str, str], list[str]]]:
        """What describes each feature, and its levels: numbers with a decimal point, or nothing."""
        describing, wanted, decimal = self.describing, list(self.positions), self._decimal_mark()
        for cells, levels in self.maf.rows():
            row = [*cells, *load_row(plain_levels(levels, decimal) + b"\n")[1:]] if levels else cells
            numbers = [row[at] if at >= len(cells) else _number(row[at], decimal) for at in wanted]
            if b"N" in levels:
                numbers = [_number(text, None) for text in numbers]
            yield {name: row[at] for at, name in describing.items()}, numbers

    def _decimal_mark(self) -> str | None:
        cells: list[str] = []
        for described, levels in self.maf.rows():
            row = [*described, *levels.decode().split("\t")[1:]]
            cells += (row[at] for at in self.positions)
            if len(cells) > _CELLS_SAMPLED:
                break
        return decimal_mark(cells)


def _number(text: str, decimal: str | None) -> str:
    text = plain(text, decimal)
    return text if parse_number(text) is not None else ""


def measured_tables(sdrfs: Sequence[Sdrf], mafs: Mapping[str, WrittenMaf]) -> list[Measured]:
    """A MAF that no row names goes with the SDRF that has most of its columns."""
    tables = []
    for path, maf in mafs.items():
        naming = [sdrf for sdrf in sdrfs if path in sdrf.file_names] or list(sdrfs)
        found = [(sdrf, _positions(sdrf, path, maf.headings)) for sdrf in naming]
        sdrf, positions = max(found, key=lambda pair: len(pair[1]), default=(None, {}))
        if sdrf and positions:
            name = path.replace("/", "_").rpartition(".")[0].removesuffix(".maf")
            tables.append(Measured(name, sdrf, maf, positions))
    return tables


def _positions(sdrf: Sdrf, path: str, headings: list[str]) -> dict[int, int]:
    own = sdrf.positions_by_file(h.MAF).get(path, [])
    known: dict[str, int] = {}
    for column in (*sdrf.of_kind(h.ASSAY), *sdrf.of_kind(h.SAMPLE)):
        for position in (*own, *range(len(sdrf))):
            known.setdefault(column.cells[position], position)
    return {at: known[text] for at, text in enumerate(headings) if text in known and holds_levels(text)}
