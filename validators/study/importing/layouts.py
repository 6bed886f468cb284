"""Reads `layouts.toml`, and looks headings up in it."""

import re
import tomllib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property, lru_cache
from importlib.resources import files
from typing import Any

from validators.study.importing import meanings as m

_NO_LETTER = re.compile(r"[\W_]+")
_GAP = r"[\W_]*+"
_ATTRIBUTE = re.compile(r"^attribute_", re.IGNORECASE)
_LONGEST_HEADING = 300


@lru_cache(maxsize=4096)
def squash(heading: str) -> str:
    """What is left of a heading after R or a person has changed its case and its punctuation."""
    return _NO_LETTER.sub("", heading[:_LONGEST_HEADING]).casefold()


def attribute_name(heading: str) -> str:
    return _ATTRIBUTE.sub("", heading)


def _expression(pattern: str) -> str:
    """Punctuation beside a wildcard must be there in some form: `* mass` does not fit `biomass`."""
    signs = {"*": ".*", "?": ".", "{run}": "(.+?)"}
    parts = re.findall(r"\{run\}|[*?]|[^\W_]+|(?:(?![*?{])[\W_])+", pattern)
    written = []
    for before, part, after in zip(["", *parts], parts, [*parts[1:], ""], strict=False):
        if part in signs or part.isalnum():
            written.append(signs.get(part) or re.escape(part))
        elif "{run}" in (before, after):
            written.append(r"[\W_]{1,2}" if after == "{run}" else r"[\W_]")
        else:
            written.append(r"[\W_]" if "*" in (before, after) and after and before else _GAP)
    return "".join(written)


class Headings:
    """The meaning of each heading. One that is spelt out counts before one with a wildcard."""

    def __init__(self, by_meaning: Mapping[str, Sequence[str]]) -> None:
        pairs = [(text, meaning) for meaning, texts in by_meaning.items() for text in texts]
        self._exact = {squash(text): meaning for text, meaning in reversed(pairs) if not _is_pattern(text)}
        self._spelt = {text.casefold(): meaning for text, meaning in reversed(pairs)}
        # What is left out, such as the columns of single runs, may hold any other heading.
        loose = sorted((pair for pair in pairs if _is_pattern(pair[0])), key=lambda pair: pair[1] != m.IGNORE)
        self._meanings = [meaning for _, meaning in loose]
        self._loose = "|".join(f"({_expression(text)})" for text, _ in loose) or "(?!)"

    def is_listed(self, heading: str) -> bool:
        return squash(heading) in self._exact

    def meaning(self, heading: str) -> str | None:
        # XCMS's rtmin is no RT (min).
        if exact := self._spelt.get(heading.casefold()) or self._exact.get(squash(heading)):
            return exact
        found = _compiled(self._loose).fullmatch(heading[:_LONGEST_HEADING])
        return self._meanings[found.lastindex - 1] if found and found.lastindex else None


def _is_pattern(text: str) -> bool:
    return "*" in text or "?" in text


@cache
def _compiled(expression: str) -> re.Pattern[str]:
    return re.compile(expression, re.IGNORECASE | re.DOTALL)


@dataclass(frozen=True)
class Layout:
    name: str = ""
    recognised_by: Sequence[Sequence[str]] = ()
    use: str = m.RUNS_IN_COLUMNS
    submission_type: str = ""
    time_unit: str = ""
    level_headings: Mapping[str, str] = field(default_factory=dict)
    levels_under: Mapping[str, str] = field(default_factory=dict)
    levels_after: Sequence[str] = ()
    counts_after: str = ""
    summaries: Sequence[str] = ()
    is_sequence: bool = False
    columns: Mapping[str, Sequence[str]] = field(default_factory=dict)

    def rank(self, heading: str) -> int:
        """Of two columns with one meaning, the one that is listed first counts."""
        listed = [squash(text) for texts in self.columns.values() for text in texts]
        return listed.index(squash(heading)) if squash(heading) in listed else len(listed)

    @cached_property
    def headings(self) -> Headings:
        return Headings(self.columns)

    def fits(self, row: Sequence[str], squashed: set[str]) -> bool:
        def has(text: str) -> bool:
            if not _is_pattern(text):
                return squash(text) in squashed
            return any(_compiled(_expression(text)).fullmatch(cell[:_LONGEST_HEADING]) for cell in row)

        return any(all(map(has, needed)) for needed in self.recognised_by)

    def named_levels(self, headings: Sequence[str]) -> tuple[dict[int, str], str]:
        """The run that each heading of levels names, by column, and what those levels are."""
        for pattern, unit in self.level_headings.items():
            found = map(_compiled(_expression(pattern)).fullmatch, (h[:_LONGEST_HEADING] for h in headings))
            runs = {index: match[match.lastindex or 0] for index, match in enumerate(found) if match}
            # Compound Discoverer's Area (Max.) is no run's.
            runs = {at: run for at, run in runs.items() if not self.headings.is_listed(headings[at])}
            if runs:
                return runs, unit
        return {}, ""


UNKNOWN = Layout()


@cache
def _described() -> dict[str, Any]:
    return tomllib.loads(files(__package__).joinpath("layouts.toml").read_text(encoding="utf-8"))


@cache
def all_layouts() -> list[Layout]:
    return [Layout(**each) for each in _described()["layout"]]


@cache
def _common(of: str) -> Headings:
    return Headings(_described()[of])


def feature_meaning(heading: str) -> str | None:
    return _common("feature").meaning(heading)


def run_meaning(heading: str) -> str | None:
    return _common("run").meaning(attribute_name(heading))


def find_layout(rows: Iterable[Sequence[str]]) -> tuple[Layout, int] | None:
    """The layout that one of these rows is the header of, and the index of that row."""
    for index, row in enumerate(rows):
        words = [cell for cell in row if cell and not cell[-1].isdigit()]
        squashed = set(map(squash, words))
        for layout in all_layouts() if len(words) > 1 else ():
            if layout.fits(words, squashed):
                return layout, index
    return None
