"""Proposes what each table is, from its headings and from the names that it shares with other files."""

import hashlib
from collections.abc import Collection, Sequence
from itertools import islice

from validators.study.importing import meanings as m
from validators.study.importing.choices import COLUMN, USE, Choices, choice_name
from validators.study.importing.columns import propose_meanings, run_key
from validators.study.importing.layouts import feature_meaning, run_meaning, squash
from validators.study.importing.names import has_raw_extension
from validators.study.importing.source_table import SourceTable
from validators.study.importing.summary import Question, Summary

_KEY_COLUMNS = 12
_TELLING_OF_FEATURES = (m.MZ, m.TIME, m.FORMULA, m.IDENTIFIER, m.SHIFT, "smiles", "inchi")
_TELLING_OF_RUNS = (m.RUN, m.SAMPLE_TYPE, m.ORDER, m.BATCH, m.ORGANISM, m.SOURCE)
_LEVEL_WORDS = ("area", "peakarea", "height", "intensity", "abundance", "value", "level", "concentration")


class _Clues:
    """What a table of unknown layout shows of itself."""

    def __init__(self, source: SourceTable) -> None:
        self.source, headings = source, source.headings
        self.of_features = list(map(feature_meaning, headings))
        self.of_runs = list(map(run_meaning, headings))
        is_known = [bool(a or b) for a, b in zip(self.of_features, self.of_runs, strict=True)]
        numbers = [at for at, known in enumerate(is_known) if at and source.is_numeric[at] and not known]
        self.numbers = len(numbers)
        self.heading_keys = {run_key(headings[at]) for at in numbers}
        self.heads_files = any(has_raw_extension(headings[at]) for at in numbers)
        naming = (
            at
            for at, is_numeric in enumerate(source.is_numeric)
            if not at or self.of_runs[at] in (m.RUN, m.SAMPLE) or (not is_numeric and any(source.samples[at]))
        )
        self.cells = list(source.columns(islice(naming, _KEY_COLUMNS)).values())
        self.cell_keys = [set(map(run_key, filter(None, cells))) for cells in self.cells]
        self.describes_features = any(each in _TELLING_OF_FEATURES for each in self.of_features) or any(
            ours in (m.ID, m.NAME) and not theirs and squash(text) not in ("id", "peak", "variable")
            for text, ours, theirs in zip(headings, self.of_features, self.of_runs, strict=True)
        )
        self.lists_files = any(all(map(has_raw_extension, cells[:20])) for cells in self.cells)
        self.is_wide = self.numbers >= max(2, 0.5 * len(headings))

    def has_cells_among(self, keys: Collection[str]) -> bool:
        return any(_overlap(own, keys) for own in self.cell_keys)

    @property
    def describes_runs(self) -> bool:
        is_named = any(
            ours == m.SAMPLE and not theirs
            for ours, theirs in zip(self.of_runs, self.of_features, strict=True)
        )
        return self.lists_files or is_named or any(meaning in _TELLING_OF_RUNS for meaning in self.of_runs)

    @property
    def is_long(self) -> bool:
        has_level = any(squash(text) in _LEVEL_WORDS for text in self.source.headings)
        repeats = sum(
            1 < len(keys) <= len(cells) / 2 for keys, cells in zip(self.cell_keys, self.cells, strict=True)
        )
        return has_level and repeats >= 2 and self.describes_features and self.describes_runs


def _overlap(some: set[str], others: Collection[str]) -> bool:
    shared = len(some.intersection(others))
    return shared > 0 and shared >= 0.4 * min(len(some), len(others))


def settle_tables(
    sources: Sequence[SourceTable], known: set[str], choices: Choices, summary: Summary
) -> None:
    """Give each its use and its columns their meanings. `known` has the `run_key` of each run so far."""
    runs, doubtful = set(known), set()
    for source in (source for source in sources if source.layout.name):
        source.use = source.layout.use
        propose_meanings(source)
        if source.use == m.RUNS_IN_COLUMNS and not source.having(m.LEVEL):
            source.use = m.FEATURES
        runs |= _runs_of(source)
    unknown = [_Clues(source) for source in sources if not source.layout.name]
    described = [_keys_of(source, m.ID, m.NAME) for source in sources if source.use == m.FEATURES]
    # The table with the most numbers is the likeliest to hold the levels, and explains the others.
    for clues in sorted(unknown, key=lambda one: -one.numbers * len(one.source.indexes)):
        source, others = clues.source, [other for other in unknown if other is not clues]
        use = _use_of(clues, others, sources, runs, described)
        if use is None:
            doubtful.add(source.name)
        source.use = use or m.RUNS_IN_COLUMNS
        listed = (keys for other in others for keys in other.cell_keys if source.use == m.RUNS_IN_COLUMNS)
        propose_meanings(source, runs.union(*listed))
        runs |= _runs_of(source) if source.use in m.WITH_LEVELS else set()
    for source in sources:
        _apply_choices(source, runs, choices)
        if source.name in doubtful:
            text = f"Are the runs of {source.name} its columns or its rows? No other file tells."
            options = {use: m.USES[use] for use in (m.RUNS_IN_COLUMNS, m.RUNS_IN_ROWS)}
            chosen = choices.get(USE, source.name, m.USES)
            if chosen in (None, *options):
                summary.ask(Question(choice_name(USE, source.name), text, options, chosen))


def _use_of(
    clues: _Clues,
    others: list[_Clues],
    sources: Sequence[SourceTable],
    runs: set[str],
    described: list[set[str]],
) -> str | None:
    """None for a matrix that could be either way round."""
    with_levels = [source for source in sources if source.use in m.WITH_LEVELS]
    measured = {key for source in with_levels for key in _runs_of(source)}
    lists_runs = clues.has_cells_among(runs)
    if clues.is_long:
        return m.LONG
    if clues.heads_files or _overlap(clues.heading_keys, runs):
        return m.RUNS_IN_COLUMNS
    if not lists_runs and any(clues.has_cells_among(_features_of(source)) for source in with_levels):
        return m.RUNS_IN_COLUMNS if clues.is_wide and clues.describes_features else m.FEATURES
    if clues.describes_features and not (lists_runs or clues.lists_files):
        return m.RUNS_IN_COLUMNS if clues.is_wide or (clues.numbers and m.MZ in clues.of_features) else m.SKIP
    # A sample sheet may hold many numbers too, such as clinical ones.
    is_second = clues.has_cells_among(measured) and not any(s.use == m.RUNS_IN_ROWS for s in with_levels)
    if not clues.is_wide or is_second:
        return m.SAMPLES if lists_runs or clues.describes_runs else m.SKIP
    of_features = [
        keys for other in others if other.describes_features for keys in other.cell_keys
    ] + described
    of_runs = [keys for other in others if not other.describes_features for keys in other.cell_keys]
    if any(_overlap(clues.heading_keys, keys) for keys in of_runs) or any(
        map(clues.has_cells_among, of_features)
    ):
        return m.RUNS_IN_COLUMNS
    if clues.source.label_rows and not any(
        feature_meaning(row[0]) in (m.MZ, m.TIME) for row in clues.source.label_rows
    ):
        return m.RUNS_IN_COLUMNS
    is_turned = any(_overlap(clues.heading_keys, keys) for keys in of_features) or any(
        map(clues.has_cells_among, of_runs)
    )
    if lists_runs or clues.describes_runs or is_turned or clues.source.label_rows:
        return m.RUNS_IN_ROWS
    return m.SKIP if with_levels else None


def _keys_of(source: SourceTable, *meanings: str) -> set[str]:
    return {
        run_key(text) for cells in source.columns(source.having(*meanings)).values() for text in cells if text
    }


def _level_headings(source: SourceTable) -> set[str]:
    return {run_key(source.runs.get(at, source.headings[at])) for at in source.having(m.LEVEL)}


def _runs_of(source: SourceTable) -> set[str]:
    return _level_headings(source) if source.use == m.RUNS_IN_COLUMNS else _keys_of(source, m.RUN, m.SAMPLE)


def _features_of(source: SourceTable) -> set[str]:
    return _level_headings(source) if source.use == m.RUNS_IN_ROWS else _keys_of(source, m.ID, m.NAME)


def _apply_choices(source: SourceTable, runs: set[str], choices: Choices) -> None:
    choices.set_shape(source.name, _shape(source))
    use = choices.get(USE, source.name, m.USES) or source.use
    if use != source.use:
        source.use = use
        propose_meanings(source, runs)
    for at, key in enumerate(source.keys if source.meanings else ()):
        if meaning := choices.get(COLUMN, source.name, m.MEANINGS[use], key):
            source.meanings[at] = meaning
            source.chosen.add(at)


def _shape(source: SourceTable) -> str:
    """Equal for two tables that differ only in their runs, or in their features where those are columns."""
    meanings = source.meanings or [m.COMMENT] * len(source.headings)
    fixed = [
        squash(h)
        for h, meaning in zip(source.headings, meanings, strict=True)
        if meaning not in (m.LEVEL, m.IGNORE)
    ]
    return hashlib.sha256("\t".join([source.layout.name, source.use, *sorted(fixed)]).encode()).hexdigest()
