"""Findings, and the report that the command line, the API and the pages all show."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Self

from validators.rules import Rule, Severity

# Capped per rule, so that one noisy column cannot hide other mistakes. The rest are still counted.
KEPT_PER_RULE = 1000
LONGEST_VALUE = 500
LONGEST_TEXT = 2000


class Place(NamedTuple):
    """Where a finding is. Rows and column numbers count from 1, as a spreadsheet shows them."""

    file: str | None = None
    sheet: str | None = None
    row: int | None = None
    column: str | None = None
    column_number: int | None = None


NOWHERE = Place()


@dataclass(frozen=True, slots=True)
class Finding:
    rule: str
    severity: Severity
    file: str | None
    sheet: str | None
    row: int | None
    column: str | None
    value: str | None
    message: str
    hint: str
    column_number: int | None = None
    """Tells repeated headings apart."""
    fix: str | None = None
    """The whole new text of the cell, where there is one certain fix."""
    waived: bool = False

    def to_json(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in self.__slots__} | {"severity": self.severity.value}

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> Self:
        return cls(**{**data, "severity": Severity(data["severity"])})


class Group(NamedTuple):
    """The findings of one rule. `total` includes those past the cap."""

    rule: str
    severity: Severity
    total: int
    findings: list[Finding]


@dataclass(slots=True)
class Report:
    kind: str
    counts: dict[str, int]
    summary: dict[str, int]
    findings: list[Finding]
    omitted: dict[str, int] = field(default_factory=dict)
    """For each rule, how many findings were counted but not listed."""

    @property
    def valid(self) -> bool:
        return not self.counts[Severity.ERROR]

    def groups(self) -> list[Group]:
        """One group for each rule, the gravest first. Waived findings form a group of their own."""
        grouped: dict[tuple[Severity, str, bool], list[Finding]] = {}
        for finding in self.findings:
            grouped.setdefault((finding.severity, finding.rule, finding.waived), []).append(finding)
        groups = [
            Group(rule, severity, len(found) + (0 if waived else self.omitted.get(rule, 0)), found)
            for (severity, rule, waived), found in grouped.items()
        ]
        return sorted(groups, key=lambda group: group.severity.rank)

    def to_json(self) -> dict[str, Any]:
        return {
            "kind": self.kind,
            "valid": self.valid,
            "counts": self.counts,
            "summary": self.summary,
            "findings": [finding.to_json() for finding in self.findings],
            "omitted": self.omitted,
        }

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> Self:
        findings = [Finding.from_json(finding) for finding in data["findings"]]
        return cls(data["kind"], data["counts"], data["summary"], findings, data.get("omitted", {}))


class Findings:
    """Collects the findings of one check.

    `waivers` holds pairs of rule id and value. An error that matches one becomes a waived warning.
    """

    def __init__(self, waivers: Collection[tuple[str, str]] = ()) -> None:
        self._waivers = frozenset(waivers)
        self._kept: list[Finding] = []
        self._seen: Counter[tuple[str, bool]] = Counter()
        self._counts = dict.fromkeys(Severity, 0)
        self._explained: set[Place] = set()

    def add(
        self,
        rule: Rule,
        message: str,
        at: Place = NOWHERE,
        *,
        value: str | None = None,
        hint: str | None = None,
        fix: str | None = None,
    ) -> None:
        """Record a finding. Without a `hint` of its own, it takes the rule's."""
        if self._explained and at.column_number and self.is_explained(at):
            return
        if value is not None:
            value = _shortened(value, LONGEST_VALUE)
        waived = rule.severity is Severity.ERROR and (rule.id, value or "") in self._waivers
        severity = Severity.WARNING if waived else rule.severity
        self._counts[severity] += 1
        self._seen[rule.id, waived] += 1
        if self._seen[rule.id, waived] > KEPT_PER_RULE:
            return
        self._kept.append(
            Finding(
                rule=rule.id,
                severity=severity,
                file=at.file,
                sheet=at.sheet,
                row=at.row,
                column=at.column and _shortened(at.column, LONGEST_VALUE),
                value=value,
                message=_shortened(message, LONGEST_TEXT),
                hint=_shortened(hint or rule.hint, LONGEST_TEXT),
                column_number=at.column_number,
                fix=fix,
                waived=waived,
            )
        )

    def explain(self, at: Place) -> None:
        """Note that the cause of whatever is wrong here is reported. A cell then gets no further finding."""
        self._explained.add(at._replace(column=None))

    def is_explained(self, at: Place) -> bool:
        return at._replace(column=None) in self._explained

    def is_full(self, rule: Rule) -> bool:
        """Whether further findings of this rule are only counted, so that costly hints can be spared."""
        return self._seen[rule.id, False] >= KEPT_PER_RULE

    @property
    def errors(self) -> int:
        return self._counts[Severity.ERROR]

    def __iter__(self) -> Iterator[Finding]:
        return iter(self._kept)

    def report(self, kind: str, summary: Mapping[str, int]) -> Report:
        omitted = {
            rule: seen - KEPT_PER_RULE
            for (rule, waived), seen in self._seen.items()
            if seen > KEPT_PER_RULE and not waived
        }
        counts = {severity.value: count for severity, count in self._counts.items()}
        return Report(kind, counts, dict(summary), _in_reading_order(self._kept), omitted)


def _in_reading_order(findings: Iterable[Finding]) -> list[Finding]:
    return sorted(
        findings,
        key=lambda f: (f.severity.rank, f.file or "", f.sheet or "", f.row or 0, f.column_number or 0),
    )


def _shortened(text: str, longest: int) -> str:
    return text if len(text) <= longest else text[: longest - 1] + "…"
