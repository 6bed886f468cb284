"""The catalogue of rules. Each package declares its own in a module named `rules`."""

from dataclasses import dataclass
from enum import StrEnum
from importlib import import_module
from pathlib import Path


class Severity(StrEnum):
    ERROR = "error"
    WARNING = "warning"
    INFO = "info"

    @property
    def rank(self) -> int:
        """Sort key: the gravest comes first."""
        return list(Severity).index(self)


@dataclass(frozen=True, slots=True)
class Rule:
    """One kind of mistake. The id is `area.problem` and never changes its meaning."""

    id: str
    severity: Severity
    title: str
    reason: str
    hint: str


_declared: dict[str, Rule] = {}


def _declare(rule: Rule) -> Rule:
    if _declared.setdefault(rule.id, rule) != rule:
        raise ValueError(f"The rule {rule.id} is declared twice.")
    return rule


def error(id: str, title: str, *, reason: str, hint: str) -> Rule:
    """Declare a rule whose breach means that the data cannot be understood or reused as they are."""
    return _declare(Rule(id, Severity.ERROR, title, reason, hint))


def warning(id: str, title: str, *, reason: str, hint: str) -> Rule:
    """Declare a rule for what is doubtful, but may be right."""
    return _declare(Rule(id, Severity.WARNING, title, reason, hint))


def info(id: str, title: str, *, reason: str, hint: str) -> Rule:
    """Declare a rule that only says how something was read, or gives advice."""
    return _declare(Rule(id, Severity.INFO, title, reason, hint))


def catalogue() -> dict[str, Rule]:
    """Every rule, by id, in the order of the ids."""
    root = Path(__file__).parent
    for module in root.glob("*/**/rules.py"):
        import_module(".".join(module.relative_to(root.parent).with_suffix("").parts))
    return dict(sorted(_declared.items()))
