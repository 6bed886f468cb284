"""Going back in a table's history, and applying again the edits that an upload set aside."""

from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import PurePosixPath
from typing import Any

from django.db.models import QuerySet

from submissions.core.jobs.queue import LONG_QUEUE, Task, enqueue
from submissions.core.models import Job, Version
from submissions.core.people import User
from submissions.core.refusals import Conflict, NotFound
from submissions.core.services.changes import editing, locked, record, require_editable, revise
from submissions.core.text import storable
from submissions.files.models import Blob, StoredTable, TableRevision
from submissions.files.storage.blobs import read_blob
from submissions.files.tables.editing import add_typed_file, finish_edit, is_taken, rewrite_table
from submissions.files.tables.reading import find_table, lines_at, lines_of, rows_at, rows_of
from submissions.files.tables.revisions import Action, add_revision, add_sheet, show_in_tree
from submissions.files.tables.sources import StoredSource, save_lines, stored_whole
from validators.report import LONGEST_VALUE
from validators.tables.lines import Lines
from validators.tables.merge import Edit, Merge, merge
from validators.tables.write import load_rows

EDITS_LISTED = 200
REAPPLY = Task("reapply", LONG_QUEUE)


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
    require_editable(user, version)
    stored = find_table(version, table_id, or_removed=True)
    lines = lines_at(stored, revision)
    content = stored_whole(lines) if stored.is_large or isinstance(lines.source, StoredSource) else None
    with editing(user, version):
        stored = find_table(version, table_id, or_removed=True)
        if stored.is_removed:
            _bring_back(user, stored, content)
        summary = f"restored revision {revision}"
        if content is None:
            rewrite_table(stored, list(lines), user, action=Action.RESTORE, summary=summary)
        else:
            _replace_large(stored, content, len(lines), Action.RESTORE, user, summary)
        stored.revisions.filter(is_pending=True, number=revision + 1).update(is_pending=False)
        record(version, user, "restore", f"{summary} of {stored}")
        finish_edit(user, stored)
        return stored


def _replace_large(
    stored: StoredTable, content: Blob, row_count: int, action: Action, user: User, summary: str
) -> None:
    if content.sha256 != stored.sha256:
        stored.date_cells = []
        add_sheet(stored, content, row_count, action, user, summary=summary)
    show_in_tree(stored)


def _bring_back(user: User, stored: StoredTable, content: Blob | None = None) -> None:
    if stored.sheet:
        folder, slash, _ = stored.path.rpartition("/")
        stored.path, stored.sheet = folder + slash + text_name(stored), ""
    while is_taken(stored.version, stored.path):
        folder, slash, name = stored.path.rpartition("/")
        stored.path = f"{folder}{slash}restored_{name}"
    add_typed_file(user, stored, content or stored_whole(lines_of(stored)))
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
    if stored.is_large:
        enqueue(REAPPLY, stored.version, str(revision.pk), {"user": user.pk})
        revise(stored.version)
        # As worked out when the sheet arrived.
        listed = [Edit(**edit) for edit in revision.set_aside["edits"]]
        outcome.applied += revision.set_aside["count"] - revision.set_aside["conflicts"]
        outcome.left_out += [edit for edit in listed if edit.conflict is not None]
        return
    merged = _merged(stored, revision)
    outcome.applied += len(merged.applied)
    outcome.left_out += merged.left_out
    if rewrite_table(stored, merged.rows, user, action=Action.REAPPLY, summary=_reapplied(revision)):
        _finish_reapplying(user, stored)


def reapply_to_large_table(job: Job) -> None:
    """Merging holds three states of the table in memory, so a worker does it, outside the lock."""
    version = job.version
    assert version is not None
    revision = TableRevision.objects.select_related("table").filter(pk=int(job.subject)).first()
    if revision is None or revision.table.is_removed:
        return
    user, seen = User.objects.get(pk=job.payload["user"]), revision.table
    lines = Lines.of(_merged(seen, revision).rows)
    content = save_lines(lines)
    with suppress(NotFound), locked(version):
        stored = find_table(version, seen.pk)
        if stored.edits != seen.edits:
            enqueue(REAPPLY, version, job.subject, job.payload)
        elif version.is_editable and content.sha256 != stored.sha256:
            _replace_large(stored, content, len(lines), Action.REAPPLY, user, _reapplied(revision))
            _finish_reapplying(user, stored)


def _merged(stored: StoredTable, revision: TableRevision) -> Merge:
    assert revision.base_id is not None
    base, edited = load_rows(read_blob(revision.base_id)), rows_at(stored, revision.number - 1)
    return merge(base, edited, rows_of(stored), headed=stored.is_headed)


def _reapplied(revision: TableRevision) -> str:
    return f"applied again what revision {revision.number} had set aside"


def _finish_reapplying(user: User, stored: StoredTable) -> None:
    record(stored.version, user, "reapply", f"applied the edits to {stored} again")
    finish_edit(user, stored)


def dismiss_edits(user: User, version: Version, table_id: int | None = None) -> None:
    """Stop offering them. They stay in the table's history."""
    with editing(user, version):
        pending_revisions(version, table_id).update(is_pending=False)
