"""Changing the replicates from the grid."""

from typing import Any

from openpyxl.utils import get_column_letter

from submissions.core.models import Version
from submissions.core.people import User
from submissions.core.refusals import Invalid
from submissions.core.services import drafts
from submissions.core.services.changes import editing
from submissions.core.stale_edits import fingerprint, require_unchanged
from submissions.files.tables import Rows
from submissions.peak_tables.metadata import HEADINGS, LABELS, MOST_COLUMNS, Replicates
from submissions.sheets.edits import TableEdits, as_json, require_room
from validators.tables.edits import apply


def edit_replicates(user: User, version: Version, change: TableEdits) -> None:
    """The revision of the replicates' table is its fingerprint, since arriving files change it too."""
    with editing(user, version):
        replicates = Replicates(version)
        table = replicates.as_table()
        require_unchanged(
            change.revision, fingerprint(table), "The replicates have", "Load them again, then edit."
        )
        edited = apply(table, as_json(change.edits), require_room)
        names = [[name] for name in (HEADINGS[0], *replicates.by_name())]
        if [row[:1] for row in edited] != names or tuple(edited[0][: len(HEADINGS)]) != HEADINGS:
            raise Invalid("The rows follow the uploaded files, and the standard columns cannot change.")
        drafts.set_metadata(user, version, version.metadata | _as_metadata(edited, replicates))


def confirm_grouping(user: User, version: Version, *, seen: int) -> None:
    """`seen` is the fingerprint of the files that the user had before them."""
    with editing(user, version):
        replicates = Replicates(version)
        advice = "Look at the grouping again, then confirm it."
        require_unchanged(seen, replicates.files_fingerprint, "The files have", advice)
        rows = [row | {"proposed": False} for row in replicates.to_json()]
        drafts.set_metadata(user, version, version.metadata | {"replicates": rows + replicates.absent})


def _as_metadata(table: Rows, before: Replicates) -> dict[str, Any]:
    width = max(map(len, table))
    if width > len(HEADINGS) + MOST_COLUMNS:
        raise Invalid(f"There may be at most {MOST_COLUMNS} columns of your own.")
    headings, *lines = (row + [""] * (width - len(row)) for row in table)
    # Values may come before their heading, and must not be lost for that.
    columns = [
        " ".join(heading.split()) or f"Column {get_column_letter(number)}"
        for number, heading in enumerate(headings, 1)
    ][len(HEADINGS) :]
    if twice := next((name for name in columns if columns.count(name) > 1), None):
        raise Invalid(f"There is already a column “{twice}”. Give yours another name.")
    rows = []
    for old, cells in zip(before.rows, lines, strict=True):
        row: dict[str, Any] = dict(zip(("name", *LABELS), cells, strict=False))
        if old.proposed and (row["sample"], row["replicate"]) == before.grouping[old.name]:
            # Left open, so that the proposal can improve as more files arrive.
            row |= {"sample": "", "replicate": ""}
        extra = dict(zip(columns, cells[len(HEADINGS) :], strict=True))
        rows.append(row | {"extra": extra, "proposed": old.proposed})
    for row in before.absent:
        rows.append(row | {"extra": {name: text for name, text in row["extra"].items() if name in columns}})
    return {"columns": columns, "replicates": rows}
