"""What the submitter says about each replicate, and the grouping that the file names suggest."""

import re
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass, field

_MARKED = re.compile(r"(.+?)(?:_?(?:tech_?rep|tech|inj|injection)|_(?:tr|rep|run|r))_?([0-9]+|[a-z])", re.I)
_LETTERED = re.compile(r"(.+)_([a-z])|(.*[0-9])([a-z])", re.I)
_NUMBERED = re.compile(r"(.*[0-9].*)_([0-9]{1,2})")


@dataclass(slots=True)
class Replicate:
    name: str
    """The stem of its two files."""
    sample: str = ""
    replicate: str = ""
    organism: str = ""
    taxonomy_id: str = ""
    tissue: str = ""
    treatment: str = ""
    extra: dict[str, str] = field(default_factory=dict)
    """The submitter's own columns."""
    proposed: bool = False
    """Nobody has confirmed its sample and replicate yet."""


def natural_order(name: str) -> list[tuple[int, str]]:
    """A sort key that puts `leaf_2` before `leaf_10`."""
    parts = re.split(r"([0-9]+)", name.casefold())
    return [(len(part.lstrip("0")), part.lstrip("0")) if i % 2 else (0, part) for i, part in enumerate(parts)]


def propose_grouping(names: Collection[str]) -> dict[str, tuple[str, str]]:
    """The biological sample and the technical replicate that each file's stem suggests.

    `leaf_01_a`, `leaf_01_2` and `leaf_rep2` are replicates if another file shares what stands before the
    last part. `leaf_1` and `leaf_2` stay two samples: a lone number mostly counts plants, and merging
    samples by mistake does more harm than leaving replicates apart.
    """
    parts = {name: _split(name) for name in names}
    shared = Counter(sample for sample, _ in parts.values())
    taken = Counter(parts.values())
    grouped = {name for name, part in parts.items() if shared[part[0]] > 1 and taken[part] == 1}
    # A sample that was run once is named like the others, where most were run more often.
    usual = 2 * len(grouped) > len(parts)
    return {
        name: part if name in grouped or (usual and shared[part[0]] == 1) else (name, "1")
        for name, part in parts.items()
    }


def _split(name: str) -> tuple[str, str]:
    for pattern in (_MARKED, _LETTERED, _NUMBERED):
        if found := pattern.fullmatch(name):
            sample, replicate = filter(None, found.groups())
            return sample, replicate
    return name, "1"
