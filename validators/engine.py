"""Runs the rules over a deposit. The worker and the command line both come through here."""

from validators.archives.names import is_incidental
from validators.deposit import Deposit
from validators.intake import rules
from validators.intake.failures import Crash, our_fault
from validators.kinds import Kind, all_kinds
from validators.report import Findings, Place, Report


def check(deposit: Deposit, kind: Kind, findings: Findings) -> Report:
    """`findings` already holds what was found in assembling the deposit."""
    from validators.datafiles.checks import check_data_files

    has_sheets = bool(deposit.tables or deposit.unreadable)
    if not has_sheets and not deposit.incomplete:
        _report_no_sheet(deposit, kind, findings)
    summary: dict[str, int] = {}
    try:
        with our_fault(f"running the rules for the kind '{kind.name}'"):
            # With no sheet at all, every rule of the kind would only say so again.
            summary = kind.check(deposit, findings if has_sheets else Findings())
    except Crash as crash:
        findings.add(rules.CHECK_FAILED, str(crash))
    try:
        with our_fault("running the rules for data files"):
            check_data_files(deposit, findings)
    except Crash as crash:
        findings.add(rules.CHECK_FAILED, str(crash))
    return findings.report(kind.name, summary)


def _report_no_sheet(deposit: Deposit, kind: Kind, findings: Findings) -> None:
    wanted = ", ".join(kind.leading_roles)
    owners = {role: other for other in all_kinds() for role in other.roles}
    for entry in deposit.files.values():
        for sheet, role in entry.facts.sheets:
            if role in owners and owners[role] is not kind and not is_incidental(entry.path):
                message = (
                    f"{entry.path} is a sheet ({role}) of the kind '{owners[role].name}', but this is checked "
                    f"as '{kind.name}', and has none of its sheets ({wanted})."
                )
                findings.add(rules.OTHER_KIND, message, Place(entry.path, sheet), value=entry.path)
                return
    count = len(deposit.files)
    subject = {0: "There are no files yet, so no", 1: f"{next(iter(deposit.files), '')} is no"}
    start = subject.get(count, f"None of the {count:,} files is a")
    findings.add(
        rules.NO_SHEET, f"{start} sheet that Metaboport recognises. The kind '{kind.name}' needs: {wanted}."
    )
