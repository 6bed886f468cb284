"""Going back in a table's history, and applying again the edits that an upload set aside."""

from dataclasses import dataclass, field
from pathlib import PurePosixPath
from typing import Any

from django.db.models import QuerySet

from submissions.core.models import Version
from submissions.core.people import User
from submissions.core.refusals import Conflict
from submissions.core.services.changes import editing, record
from submissions.core.text import storable
from submissions.files.models import StoredTable, TableRevision
from submissions.files.storage.blobs import read_blob, save_blob
from submissions.files.tables.editing import add_typed_file, finish_edit, is_taken, rewrite_table
from submissions.files.tables.reading import find_table, rows_at, rows_of
from submissions.files.tables.revisions import Action, add_revision, dumped
from validators.report import LONGEST_VALUE
from validators.tables.merge import Edit, Merge, merge
from validators.tables.write import load_rows

EDITS_LISTED = 200


@dataclass
class Reapplied:
    applied: int = 0
    left_out: list[Edit] = field(default_factory=list)


def text_name(stored: StoredTable) -> str:
    """The name of a table as a TSV file. A text file keeps its own, so that an upload replaces it."""
    path = PurePosixPath(stored.path)
    if stored.sheet:
        return f"{path.stem}.{stored.sheet}.tsv"
    return path.name if path.suffix.lower() in (".txt", ".tsv", ".conf") else f"{path.stem}.tsv"


def summarise(merged: Merge) -> dict[str, Any]:
    """What `TableRevision.set_aside` holds. It is empty if the new sheet has every edit already."""
    edits = [*merged.left_out, *merged.applied]
    if not edits:
        return {}
    listed = [
        {
            name: value[:LONGEST_VALUE] if isinstance(value, str) else value
            for name, value in edit._asdict().items()
        }
        for edit in sorted(edits[:EDITS_LISTED], key=lambda edit: edit.row or 0)
    ]
    return {"count": len(edits), "conflicts": len(merged.left_out), "edits": storable(listed)}


def pending_revisions(version: Version, table_id: int | None = None) -> QuerySet[TableRevision]:
    """The unanswered revisions that set edits aside, or took an edited table away."""
    pending = TableRevision.objects.filter(table__version=version, is_pending=True)
    if table_id is not None:
        pending = pending.filter(table=find_table(version, table_id, or_removed=True))
    return pending.select_related("table", "actor").defer("edits").order_by("table__path", "table", "-number")


def restore_table(user: User, version: Version, table_id: int, revision: int) -> StoredTable:
    """Make an earlier state the newest. A table that was removed comes back as a text file."""
    with editing(user, version):
        stored = find_table(version, table_id, or_removed=True)
        rows = rows_at(stored, revision)
        if stored.is_removed:
            _bring_back(user, stored)
        summary = f"restored revision {revision}"
        rewrite_table(stored, rows, user, action=Action.RESTORE, summary=summary)
        stored.revisions.filter(is_pending=True, number=revision + 1).update(is_pending=False)
        record(version, user, "restore", f"{summary} of {stored}")
        finish_edit(user, stored, rows)
        return stored


def _bring_back(user: User, stored: StoredTable) -> None:
    if stored.sheet:
        folder, slash, _ = stored.path.rpartition("/")
        stored.path, stored.sheet = folder + slash + text_name(stored), ""
    while is_taken(stored.version, stored.path):
        folder, slash, name = stored.path.rpartition("/")
        stored.path = f"{folder}{slash}restored_{name}"
    add_typed_file(user, stored, save_blob(dumped(rows_of(stored))))
    stored.is_removed = False
    stored.revisions.filter(action=Action.REMOVE).update(is_pending=False)
    add_revision(stored, Action.RESTORE, user, summary=f"brought it back as {stored.path}")


def reapply_edits(user: User, version: Version, table_id: int | None = None) -> Reapplied:
    """Apply what was set aside to the cells that the new sheet did not change, in one table or in all."""
    with editing(user, version):
        # Sheets that hold the checksums of others go first, so that those others then correct them.
        single = version.kind.engine.single_roles
        pending = sorted(pending_revisions(version, table_id), key=lambda one: one.table.role not in single)
        if not pending:
            raise Conflict("No edits are set aside.")
        outcome = Reapplied()
        for revision in pending:
            _reapply(user, find_table(version, revision.table_id, or_removed=True), revision, outcome)
        pending_revisions(version, table_id).update(is_pending=False)
        return outcome


def _reapply(user: User, stored: StoredTable, revision: TableRevision, outcome: Reapplied) -> None:
    if stored.is_removed:
        _bring_back(user, stored)
        record(stored.version, user, "restore", f"restored {stored}")
        outcome.applied += 1
    if revision.base_id is None:
        return
    base, edited = load_rows(read_blob(revision.base_id)), rows_at(stored, revision.number - 1)
    merged = merge(base, edited, rows_of(stored), headed=stored.is_headed)
    outcome.applied += len(merged.applied)
    outcome.left_out += merged.left_out
    summary = f"applied again what revision {revision.number} had set aside"
    if rewrite_table(stored, merged.rows, user, action=Action.REAPPLY, summary=summary):
        record(stored.version, user, "reapply", f"applied the edits to {stored} again")
        finish_edit(user, stored, merged.rows)


def dismiss_edits(user: User, version: Version, table_id: int | None = None) -> None:
    """Stop offering them. They stay in the table's history."""
    with editing(user, version):
        pending_revisions(version, table_id).update(is_pending=False)
