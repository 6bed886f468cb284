"""What a new upload changes among the files that were there, before the rules see the tree.

Each function looks for one thing to do, and returns what does it under the version's lock.
"""

from collections import defaultdict
from collections.abc import Callable

from submissions.core.people import User
from submissions.core.services.changes import record, record_edit
from submissions.files.models import StoredTable
from submissions.files.tables.editing import finish_edit
from submissions.files.tables.file_cells import follow_path
from submissions.files.tables.history import text_name
from submissions.files.tables.reading import rows_at, source_rows_of
from submissions.files.tables.revisions import remove_table, show_in_tree
from submissions.files.tables.stamps import stamps_in
from submissions.files.uploads.removal import discard, take_out
from submissions.files.uploads.renaming import MOVED_FIELDS, move_in_upload
from submissions.files.work.sheets import Sheet, Sheets, replace_rows, set_aside
from validators.deposit import Deposit
from validators.tables.table import Table

Change = Callable[[], None]


def find_change(sheets: Sheets, deposit: Deposit) -> Change | None:
    for find in (_renamed_again, _typed_in_the_way, _own_download, _same_sheet_again, _empty_replaced):
        if change := find(sheets, deposit):
            return change
    return None


def _renamed_again(sheets: Sheets, deposit: Deposit) -> Change | None:
    """A file that was renamed, and has been uploaded again under its old name."""
    version, due = sheets.version, {}
    for rename in version.renames.order_by("id"):
        entry = deposit.files.get(rename.old_path)
        if entry and entry.facts.sha256 == rename.sha256:
            due[entry.path] = (rename, entry.origins[0])

    def change() -> None:
        uploads = {str(upload.key): upload for upload in version.uploads.all()}
        for rename, (key, member) in due.values():
            move_in_upload(uploads[key], member, rename.old_path, rename.new_path)
        for upload in {uploads[key] for _, (key, _) in due.values()}:
            upload.save(update_fields=MOVED_FIELDS)
            discard(version, version.uploads.filter(name=upload.name, order__gt=0, order__lt=upload.order))

    return change if due else None


def _typed_in_the_way(sheets: Sheets, deposit: Deposit) -> Change | None:
    """A typed table is a loose file, and so would hide a newer archive's sheet of its name."""
    hiding = [
        first
        for first, *others in (sheet.entry.origins for sheet in sheets.found if sheet.stored.is_typed)
        if sheets.arrivals.get(first.upload) and sheets.arrivals[first.upload].is_typed
        if any(_order(sheets, other.upload) > _order(sheets, first.upload) for other in others)
    ]
    return (lambda: take_out(sheets.version, hiding)) if hiding else None


def _own_download(sheets: Sheets, deposit: Deposit) -> Change | None:
    """Tables that were downloaded as a file of another name go back to where they came from."""
    present = [sheet.stored for sheet in sheets.found if not sheet.is_new]
    for arrived in _new_files(sheets):
        targets = [_written_from(sheet, present) for sheet in arrived]
        if all(targets):
            return _import(
                sheets, [(sheet, *target) for sheet, target in zip(arrived, targets, strict=True) if target]
            )
    return None


def _written_from(sheet: Sheet, present: list[StoredTable]) -> tuple[StoredTable, int | None] | None:
    """The table, and its revision at that time if the file tells."""
    stamp = stamps_in(sheet.entry).get(sheet.table.sheet or "")
    for stored in present:
        if stored.role == sheet.table.role:
            if stamp and stamp.key == stored.key.hex:
                return stored, min(stamp.revision, stored.edits)
            if sheet.entry.name == text_name(stored) != stored.path.rpartition("/")[2]:
                return stored, None
    return None


def _import(sheets: Sheets, targets: list[tuple[Sheet, StoredTable, int | None]]) -> Change:
    version, entry = sheets.version, targets[0][0].entry
    planned = []
    for sheet, stored, revision in targets:
        last_file = stored.revisions.exclude(file=None).values_list("file", flat=True).first()
        if sheet.content and sheet.content.sha256 != stored.sha256 and last_file != entry.facts.sha256:
            base = source_rows_of(stored) if revision is None else rows_at(stored, revision)
            planned.append((sheet, sheet.content, stored, set_aside(stored, base, sheet.table.rows)))

    def change() -> None:
        user = _uploader(sheets, targets[0][0])
        take_out(version, entry.origins)
        for sheet, content, stored, details in planned:
            stored.date_cells = sorted(sheet.table.date_cells)
            stored.legacy_encoding = sheet.table.legacy_encoding
            uploaded = {
                "file_id": entry.facts.sha256,
                "file_name": entry.path,
                "summary": f"uploaded {entry.path}",
            }
            replace_rows(stored, content, len(sheet.table.view), user, **uploaded, **details)
            show_in_tree(stored)
        for _, _, stored, _ in planned:
            finish_edit(user, stored)
        names = "; ".join(str(stored) for _, stored, _ in targets)
        record(version, user, "import", f"put the sheets of {entry.path} back into their tables: {names}")

    return change


def _same_sheet_again(sheets: Sheets, deposit: Deposit) -> Change | None:
    """The source of a table, at another path. It would be a second sheet, and an outdated one."""
    engine, by_source = sheets.version.kind.engine, defaultdict(list)
    for sheet in sheets.found:
        if sheet.stored.pk and not sheet.content:
            by_source[sheet.stored.source_id].append(sheet.stored)

    def is_repeat(table: Table, stored: StoredTable) -> bool:
        # A template may well serve for several tables.
        return stored.role in engine.single_roles or (stored.is_edited and not engine.is_empty(table))

    repeats = {
        sheet.entry.path: (sheet, stored)
        for arrived in _new_files(sheets)
        for sheet in arrived
        for stored in by_source[sheet.entry.facts.sha256]
        if stored.role == sheet.table.role and is_repeat(sheet.table, stored)
    }

    def change() -> None:
        for path, (sheet, stored) in repeats.items():
            take_out(sheets.version, sheet.entry.origins)
            text = f"uploaded {path}, which is {stored.path} again and changed nothing"
            record_edit(sheets.version, _uploader(sheets, sheet), "repeat", text)

    return change if repeats else None


def _empty_replaced(sheets: Sheets, deposit: Deposit) -> Change | None:
    """A file whose tables are all still empty makes way for filled sheets of their roles."""
    version, engine = sheets.version, sheets.version.kind.engine
    filled = {
        sheet.table.role: sheet
        for arrived in _new_files(sheets)
        for sheet in arrived
        if not engine.is_empty(sheet.table)
    }
    by_file: dict[str, list[Sheet]] = defaultdict(list)
    for sheet in sheets.found if filled else ():
        by_file[sheet.entry.path].append(sheet)

    def is_replaced(sheet: Sheet) -> bool:
        is_one_of_a_kind = sheet.table.role in engine.single_roles or sheet.stored.is_typed
        return (
            sheet.table.role in filled
            and is_one_of_a_kind
            and bool(sheet.stored.pk)
            and engine.is_empty(sheet.table)
        )

    held = next((held for held in by_file.values() if all(map(is_replaced, held))), None)
    if held is None:
        return None
    path = held[0].entry.path

    def change() -> None:
        successor = filled[held[0].table.role]
        user = _uploader(sheets, successor)
        take_out(version, held[0].entry.origins)
        if held[0].table.role not in engine.single_roles:
            follow_path(user, version, path, successor.entry.path)
            remove_table(held[0].stored, user)
        record(
            version, user, "replace", f"replaced {path}, which was still empty, with {successor.entry.path}"
        )

    return change


def _new_files(sheets: Sheets) -> list[list[Sheet]]:
    """The sheets of each file that would add tables, and continue none that is there."""
    files: dict[str, list[Sheet]] = defaultdict(list)
    for sheet in sheets.found:
        files[sheet.entry.path].append(sheet)
    return [
        held
        for held in files.values()
        if all(sheet.content and (sheet.stored.pk is None or sheet.stored.is_removed) for sheet in held)
    ]


def _order(sheets: Sheets, upload: str) -> int:
    return sheets.arrivals[upload].order if upload in sheets.arrivals else 0


def _uploader(sheets: Sheets, sheet: Sheet) -> User:
    user = sheets.arrivals[sheet.entry.origins[0].upload].user
    return User.objects.get(pk=user) if user else sheets.version.submission.owner
