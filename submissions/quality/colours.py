"""Sorts a table's assays into the groups of any column, each with a colour."""

from collections import Counter
from typing import Any

from validators.quality.model import CONTROL
from validators.study.run_roles import SAMPLE
from validators.tables.values import parse_number

SERIES = 8
SAMPLE_TYPE, BATCH, ORDER = "Sample type", "Batch", "Injection order"
_RANGES = 4
_OTHER, _NONE = "other", "not given"


class Colours:
    def __init__(self, assays: list[dict[str, Any]], asked: str) -> None:
        cells = list(map(_cells, assays))
        factors = dict.fromkeys(name for assay in assays for name in assay["factors"])
        names = dict.fromkeys([*factors, *(name for own in cells for name in own)])
        columns = {name: [own.get(name, "") for own in cells] for name in names}
        self.choices = [name for name, texts in columns.items() if len(set(texts)) > 1 or name == SAMPLE_TYPE]
        self.column = asked if asked in self.choices else self.choices[0]
        texts = columns[self.column]
        if self.column in factors:
            # QCs and blanks are in no group of a factor, whatever their cells say.
            texts = [
                t if a["sample_type"] == SAMPLE else a["sample_type"]
                for t, a in zip(texts, assays, strict=True)
            ]
        self.groups = _few([text or _NONE for text in _in_ranges(texts)])
        ordered = sorted(
            set(self.groups), key=lambda name: (name in (_OTHER, _NONE, CONTROL), _first_number(name), name)
        )
        self.legend = {name: series for series, name in enumerate(ordered, 1)}

    def series(self, at: int) -> int:
        return self.legend[self.groups[at]]


def _cells(assay: dict[str, Any]) -> dict[str, str]:
    order = assay["injection_order"]
    own = {
        SAMPLE_TYPE: assay["sample_type"],
        BATCH: assay["batch"],
        ORDER: "" if order is None else f"{order:g}",
    }
    return {**own, **assay["traits"], **assay["factors"]}


def _first_number(text: str) -> float:
    return parse_number(text.partition(" ")[0]) or 0


def _in_ranges(texts: list[str]) -> list[str]:
    numbers = {text: number for text in set(texts) if (number := parse_number(text)) is not None}
    if len(numbers) <= SERIES:
        return texts
    ordered, ranges = sorted(numbers, key=numbers.__getitem__), dict[str, str]()
    for part in range(_RANGES):
        own = ordered[part * len(ordered) // _RANGES : (part + 1) * len(ordered) // _RANGES]
        ranges |= dict.fromkeys(own, f"{own[0]} to {own[-1]}")
    return [ranges.get(text, text) for text in texts]


def _few(texts: list[str]) -> list[str]:
    counts = Counter(texts)
    kept = counts if len(counts) <= SERIES else dict(counts.most_common(SERIES - 1))
    return [text if text in kept else _OTHER for text in texts]
