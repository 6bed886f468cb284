"""Reads a table of levels, whichever way round it is."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from operator import itemgetter

from validators.importable import UnreadableInput
from validators.study.importing import meanings as m
from validators.study.importing.choices import DECIMAL, Choices, choice_name
from validators.study.importing.columns import look_like_codes
from validators.study.importing.features import Columns, feature_columns, time_unit_in
from validators.study.importing.layouts import feature_meaning, run_meaning, squash
from validators.study.importing.model import AssayTable, RunRow
from validators.study.importing.numbers import find_decimal_mark, joined, plain_levels
from validators.study.importing.run_values import run_values
from validators.study.importing.sample_sheets import sheet_rows
from validators.study.importing.source_table import SourceTable, cell
from validators.study.importing.summary import Question, Summary
from validators.study.problem import listing
from validators.tables.tsv import load_row
from validators.tables.values import parse_number

Levels = Callable[[], Iterator[bytes]]
_CELLS_TURNED_AT_ONCE = 1_000_000
_COLUMNS_SAMPLED = 60
# Until the user says, a comma stays as it is, and the report points at it.
UNDECIDED = "?"


def read_feature_table(source: SourceTable, choices: Choices, summary: Summary) -> AssayTable:
    if not source.having(m.LEVEL):
        message = "No column holds levels. Say which do, or that the table is something else."
        raise UnreadableInput(message, source.name, source.header + 1)
    read = {m.RUNS_IN_COLUMNS: _runs_in_columns, m.RUNS_IN_ROWS: _runs_in_rows, m.LONG: _long}[source.use]
    decimal = decimal_mark_of(source, choices, summary)
    runs, features, count, levels = read(source, decimal)
    for row in source.summaries:
        summary.note(f"Row {row:,} of {source.name} sums up the rows above it, and is left out.")
    return AssayTable(
        source.name,
        runs,
        [source.table.file],
        features,
        count,
        levels,
        source.level_unit,
        stated_time_unit(source),
        source.name,
        submission_type=source.layout.submission_type,
    )


def read_features(source: SourceTable, decimal: str | None) -> Columns:
    columns = source.columns([*source.ranked(*m.OF_FEATURE), *source.having(m.COMMENT)])
    return feature_columns(((source.keys[at], source.meanings[at], columns[at]) for at in columns), decimal)


def stated_time_unit(source: SourceTable) -> str:
    headings = [source.headings[at] for at in source.ranked(m.TIME)]
    if source.use == m.RUNS_IN_ROWS:
        headings = [label for label, _ in _labels(source) if feature_meaning(label) == m.TIME]
    return next(map(time_unit_in, headings), "") or source.layout.time_unit


def decimal_mark_of(source: SourceTable, choices: Choices, summary: Summary) -> str | None:
    levels = source.having(m.LEVEL)
    cells = (
        text
        for at in (*source.having(m.MZ, m.TIME), *levels[:_COLUMNS_SAMPLED])
        for text in source.samples[at]
    )
    mark, doubtful = find_decimal_mark(cells, _picked(source, levels) if levels else ())
    if doubtful is None:
        return mark
    options = {
        "comma": f"It means {doubtful.replace(',', '.')}",
        "point": f"It means {doubtful.replace(',', '')}",
    }
    answer = choices.get(DECIMAL, source.name, options)
    text = f"Is the comma in “{doubtful}” in {source.name} a decimal mark? No other number tells."
    summary.ask(Question(choice_name(DECIMAL, source.name), text, options, answer))
    return {"comma": ",", "point": ".", None: UNDECIDED}[answer]


def _plain(lines: Iterator[bytes], decimal: str | None) -> Iterator[bytes]:
    return lines if decimal == UNDECIDED else (plain_levels(line, decimal) for line in lines)


def _picked(source: SourceTable, wanted: Sequence[int]) -> Iterator[bytes]:
    """These cells of each row, as text. Where they are the last, they are not split."""
    first, count, width = wanted[0], len(wanted), len(source.headings)
    is_tail, pick = first + count == width, itemgetter(*wanted, wanted[-1])
    for line in source.text():
        if b'"' in line:
            row = load_row(line)
            yield joined([cell(row, at) for at in wanted])
        elif is_tail:
            rest = b"".join(line[:-1].split(b"\t", first)[first:]).rstrip(b"\t ")
            yield rest + b"\t" * (count - 1 - rest.count(b"\t"))
        else:
            cells = line[:-1].split(b"\t")
            yield b"\t".join(pick(cells + [b""] * (width - len(cells)))[:-1])


def _labels(source: SourceTable) -> list[tuple[str, list[str]]]:
    """The rows that describe the columns of levels, each with what it is called."""
    levels, labelled = source.having(m.LEVEL), []
    blocks = set(map(squash, source.layout.levels_under))
    for row in (*source.above, *source.label_rows):
        label = next(filter(None, row[: levels[0]]), "")
        is_title = sum(map(bool, row)) < 2 and not blocks
        if is_title or not any(cell(row, at) for at in levels) or blocks.intersection(map(squash, row)):
            continue
        cells, last = [], ""
        for at in levels:
            # A label above merged cells, or above a block, stands only over its first column.
            last = cell(row, at) or (last if blocks or not label else "")
            cells.append(last)
        labelled.append((label if label and not blocks else "Condition", cells))
    return labelled


def _require_distinct(source: SourceTable, names: list[str], rows: list[int]) -> None:
    if "" in names:
        raise UnreadableInput("These levels have no run's name.", source.name, rows[names.index("")])
    if doubled := [name for name, count in Counter(names).items() if count > 1]:
        message = (
            f"Several runs have the same name, so no sample can be told to be theirs: {listing(doubled, 5)}."
        )
        row = rows[names.index(doubled[0], names.index(doubled[0]) + 1)]
        raise UnreadableInput(f"{message} Rename them, or leave the others out.", source.name, row)


def _runs_in_columns(source: SourceTable, decimal: str | None) -> tuple[list[RunRow], Columns, int, Levels]:
    wanted = source.having(m.LEVEL)
    names = [source.runs.get(at, source.headings[at]) for at in wanted]
    _require_distinct(source, names, [source.header + 1] * len(names))
    labels = []
    for label, cells in _labels(source):
        meaning = run_meaning(label) or m.FACTOR
        labels.append((label, m.COMMENT if meaning == m.FACTOR and len(set(cells)) < 2 else meaning, cells))
    runs = [
        RunRow(name, run_values((label, meaning, cells[at]) for label, meaning, cells in labels))
        for at, name in enumerate(names)
    ]
    features = read_features(source, decimal)
    return runs, features, len(source.indexes), lambda: _plain(_picked(source, wanted), decimal)


def _runs_in_rows(source: SourceTable, decimal: str | None) -> tuple[list[RunRow], Columns, int, Levels]:
    wanted, rows = source.having(m.LEVEL), sheet_rows(source)
    runs = [RunRow(row.run_names[0], row.values, row.run_names[1:]) for row in rows]
    _require_distinct(source, [run.name for run in runs], [index + 1 for index in source.indexes])
    names = [source.headings[at] for at in wanted]
    described = [("Feature", m.ID if look_like_codes(names) else m.NAME, names)]
    described += [(label, feature_meaning(label) or m.COMMENT, cells) for label, cells in _labels(source)]
    levels = partial(_turned, lambda: _plain(_picked(source, wanted), decimal), len(wanted))
    return runs, feature_columns(described, decimal), len(wanted), levels


def _turned(read: Levels, count: int) -> Iterator[bytes]:
    """Rows become columns. All cells apart would take eight times the memory of their text."""
    lines = list(read())
    if any(b'"' in line for line in lines):
        yield from map(
            joined, map(list, zip(*(load_row(line + b"\t\n")[:-1] for line in lines), strict=True))
        )
        return
    step = max(_CELLS_TURNED_AT_ONCE // len(lines), 1)
    for start in range(0, count, step):
        block = []
        for at, line in enumerate(lines):
            block.append(line.split(b"\t", step))
            lines[at] = block[-1].pop() if start + step < count else b""
        yield from map(b"\t".join, zip(*block, strict=True))


def _long(source: SourceTable, decimal: str | None) -> tuple[list[RunRow], Columns, int, Levels]:
    """A feature is what the rows have in common apart from their times, which differ from run to run."""
    rows, level, indexes = sheet_rows(source), source.having(m.LEVEL)[0], source.indexes
    described = [at for at in source.having(m.COMMENT, *m.OF_FEATURE) if source.meanings[at] != m.TIME]
    columns = source.columns([*described, *source.having(m.TIME), level])
    keys = list(zip(*(columns[at] for at in described), strict=True)) or [()] * len(rows)
    runs: dict[str, RunRow] = {}
    places: dict[tuple[str, ...], dict[str, int]] = {}
    for position, (row, feature) in enumerate(zip(rows, keys, strict=True)):
        name, number = row.run_names[0], indexes[position] + 1
        if not name:
            raise UnreadableInput("This level has no run's name.", source.name, number)
        runs.setdefault(name, RunRow(name, row.values, row.run_names[1:]))
        earlier = places.setdefault(feature, {}).setdefault(name, position)
        if columns[level][earlier] != columns[level][position]:
            message = (
                f"Row {indexes[earlier] + 1:,} has another level for the same feature and run. "
                "Keep the column that tells them apart as a comment."
            )
            raise UnreadableInput(message, source.name, number)
    given = [
        (source.keys[at], source.meanings[at], [key[n] for key in places]) for n, at in enumerate(described)
    ]
    for at in source.ranked(m.TIME):
        times = [_median([columns[at][row] for row in own.values()], decimal) for own in places.values()]
        given.append((source.keys[at], m.TIME, times))
    lines = [
        joined([columns[level][own[name]] if name in own else "" for name in runs]) for own in places.values()
    ]
    return (
        list(runs.values()),
        feature_columns(given, decimal),
        len(lines),
        lambda: _plain(iter(lines), decimal),
    )


def _median(texts: list[str], decimal: str | None) -> str:
    numbers = sorted((number, text) for text in texts if (number := parse_number(text, decimal)) is not None)
    return numbers[(len(numbers) - 1) // 2][1] if numbers else ""
