"""Runs the rules over a deposit. The worker and the command line both come through here."""

from validators.archives.names import is_incidental
from validators.deposit import Deposit
from validators.importable import IMPORT_ADVICE, describe, first_importable
from validators.intake import rules
from validators.intake.failures import Crash, our_fault
from validators.kinds import Kind, all_kinds
from validators.report import Findings, Place, Report
from validators.tables.check import check_reading


def check(deposit: Deposit, kind: Kind, findings: Findings) -> Report:
    """`findings` already holds what was found in assembling the deposit."""
    from validators.datafiles.checks import check_data_files

    has_sheets = bool(deposit.tables or deposit.unreadable)
    if not has_sheets and not deposit.incomplete:
        _report_no_sheet(deposit, kind, findings)
    for table in deposit.tables:
        check_reading(table, findings, headed=table.role not in kind.unheaded_roles)
    summary: dict[str, int] = {}
    try:
        with our_fault(f"running the rules for the kind '{kind.name}'"):
            # With no sheet at all, every rule of the kind would only say so again.
            summary = kind.check(deposit, findings if has_sheets else Findings())
    except Crash as crash:
        findings.add(rules.CHECK_FAILED, str(crash))
    try:
        with our_fault("running the rules for data files"):
            check_data_files(deposit, findings, private=kind.private_sources(deposit))
    except Crash as crash:
        findings.add(rules.CHECK_FAILED, str(crash))
    return findings.report(kind.name, summary)


def _report_no_sheet(deposit: Deposit, kind: Kind, findings: Findings) -> None:
    needs = f"A submission of the kind '{kind.name}' needs: {kind.needs or ', '.join(kind.leading_roles)}."
    source = first_importable(deposit, kind.name)
    owners = {role: other.name for other in all_kinds() if other.name != kind.name for role in other.roles}
    for entry in deposit.files.values():
        for sheet, role in entry.facts.sheets:
            if role in owners and not is_incidental(entry.path):
                message = f"This is a sheet of the kind '{owners[role]}'. {needs}"
                findings.add(rules.OTHER_KIND, message, Place(entry.path, sheet), value=entry.path)
                return
    if source:
        findings.add(
            rules.NO_SHEET, describe(source), Place(source.path), value=source.path, hint=IMPORT_ADVICE
        )
        return
    if len(deposit.files) == 1:
        found = f"{next(iter(deposit.files))} is not a sheet that Metaboport recognises."
    elif deposit.files:
        found = f"None of the {len(deposit.files):,} files is a sheet that Metaboport recognises."
    else:
        found = "There are no files."
    findings.add(rules.NO_SHEET, f"{found} {needs}")
