"""The columns that describe features, as a MAF has them."""

import re
from collections.abc import Callable, Iterable, Mapping

from validators.chemistry.identifiers import claimed_database, parse_identifier
from validators.study.importing import meanings as m
from validators.study.importing.names import match_names
from validators.study.importing.numbers import is_missing, plain
from validators.study.importing.summary import Summary
from validators.study.vocabularies import NEGATIVE, POSITIVE

Columns = dict[str, list[str]]

_NO_NAME = frozenset({"unknown", "unidentified", "no match", "no result", "no results"})
# MetaboScape writes C30.0H54.0N1.0, and Compound Discoverer C6 H12 O6.
_COUNT_AS_FLOAT = re.compile(r"(?<=[A-Za-z])([0-9]+)\.0(?![0-9])")
_SIGN = re.compile(r"\][0-9]?([+-])[0-9]?$")
_IN_MINUTES = re.compile(r"(?<![a-z])min(?:ute)?s?\W*$", re.IGNORECASE)
_IN_SECONDS = re.compile(r"(?<![a-z])(?:s|secs?|seconds?)\W*$", re.IGNORECASE)
_NUMBERS = (m.MZ, m.TIME, "search_engine_score")


def comment_heading(heading: str) -> str:
    return "Comment[{}]".format(heading.replace("[", "(").replace("]", ")"))


def time_unit_in(heading: str) -> str:
    return m.MINUTES if _IN_MINUTES.search(heading) else m.SECONDS if _IN_SECONDS.search(heading) else ""


def feature_columns(given: Iterable[tuple[str, str, list[str]]], decimal: str | None) -> Columns:
    """Takes the heading, the meaning and the cells of each column. One without any value is left out."""
    columns: Columns = {}
    for heading, meaning, written in given:
        cells = _mapped(written, _tidier(heading, meaning, decimal))
        if not any(cells):
            continue
        earlier = columns.get(meaning)
        if meaning == m.IDENTIFIER and earlier:
            columns[meaning] = [";".join(filter(None, pair)) for pair in zip(earlier, cells, strict=True)]
        elif meaning in m.OF_FEATURE and not earlier:
            columns[meaning] = cells
        else:
            name = comment_heading(heading)
            while name in columns:
                name = f"{name[:-1]} again]"
            columns[name] = cells
            # Times may have another unit in each column.
            if earlier and meaning not in (m.TIME, m.ID):
                columns[meaning] = [first or second for first, second in zip(earlier, cells, strict=True)]
    return columns


def _mapped(cells: list[str], change: Callable[[str], str]) -> list[str]:
    changed = {text: change(text) for text in set(cells)}
    return list(map(changed.__getitem__, cells))


def _tidier(heading: str, meaning: str, decimal: str | None) -> Callable[[str], str]:
    database = claimed_database(heading)

    def tidy(text: str) -> str:
        # Sodium is a metabolite, and a formula.
        if is_missing(text) and text != "Na":
            return ""
        if meaning in _NUMBERS or (decimal == "," and meaning in (m.COMMENT, m.SHIFT) and "," in text):
            return plain(text, decimal)
        if meaning == m.NAME:
            return "" if text.lower() in _NO_NAME else text
        if meaning == m.FORMULA:
            return _COUNT_AS_FLOAT.sub(lambda count: count[1] * (count[1] != "1"), text).replace(" ", "")
        if meaning == m.ADDUCT:
            return text.removeprefix("ION=")
        if meaning == m.IDENTIFIER and database:
            return str(parse_identifier(text.removesuffix(".0"), database) or text)
        return text

    return tidy


def polarity_of_adducts(columns: Mapping[str, list[str]]) -> str:
    signs = {found[1] for text in set(columns.get(m.ADDUCT, ())) if (found := _SIGN.search(text))}
    return {"+": POSITIVE, "-": NEGATIVE}.get("".join(signs), "")


def join_features(own: Columns, other: Columns, source: str, summary: Summary) -> Columns:
    """Add what a second table says of the features, by their ids or their names."""
    pairs = [(a, b) for a in (m.ID, m.NAME) for b in (m.ID, m.NAME) if a in own and b in other]
    if not pairs:
        summary.note(f"{source} was not used: it has no column of ids or names in common with the levels.")
        return own
    here, there = max(pairs, key=lambda pair: len(set(own[pair[0]]) & set(other[pair[1]])))
    names, theirs = own[here], other[there]
    if names == theirs:
        places = dict(enumerate(range(len(names))))
    else:
        distinct = list(dict.fromkeys(names))
        found = match_names(distinct, [[name] for name in theirs], suggest=False)
        sure = {distinct[at]: place for at, place in found.sure.items()}
        places = {at: sure[name] for at, name in enumerate(names) if name in sure}
        doubled = [distinct[at] for at in found.unsure]
        summary.leave(f"Features that fit several rows of {source}, and so got none", doubled)
        lacking = set(distinct) - sure.keys() - set(doubled)
        summary.leave(f"Features without a row in {source}", [name for name in distinct if name in lacking])
        used = {*places.values(), *(place for some in found.unsure.values() for place in some)}
        summary.leave(
            f"Rows of {source} without levels", [n for at, n in enumerate(theirs) if at not in used]
        )
    joined = dict(own)
    if here != there and there not in own:
        # The second table tells what the headings of the first are.
        joined[there] = joined.pop(here)
    for heading, cells in other.items():
        moved = [cells[places[at]] if at in places else "" for at in range(len(names))]
        mine = joined.get(heading)
        if mine and heading == there:
            joined[heading] = [theirs or ours for theirs, ours in zip(moved, mine, strict=True)]
        elif mine and mine != moved:
            joined[comment_heading(f"{heading} in {source}")] = moved
        else:
            joined[heading] = moved
    return joined
