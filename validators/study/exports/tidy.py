"""A matrix of levels with its tables of samples and of features, as CSV."""

import csv
import io
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain

from validators.study.exports.measured import Measured
from validators.study.importing import meanings as m
from validators.study.run_roles import SAMPLE, is_control, role_of
from validators.study.sdrf import headings as h
from validators.tables.guard import guard

_ROWS_IN_A_PIECE = 128
_NAMES = {
    h.SAMPLE: "sample",
    h.SOURCE: "source",
    h.RAW: "raw_file",
    h.FID: "raw_file",
    h.INJECTION_ORDER: "injection_order",
    h.BATCH: "batch",
}
_MISSING = "NA"


def tidy_files(tables: Sequence[Measured]) -> dict[str, Iterable[bytes]]:
    """In a folder for each MAF, where there are several."""
    files: dict[str, Iterable[bytes]] = {}
    for table in tables:
        folder = f"{table.name}/" * (len(tables) > 1)
        runs = [guard(name) for name in _distinct(table.maf.headings[at] for at in table.positions)]
        files[f"{folder}levels.csv"] = _csv(chain([["feature", *runs]], _levels(table)))
        files[f"{folder}samples.csv"] = _csv(_samples(table, runs))
        files[f"{folder}features.csv"] = _csv(_features(table))
        labels = [["Sample", *runs], ["Label", *map(guard, _labels(table))]]
        files[f"{folder}metaboanalyst.csv"] = _csv(chain(labels, _levels(table)))
    return files


def _csv(rows: Iterable[Sequence[str]]) -> Iterator[bytes]:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    for number, row in enumerate(rows, 1):
        writer.writerow(row)
        if not number % _ROWS_IN_A_PIECE:
            yield text.getvalue().encode()
            text.seek(0)
            text.truncate()
    yield text.getvalue().encode()


def _distinct(names: Iterable[str]) -> Iterator[str]:
    seen: Counter[str] = Counter()
    for name in names:
        while seen[name]:
            seen[name] += 1
            name = f"{name}_{seen[name]}"
        seen[name] = 1
        yield name


def _named(table: Measured) -> Iterator[tuple[str, dict[str, str], list[str]]]:
    """Each feature has a name that no other has, since R and MetaboAnalyst take it for the row's."""
    taken: Counter[str] = Counter()
    for number, (cells, levels) in enumerate(table.rows(), 1):
        name = " ".join((cells.get(m.NAME) or cells.get(m.ID) or str(number)).split())
        name = f"feature_{name}" if name[0].isdigit() and not cells.get(m.NAME) else name
        while taken[name]:
            taken[name] += 1
            name = f"{name}_{taken[name]}"
        taken[name] = 1
        yield guard(name), cells, levels


def _levels(table: Measured) -> Iterator[list[str]]:
    return ([name, *(text or _MISSING for text in levels)] for name, _, levels in _named(table))


def _features(table: Measured) -> Iterator[list[str]]:
    names = list(dict.fromkeys(table.describing.values()))
    yield list(map(guard, _distinct(["feature", *names])))
    for name, cells, _ in _named(table):
        yield [name, *(guard(cells[heading]) for heading in names)]


def _samples(table: Measured, runs: list[str]) -> Iterator[list[str]]:
    sdrf = table.sdrf
    sums = {column for _, column in sdrf.checksum_columns}
    kinds = (h.SAMPLE, h.SOURCE, h.FACTOR, h.CHARACTERISTIC, h.COMMENT, h.PARAMETER, h.UNIT, h.RAW, h.FID)
    columns = [column for column in sdrf.of_kind(*kinds) if column.values and column not in sums]
    names = []
    for column in columns:
        owner = sdrf.columns[column.index - 1]
        unit = f"{owner.qualifier} unit" if column.kind == h.UNIT else ""
        names.append(unit or _NAMES.get(column.heading.text) or column.qualifier)
    yield list(map(guard, _distinct(["run", *names])))
    for run, position in zip(runs, table.positions.values(), strict=True):
        yield [run, *(guard(column.cells[position]) for column in columns)]


def _labels(table: Measured) -> Iterator[str]:
    """The first factor that varies. MetaboAnalyst knows QCs and blanks by these labels."""
    factor = next((column for column in table.sdrf.of_kind(h.FACTOR) if len(column.values) > 1), None)
    for position in table.positions.values():
        stated = table.cell(h.SAMPLE_TYPE, position)
        if is_control(stated):
            yield {"pooled QC": "QC", "blank": "BLANK"}.get(role_of(stated), stated)
        else:
            yield (table.with_unit(factor, position) if factor else "") or SAMPLE
