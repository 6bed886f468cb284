"""The fixes that the rules suggest, cell by cell."""

from typing import Any

from submissions.core.models import Version
from submissions.core.services.reports import latest_report
from submissions.files.deposits import deposit_of
from submissions.files.models import StoredTable
from validators.report import NOWHERE, Findings, Place
from validators.rules import Rule

Fixes = dict[Place, str]


def listed_fixes(version: Version, rule: str) -> Fixes:
    report = latest_report(version)
    return {
        Place(found.file, found.sheet, found.row, None, found.column_number): found.fix
        for found in (report.findings if report else ())
        if found.rule == rule and found.fix is not None
    }


def all_fixes(version: Version, rule: str) -> Fixes:
    """A report lists only the first findings of a rule. To get the others, the rules run again."""
    report, collector = latest_report(version), _Collector(rule)
    if report and rule in report.omitted:
        version.kind.engine.check(deposit_of(version), collector)
    return collector.fixes | listed_fixes(version, rule)


def cells_in(stored: StoredTable, fixes: Fixes) -> list[tuple[int, int, str]]:
    return [
        (at.row, at.column_number, text)
        for at, text in fixes.items()
        if (at.file, at.sheet or "") == (stored.path, stored.sheet) and at.row and at.column_number
    ]


class _Collector(Findings):
    def __init__(self, rule: str) -> None:
        super().__init__()
        self.rule = rule
        self.fixes: Fixes = {}

    def add(self, rule: Rule, message: str, at: Place = NOWHERE, **details: Any) -> None:
        super().add(rule, message, at, **details)
        if rule.id == self.rule and (fix := details.get("fix")) is not None:
            self.fixes[Place(at.file, at.sheet, at.row, None, at.column_number)] = fix

    def is_full(self, rule: Rule) -> bool:
        return rule.id != self.rule
