"""Changing stored tables: by edits, and by the fixes that a report suggests."""

from submissions.core.models import Version
from submissions.core.people import User
from submissions.core.refusals import Conflict
from submissions.core.services.changes import editing, require_editable
from submissions.core.services.reports import require_report
from submissions.files.models import StoredTable
from submissions.files.tables import apply_edits
from submissions.sheets.edits import TableEdits, as_json, require_room
from submissions.sheets.fixes import all_fixes, cells_in, listed_fixes
from validators.report import Place


def save_edits(user: User, stored: StoredTable, change: TableEdits) -> StoredTable:
    return apply_edits(user, stored, as_json(change.edits), require_room, based_on=change.revision)


def apply_fixes(user: User, version: Version, *, revision: int, rule: str, at: Place | None = None) -> int:
    """Apply the fixes of one rule, in one cell or in all. Returns the number of cells changed.

    `revision` is that of the report which the user saw. After any change, its rows may be other rows.
    """
    require_editable(user, version)
    require_report(version, revision)
    if at:
        fixes = {place: text for place, text in listed_fixes(version, rule).items() if place == at}
    else:
        fixes = all_fixes(version, rule)
    with editing(user, version):
        require_report(version, revision)
        changed = 0
        for stored in version.tables.all():
            if cells := cells_in(stored, fixes):
                apply_edits(user, stored, [{"op": "set", "cells": cells}], require_room)
                changed += len(cells)
        if not changed:
            raise Conflict("The report offers no such fix.")
        return changed
