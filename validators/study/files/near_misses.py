"""Guesses which file was meant by a name that fits none."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Collection
from typing import NamedTuple

from validators.study.files.names import base_name, normalised, safe_path, stem
from validators.suggest import closest

# Comparing every missing name with every spare file grows with their product, so it stops after this many.
_COMPARISONS = 300_000
_NUMBERS = re.compile(r"[1-9][0-9]*")


class Guess(NamedTuple):
    target: str
    certain: bool


def _loose_path(path: str) -> str:
    return safe_path(path).lower()


def _loose_name(path: str) -> str:
    return _loose_path(base_name(path))


def _loose_stem(path: str) -> str:
    return re.sub(r"[_-]|(?<![0-9])0+(?=[0-9])", "", _loose_path(stem(path)))


def guess_targets(
    missing: Collection[str], spare: Collection[str], named: Collection[str]
) -> dict[str, Guess]:
    """`spare` holds the targets that no cell names, which are the likely ones, and `named` the others."""
    guesses: dict[str, Guess] = {}
    paths = {name: normalised(name) for name in missing}
    left = dict.fromkeys(spare)
    for likeness in (_loose_path, _loose_name, _loose_stem):
        _match(paths, left, likeness, guesses)
    _match(paths, dict.fromkeys(named), _loose_path, guesses)
    by_name = {base_name(target): target for target in left}
    for name in list(paths)[: _COMPARISONS // len(by_name) if by_name else 0]:
        written = base_name(paths[name])
        if meant := closest(written, by_name.keys()):
            # S5 is as like S6 as a typing mistake is, but it is another sample.
            guesses[name] = Guess(by_name[meant], _NUMBERS.findall(written) == _NUMBERS.findall(meant))
    claims = Counter(guess.target for guess in guesses.values())
    return {
        name: Guess(target, certain and claims[target] == 1) for name, (target, certain) in guesses.items()
    }


def _match(
    paths: dict[str, str], targets: dict[str, None], likeness: Callable[[str], str], guesses: dict[str, Guess]
) -> None:
    """Move each name that is like a target from `paths` to `guesses`, and take that out of `targets`."""
    if not paths or not targets:
        return
    alike = defaultdict(list)
    for target in targets:
        alike[likeness(target)].append(target)
    for name, path in list(paths.items()):
        if found := alike.get(likeness(path)):
            guesses[name] = Guess(found[0], len(found) == 1)
            targets.pop(found[0], None)
            del paths[name]
