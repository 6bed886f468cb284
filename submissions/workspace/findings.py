"""A report as its page shows it: one item for each rule, and one line for each mistake."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import groupby

from submissions.core.models import Version, Waiver
from validators.report import Finding, Report
from validators.rules import Rule, Severity, catalogue

RUNS_NAMED = 4


@dataclass(frozen=True)
class Line:
    """Findings that differ in nothing but their row."""

    finding: Finding
    rows: list[int]
    waiver: Waiver | None
    in_table: bool
    in_tree: bool
    """Whether its table and its file are there to link to."""

    @property
    def place_text(self) -> str:
        return ", ".join(filter(None, [name_rows(self.rows).capitalize(), self.finding.column]))


@dataclass(frozen=True)
class Item:
    rule: Rule
    severity: Severity
    waived: bool
    total: int
    unlisted: int
    fixes: int
    lines: list[Line]


def report_items(version: Version, report: Report) -> list[Item]:
    rules = catalogue()
    waivers = {(waiver.rule, waiver.value): waiver for waiver in version.waivers.all()}
    tables = set(version.tables.values_list("path", "sheet"))
    named = {finding.file for finding in report.findings}
    files = set(version.files.filter(path__in=named).values_list("path", flat=True))

    def line(alike: list[Finding]) -> Line:
        first, rows = alike[0], [finding.row for finding in alike if finding.row]
        waiver = waivers.get((first.rule, first.value or ""))
        return Line(first, rows, waiver, (first.file, first.sheet or "") in tables, first.file in files)

    items = []
    for group in report.groups():
        first = group.findings[0]
        # A report can be older than the catalogue.
        rule = rules.get(group.rule) or Rule(group.rule, group.severity, group.rule, "", first.hint)
        lines = [line(alike) for alike in _alike(group.findings)]
        fixes = sum(finding.fix is not None for finding in group.findings)
        unlisted = group.total - len(group.findings)
        items.append(Item(rule, group.severity, first.waived, group.total, unlisted, fixes, lines))
    return items


def _alike(findings: Iterable[Finding]) -> Iterable[list[Finding]]:
    found: dict[tuple[object, ...], list[Finding]] = {}
    for f in findings:
        all_but_row = (f.file, f.sheet, f.column, f.column_number, f.value, f.message, f.hint)
        found.setdefault(all_but_row, []).append(f)
    return found.values()


def name_rows(rows: Iterable[int]) -> str:
    """Such as "rows 2–40, 43 and 45"."""
    numbers = sorted(set(rows))
    if len(numbers) < 2:
        return f"row {numbers[0]}" if numbers else ""
    runs = [[row for _, row in run] for _, run in groupby(enumerate(numbers), lambda at: at[1] - at[0])]
    names = [f"{run[0]}–{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs[:RUNS_NAMED]]
    if rest := sum(map(len, runs[RUNS_NAMED:])):
        names.append(f"{rest:,} more")
    return "rows " + " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))
