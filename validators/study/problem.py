"""A finding that does not have its place yet."""

from collections.abc import Collection, Iterable
from itertools import islice
from typing import NamedTuple

from validators.report import Findings, Place
from validators.rules import Rule
from validators.suggest import closest, did_you_mean


class Problem(NamedTuple):
    """What is wrong with a text, wherever it stands."""

    rule: Rule
    message: str
    hint: str | None = None
    fix: str | None = None

    def report(self, findings: Findings, at: Place, value: str) -> None:
        findings.add(self.rule, self.message, at, value=value or None, hint=self.hint, fix=self.fix)


def misspelt(rule: Rule, message: str, text: str, choices: Collection[str]) -> Problem:
    """A problem that offers the closest choice, and as its fix only where no other comes near."""
    meant = closest(text, choices)
    if meant is None:
        return Problem(rule, message)
    runner_up = closest(text, [choice for choice in choices if choice != meant], cutoff=85)
    certain = runner_up is None and closest(text, [meant], cutoff=85) is not None
    return Problem(rule, message, did_you_mean(meant), meant if certain else None)


def listing(words: Iterable[str], most: int = 12) -> str:
    shown = list(islice(words, most + 1))
    return ", ".join(shown[:most]) + (", …" if len(shown) > most else "")
