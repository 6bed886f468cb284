"""Proposes what each column of a table means, once it is known what the table is."""

import re
from collections.abc import Collection
from itertools import groupby

from validators.study.importing import meanings as m
from validators.study.importing.layouts import attribute_name, feature_meaning, run_meaning, squash
from validators.study.importing.names import has_raw_extension, mangled, run_name
from validators.study.importing.numbers import is_missing
from validators.study.importing.source_table import SourceTable, cell

# As FT001, M205T2791, RPOS-001.1 or 3.36_987.0204n.
_CODE = re.compile(r"[A-Za-z_]{0,8}[-_. ]?[0-9][0-9._/@A-Za-z-]*")
_ROW_NAMES = ("", "x", "unnamed0")
_MOST_GROUPS = 12


def run_key(name: str) -> str:
    return mangled(run_name(name))


def look_like_codes(texts: Collection[str]) -> bool:
    codes = sum(bool(_CODE.fullmatch(text)) and not re.search("[a-z]{5}", text[3:]) for text in texts)
    return codes >= 0.8 * len(texts)


def propose_meanings(source: SourceTable, runs: Collection[str] = ()) -> None:
    """`runs` are the `run_key`s of the runs that other files name."""
    source.runs, source.level_unit = {}, ""
    if source.use in (m.RUNS_IN_COLUMNS, m.FEATURES):
        source.meanings = _of_features(source, runs)
    elif source.use == m.LONG:
        source.meanings = _of_levels(source)
    elif source.use in (m.RUNS_IN_ROWS, m.SAMPLES):
        source.meanings = _of_runs(source, runs)
    else:
        source.meanings = []


def _of_features(source: SourceTable, runs: Collection[str]) -> list[str]:
    layout, headings = source.layout, source.headings
    own = [layout.headings.meaning(heading) for heading in headings]
    known = [meaning or feature_meaning(heading) for meaning, heading in zip(own, headings, strict=True)]
    first = [text for text in source.samples[0] if text]
    if known[0] is None and (squash(headings[0]) in _ROW_NAMES or not (layout.name or source.is_numeric[0])):
        is_numbered = squash(headings[0]) in _ROW_NAMES and m.ID in known and all(map(str.isdecimal, first))
        known[0] = m.COMMENT if is_numbered else m.ID if look_like_codes(first) or m.NAME in known else m.NAME
    levels = _level_columns(source, own, known, runs) if source.use == m.RUNS_IN_COLUMNS else {}
    allowed = m.MEANINGS[source.use]
    chosen = (levels.get(at) or meaning for at, meaning in enumerate(known))
    return [meaning if meaning and meaning in allowed else m.COMMENT for meaning in chosen]


def _level_columns(
    source: SourceTable, own: list[str | None], known: list[str | None], runs: Collection[str]
) -> dict[int, str]:
    """The columns that hold levels, and those that hold other figures of the runs."""
    layout, headings = source.layout, source.headings
    source.runs, source.level_unit = layout.named_levels(headings)
    if source.runs:
        return dict.fromkeys(source.runs, m.LEVEL)
    if blocks := _blocks(source, own):
        return blocks
    squashed = list(map(squash, headings))
    start = next(
        (squashed.index(squash(text)) + 1 for text in layout.levels_after if squash(text) in squashed), 0
    )
    counts, found = _count_columns(source, squashed), {}
    for at in range(start, len(headings)):
        is_run = run_key(headings[at]) in runs or has_raw_extension(headings[at])
        may_be_levels = source.is_numeric[at] or all(map(is_missing, source.samples[at]))
        is_labelled = bool(layout.summaries) and any(cell(row, at) for row in source.above[1:])
        is_open = known[at] is None or (is_run and known[at] == m.COMMENT) or (is_labelled and not own[at])
        if any(cell(row, at) in layout.summaries for row in source.above):
            found[at] = m.IGNORE
        elif is_open and may_be_levels and headings[at] and at not in counts:
            found[at] = m.LEVEL
    if start:
        return found
    # Of an unknown table's columns of numbers, those that stand apart from the others describe the features.
    stretches = [
        [at for _, at in group] for _, group in groupby(enumerate(found), lambda pair: pair[1] - pair[0])
    ]
    longest = max(stretches, key=len, default=[])
    last_text = max((at for at in range(len(headings)) if known[at] in m.OF_FEATURE), default=0)
    return {
        at: meaning
        for at, meaning in found.items()
        if at in longest
        or run_key(headings[at]) in runs
        or has_raw_extension(headings[at])
        or (at > last_text and source.is_numeric[at])
    }


def _count_columns(source: SourceTable, squashed: list[str]) -> set[int]:
    """XCMS counts the runs of each class in which it found a peak. No count is above that of all peaks."""
    if not source.layout.counts_after or squash(source.layout.counts_after) not in squashed:
        return set()
    total, counts = squashed.index(squash(source.layout.counts_after)), set()
    for at in range(total + 1, len(squashed)):
        pairs = zip(source.samples[at], source.samples[total], strict=True)
        if has_raw_extension(source.headings[at]) or not all(_is_count(*pair) for pair in pairs):
            break
        counts.add(at)
    return counts


def _is_count(text: str, most: str) -> bool:
    return text.isdecimal() and most.isdecimal() and (len(text), text) <= (len(most), most)


def _blocks(source: SourceTable, own: list[str | None]) -> dict[int, str]:
    """Progenesis gives each run's levels twice, under a label above the first column of each block."""
    labels = {squash(text): unit for text, unit in source.layout.levels_under.items()}
    row = next((row for row in source.above if any(squash(text) in labels for text in row)), [])
    blocks: dict[str, list[int]] = {}
    for start in (at for at, text in enumerate(row) if squash(text) in labels):
        for at in range(start, len(source.headings)):
            is_tag = any(squash(cell(above, at)) == "tags" for above in source.above)
            if is_tag or own[at] or (at > start and cell(row, at)):
                break
            blocks.setdefault(squash(row[start]), []).append(at)
    best = next((label for label in labels if label in blocks), "")
    source.level_unit = labels.get(best, "")
    return {at: m.LEVEL if label == best else m.IGNORE for label, block in blocks.items() for at in block}


def _of_levels(source: SourceTable) -> list[str]:
    headings, layout = source.headings, source.layout
    named, source.level_unit = layout.named_levels(headings)
    meanings = [layout.headings.meaning(h) or _of_either(h) or m.IGNORE for h in headings]
    spare = [at for at, meaning in enumerate(meanings) if meaning == m.IGNORE and source.is_numeric[at]]
    for at in list(named)[:1] or spare[-1:]:
        meanings[at] = m.LEVEL
    if m.RUN not in meanings and m.SAMPLE in meanings:
        meanings[meanings.index(m.SAMPLE)] = m.RUN
    return meanings


def _of_either(heading: str) -> str | None:
    of_feature, of_run = feature_meaning(heading), run_meaning(heading)
    if of_run == m.FACTOR or of_feature not in m.OF_FEATURE:
        return of_run if of_run in m.OF_RUN else None
    return of_feature


def _of_runs(source: SourceTable, runs: Collection[str]) -> list[str]:
    headings = source.headings
    known = [source.layout.headings.meaning(h) or run_meaning(h) for h in headings]
    meanings = [meaning if meaning in m.MEANINGS[source.use] else None for meaning in known]
    for at in range(len(headings)) if source.use == m.RUNS_IN_ROWS else ():
        is_gap = at and all(map(is_missing, source.samples[at]))
        if at and headings[at] and (source.is_numeric[at] or is_gap) and not meanings[at]:
            meanings[at] = m.LEVEL
    columns = source.columns(at for at, meaning in enumerate(meanings) if meaning != m.LEVEL)
    _mark_runs(source, meanings, columns, runs)
    for at, cells in columns.items():
        if meanings[at] is None:
            is_group = attribute_name(headings[at]) != headings[at] and _is_grouping(cells)
            meanings[at] = m.FACTOR if is_group else m.CHARACTERISTIC if headings[at] else m.COMMENT
        elif meanings[at] == m.FACTOR and len(set(cells) - {""}) < 2:
            meanings[at] = m.CHARACTERISTIC
    _settle_samples(meanings, columns)
    if m.FACTOR not in meanings:
        unknown = (at for at in columns if known[at] is None and meanings[at] == m.CHARACTERISTIC)
        for at in [at for at in unknown if _is_grouping(columns[at])][:1]:
            meanings[at] = m.FACTOR
    return [meaning or m.COMMENT for meaning in meanings]


def _mark_runs(
    source: SourceTable, meanings: list[str | None], columns: dict[int, list[str]], runs: Collection[str]
) -> None:
    """The columns that name runs are told by their cells, whatever their headings."""
    hits = {at: len({run_key(text) for text in cells if text} & set(runs)) for at, cells in columns.items()}
    best = max(hits, key=lambda at: (hits[at], meanings[at] == m.RUN, meanings[at] == m.SAMPLE), default=None)
    for at, cells in columns.items():
        given = [text for text in cells if text]
        if meanings[at] is None and given and all(map(has_raw_extension, given)):
            meanings[at] = m.RUN
    if best is not None and hits[best] and (meanings[best] != m.SAMPLE or m.RUN not in meanings):
        is_told = any(meanings[at] in (m.RUN, m.SAMPLE) and 2 * hits[at] > hits[best] for at in columns)
        if meanings[best] in (None, m.SAMPLE, m.COMMENT, m.SOURCE) or not is_told:
            meanings[best] = m.RUN
    if m.RUN not in meanings:
        meanings[meanings.index(m.SAMPLE) if m.SAMPLE in meanings else 0] = m.RUN


def _settle_samples(meanings: list[str | None], columns: dict[int, list[str]]) -> None:
    """A column names samples only if rows of the same name describe their sample alike."""
    traits = [
        columns[at] for at in columns if meanings[at] in (m.CHARACTERISTIC, m.ORGANISM, m.SOURCE, m.FACTOR)
    ]
    is_settled = False
    for at in (at for at in columns if meanings[at] == m.SAMPLE):
        named = [row for row in zip(columns[at], *traits, strict=True) if row[0]]
        names = {row[0] for row in named}
        if is_settled or len(set(named)) > len(names) or len(names) == 1 < len(named):
            meanings[at] = m.COMMENT
        else:
            is_settled = True


def _is_grouping(cells: list[str]) -> bool:
    given = [text for text in cells if text]
    return 1 < len(set(given)) <= min(_MOST_GROUPS, len(given) // 2)
