"""The report, for people and for spreadsheets."""

from collections.abc import Iterator

from portal.cli.terminal.text import COLOURS, counted, plain, styled, wrapped
from validators.report import Finding, Group, Report
from validators.rules import Rule, Severity, catalogue

SHOWN_PER_RULE = 5
TSV_COLUMNS = ("severity", "rule", "file", "sheet", "row", "column", "value", "message", "hint")


def report_lines(report: Report, *, everything: bool = False) -> Iterator[str]:
    """One block for each rule, the gravest first, and then the verdict."""
    yield from finding_lines(report, everything=everything)
    counts = ", ".join(
        counted(report.counts[severity], "note" if severity is Severity.INFO else severity.value)
        for severity in Severity
    )
    verdict = styled("Valid", "green", bold=True) if report.valid else styled("Not valid", "red", bold=True)
    yield f"{verdict}: {counts}"
    summary = [f"{name.replace('_', ' ')}: {count:,}" for name, count in report.summary.items()]
    yield from wrapped(", ".join([f"kind: {report.kind}", *summary]), 0, dim=True)


def finding_lines(report: Report, *, everything: bool) -> Iterator[str]:
    rules = catalogue() if report.findings else {}
    for group in report.groups():
        yield from _group_lines(group, rules[group.rule], everything)
        yield ""


def _group_lines(group: Group, rule: Rule, everything: bool) -> Iterator[str]:
    label = styled(group.severity.value, COLOURS[group.severity], bold=True)
    times = f" ({group.total:,} times)" if group.total > 1 else ""
    yield f"{label}: {styled(rule.title, bold=True)}{times}  {styled(rule.id, dim=True)}"
    shown = group.findings if everything else group.findings[:SHOWN_PER_RULE]
    shared_hint = len({finding.hint for finding in shown}) == 1
    for finding in shown:
        if place := _place(finding):
            yield f"  {styled(place, 'blue')}"
        yield from wrapped(finding.message, 4)
        if not shared_hint:
            yield from wrapped(finding.hint, 4, "green")
    if rest := group.total - len(shown):
        yield styled(f"  and {rest:,} more" + ("" if everything else " (--all lists them)"), dim=True)
    if shared_hint:
        yield from wrapped(shown[0].hint, 2, "green")


def _place(finding: Finding) -> str:
    parts = (
        finding.file,
        finding.sheet and f"sheet {finding.sheet}",
        finding.row and f"row {finding.row}",
        finding.column,
    )
    place = ", ".join(str(part) for part in parts if part)
    return (
        f"{place}: {finding.value[:80]}"
        if finding.value and finding.value not in finding.message + place
        else place
    )


def report_tsv(report: Report) -> bytes:
    """One line for each finding. No cell runs as a formula."""
    from validators.tables.write import write_tsv

    values = ((getattr(finding, name) for name in TSV_COLUMNS) for finding in report.findings)
    return write_tsv([list(TSV_COLUMNS), *([plain(value or "") for value in row] for row in values)])
