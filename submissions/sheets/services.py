"""Changing stored tables: by edits, and by the remedies that a report offers."""

from functools import partial

from submissions.core.jobs.ledger import work_is_owed
from submissions.core.models import Version
from submissions.core.people import User
from submissions.core.refusals import Conflict
from submissions.core.services.changes import editing
from submissions.core.services.reports import latest_report
from submissions.files.models import StoredTable
from submissions.files.tables import edit_table, find_table
from submissions.sheets.edits import SetCells, TableEdits, apply_edits
from validators.report import Finding, Place


def save_edits(user: User, stored: StoredTable, change: TableEdits) -> StoredTable:
    return edit_table(user, stored, partial(apply_edits, edits=change.edits), based_on=change.revision)


def findings_of(version: Version) -> list[Finding]:
    report = latest_report(version)
    return report.findings if report else []


def is_in(finding: Finding, stored: StoredTable) -> bool:
    return (finding.file, finding.sheet or "") == (stored.path, stored.sheet)


def apply_fixes(user: User, version: Version, *, revision: int, rule: str, at: Place | None = None) -> int:
    """Apply the fixes of one rule, in one cell or in all. Returns the number of cells changed.

    `revision` is that of the report which the user saw. After any change, its rows may be other rows.
    """
    with editing(user, version):
        if revision != version.revision or work_is_owed(version):
            raise Conflict("The submission has changed since that report. Look at the new report first.")
        chosen = [
            found for found in findings_of(version) if found.rule == rule and (not at or _is_at(found, at))
        ]
        changed = 0
        for stored in version.tables.all():
            fixes = {
                (found.row, found.column_number): found.fix
                for found in chosen
                if is_in(found, stored) and found.row and found.column_number and found.fix is not None
            }
            if fixes:
                edit = SetCells(op="set", cells=[(*cell, text) for cell, text in fixes.items()])
                edit_table(user, find_table(version, stored.pk), partial(apply_edits, edits=[edit]))
                changed += len(fixes)
        if not changed:
            raise Conflict("The report offers no such fix.")
        return changed


def _is_at(found: Finding, at: Place) -> bool:
    return Place(found.file, found.sheet, found.row, None, found.column_number) == at
