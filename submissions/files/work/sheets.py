"""Matches the sheets among a version's files with its tables. No table is ever deleted here."""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from submissions.core.access import authors
from submissions.core.links import Page
from submissions.core.mail import notify
from submissions.core.models import Version
from submissions.core.people import User
from submissions.core.services.changes import record
from submissions.files import signals
from submissions.files.models import Blob, StoredTable
from submissions.files.storage.blobs import save_blob
from submissions.files.tables.history import summarise
from submissions.files.tables.reading import Rows, load_table, rows_at, rows_of, source_rows_of
from submissions.files.tables.revisions import Action, add_revision, add_sheet, remove_table
from submissions.files.tables.sources import save_lines
from submissions.files.tables.stamps import stamps_in
from validators.deposit import Deposit, Entry, Origin
from validators.tables.merge import merge, rows_lost
from validators.tables.table import Table
from validators.tables.write import dump_rows


class Arrival(NamedTuple):
    order: int
    user: int | None
    is_typed: bool


class _Place(NamedTuple):
    origin: Origin
    path: str
    sheet: str
    source: str | None
    is_single: bool


# What a sheet that has arrived may share with a table of its role that has lost its file, the surest first.
# Each takes a place, and whether that is of a table which was removed earlier.
_WAYS_TO_MATCH: tuple[Callable[[_Place, bool], Hashable], ...] = (
    lambda at, _: (at.origin, at.sheet),
    lambda at, is_removed: not is_removed and (at.path, at.sheet),
    lambda at, is_removed: not is_removed and (at.source, at.sheet),
    lambda at, is_removed: not is_removed and (at.path.rpartition("/")[2], at.sheet),
    lambda at, is_removed: not is_removed and at.path,
    lambda at, is_removed: not is_removed and at.is_single,
    lambda at, _: (at.path, at.sheet),
    lambda at, _: at.is_single,
)


@dataclass
class Sheet:
    """One sheet of a file in the tree, and the table that it is."""

    table: Table
    entry: Entry
    stored: StoredTable
    is_new: bool = False
    """Its file has arrived since the last check."""
    content: Blob | None = None
    """Set where its rows start the table, or replace the table's."""
    set_aside: dict[str, Any] = field(default_factory=dict)
    """The fields of the revision that say which edits that sets aside."""


class Sheets:
    def __init__(self, version: Version) -> None:
        self.version = version
        self.arrivals = {
            str(key): Arrival(order, user, bool(typed))
            for key, order, user, typed in version.uploads.values_list("key", "order", "user", "typed_role")
        }
        self.tables = list(StoredTable.with_removed.filter(version=version).order_by("is_removed", "-id"))
        self.found: list[Sheet] = []
        self._known: dict[Origin, dict[str, StoredTable]] = {}
        self._arrived: dict[tuple[Origin, str], Sheet] = {}
        for stored in reversed(self.tables):
            stored.version = version
            if not stored.is_removed:
                self._known.setdefault(_origin(stored), {})[stored.sheet] = stored

    def load(self, entry: Entry, parse: Callable[[], list[Table]]) -> list[Table]:
        """A file's tables, for `assemble`. It is parsed only while one of its sheets has no table."""
        known, roles = self._known.get(entry.origins[0], {}), self.version.kind.engine.roles
        names = [sheet or "" for sheet, role in entry.facts.sheets if role in roles]

        def stored(name: str) -> Table:
            # The same rows may have come as a text file before, or in a sheet of another name.
            return load_table(known[name]).but(sheet=name or None)

        if known and known.keys() >= set(names):
            return [stored(name) for name in names or known]
        return [stored(t.sheet or "") if (t.sheet or "") in known else t for t in parse()]

    def match(self, deposit: Deposit) -> bool:
        """Match sheets with tables. False if a new file has edits, which may give another tree."""
        places = [(table, deposit.files[table.file]) for table in deposit.tables]
        taken = {stored.pk for table, entry in places if (stored := self._table_at(entry, table))}
        free = [stored for stored in self.tables if stored.pk not in taken]
        unmatched = [(table, entry) for table, entry in places if not self._table_at(entry, table)]
        single, is_settled = self.version.kind.engine.single_roles, True
        for key_of in _WAYS_TO_MATCH if free and unmatched else ():
            candidates = defaultdict(list)
            for stored in free:
                place = _Place(
                    _origin(stored), stored.path, stored.sheet, stored.source_id, stored.role in single
                )
                if key := key_of(place, stored.is_removed):
                    candidates[stored.role, key].append(stored)
            left = []
            for table, entry in unmatched:
                place = _Place(
                    entry.origins[0], entry.path, table.sheet or "", entry.facts.sha256, table.role in single
                )
                if alike := candidates.get((table.role or "", key_of(place, False))):
                    taken.add(alike[0].pk)
                    is_settled &= self._arrive(table, entry, alike.pop(0))
                else:
                    left.append((table, entry))
            free, unmatched = [stored for stored in free if stored.pk not in taken], left
        for table, entry in unmatched:
            self._arrive(table, entry, StoredTable(version=self.version, role=table.role or ""))
        self.found = [self._sheet(table, entry) for table, entry in places]
        return is_settled

    def _table_at(self, entry: Entry, table: Table) -> StoredTable | None:
        origin, name = entry.origins[0], table.sheet or ""
        arrived = self._arrived.get((origin, name))
        return arrived.stored if arrived else self._known.get(origin, {}).get(name)

    def _sheet(self, table: Table, entry: Entry) -> Sheet:
        origin, name = entry.origins[0], table.sheet or ""
        if arrived := self._arrived.get((origin, name)):
            return replace(arrived, table=table, entry=entry)
        return Sheet(table, entry, self._known[origin][name])

    def _arrive(self, table: Table, entry: Entry, stored: StoredTable) -> bool:
        """Returns whether the table's rows are those of the file."""
        origin, name = entry.origins[0], table.sheet or ""
        sheet = self._arrived[origin, name] = Sheet(table, entry, stored, is_new=True)
        sheet_as_it_came = save_lines(table.lines)
        sha256 = sheet_as_it_came.sha256
        if stored.pk and self._is_source(stored, table, entry, sha256):
            self._known.setdefault(origin, {})[name] = stored
            return sha256 == stored.sha256
        if stored.pk and sha256 != stored.sha256:
            stamp = stamps_in(entry).get(name)
            is_ours = stamp and stamp.key == stored.key.hex
            base = rows_at(stored, min(stamp.revision, stored.edits)) if stamp and is_ours else None
            is_own_work = stored.is_edited or stored.is_typed
            if is_own_work and not self.version.kind.engine.is_empty(load_table(stored)):
                sheet.set_aside = set_aside(
                    stored, source_rows_of(stored) if base is None else base, table.rows
                )
        sheet.content = sheet_as_it_came
        return True

    def _is_source(self, stored: StoredTable, table: Table, entry: Entry, sha256: str) -> bool:
        """Whoever removes a file and uploads it again wants a fresh start."""
        last = stored.revisions.defer("edits").first()
        if stored.is_removed and last and last.actor_id:
            return False
        if stored.source_rows_id:
            return stored.source_rows_id == sha256
        return stored.source_id == entry.facts.sha256 or source_rows_of(stored) == table.rows

    def show_in(self, deposit: Deposit) -> None:
        """Put first the sheets that count, and let a text file that was edited be its table."""
        engine = self.version.kind.engine
        counts = Counter(sheet.table.role for sheet in self.found)

        def rank(sheet: Sheet) -> tuple[bool, int]:
            is_contested = sheet.table.role in engine.single_roles and counts[sheet.table.role] > 1
            return is_contested and engine.is_empty(sheet.table), -self._arrival_of(sheet)

        newest_first = [sheet.table for sheet in sorted(self.found, key=rank)]
        in_use = {role: engine.all_in_use(newest_first, role) for role in engine.single_roles}
        for sheet in self.found:
            stored = sheet.stored
            stored.is_spare = all(
                table is not sheet.table for table in in_use.get(stored.role, [sheet.table])
            )
            if self.writes_file(sheet):
                sheet.entry.facts = replace(
                    sheet.entry.facts, size=stored.size, md5=stored.md5, sha256=stored.sha256
                )
        deposit.tables[:] = [
            sheet.table for sheet in sorted(self.found, key=lambda sheet: sheet.stored.is_spare)
        ]

    def writes_file(self, sheet: Sheet) -> bool:
        is_typed = self.arrivals.get(sheet.entry.origins[0].upload, _GONE).is_typed
        return not sheet.table.sheet and sheet.content is None and (is_typed or sheet.stored.is_edited)

    def _arrival_of(self, sheet: Sheet) -> int:
        upload = sheet.entry.origins[0].upload
        return self.arrivals.get(upload, _GONE).order if sheet.content else sheet.stored.arrival

    def store(self, sources: dict[str, str]) -> None:
        """The caller holds the lock. `sources` has each file's SHA-256 as uploaded."""
        before = {pk: rest for pk, *rest in self.version.tables.values_list("pk", "path", "is_spare")}
        moves = {}
        for sheet in self.found:
            stored = sheet.stored
            if stored.pk in before and stored.path != sheet.table.file:
                moves[stored.path] = sheet.table.file
            stored.path = sheet.table.file
            if sheet.is_new:
                self._store_arrival(sheet, sources[stored.path])
            elif before[stored.pk] != [stored.path, stored.is_spare]:
                stored.save(update_fields=["path", "is_spare"])
        present = {sheet.stored.pk for sheet in self.found}
        for stored in self.tables:
            if not stored.is_removed and stored.pk not in present:
                remove_table(stored, None)
        if moves:
            signals.files_moved.send(Version, version=self.version, moves=moves)

    def _store_arrival(self, sheet: Sheet, source: str) -> None:
        stored, origin, content = sheet.stored, sheet.entry.origins[0], sheet.content
        arrival, was_removed = self.arrivals[origin.upload], stored.is_removed
        user = User.objects.filter(pk=arrival.user).first() if arrival.user else None
        stored.upload_key, stored.member, stored.sheet = origin.upload, origin.member, sheet.table.sheet or ""
        stored.source_id, stored.is_typed, stored.is_removed = source, arrival.is_typed, False
        if was_removed:
            stored.revisions.filter(action=Action.REMOVE).update(is_pending=False)
        if content:
            stored.source_rows, stored.arrival = content, arrival.order
            stored.date_cells = sorted(sheet.table.date_cells)
            stored.legacy_encoding = sheet.table.legacy_encoding
        uploaded = {"file_id": source, "file_name": stored.path, "summary": f"uploaded {stored}"}
        if content and content.sha256 != stored.sha256:
            replace_rows(stored, content, len(sheet.table.view), user, **uploaded, **sheet.set_aside)
        elif was_removed:
            add_revision(stored, Action.UPLOAD, user, **uploaded)
        else:
            stored.save()


# An upload that has gone meanwhile took the revision with it, so that nothing of this check is stored.
_GONE = Arrival(0, None, False)


def _origin(stored: StoredTable) -> Origin:
    return Origin(str(stored.upload_key), stored.member)


def set_aside(stored: StoredTable, base: Rows, newer: Rows) -> dict[str, Any]:
    """The fields of a revision in which `newer` replaces the table, whose edits were made to `base`."""
    rows = rows_of(stored)
    merged = merge(base, rows, newer, headed=stored.is_headed)
    if stored.is_typed:
        # The rows with which it began are no edits, yet no file of the user's holds them.
        listed = {edit.row for edit in merged.applied + merged.left_out}
        merged.left_out += [
            one for one in rows_lost(rows, newer, headed=stored.is_headed) if one.row not in listed
        ]
    summary = summarise(merged)
    return {"set_aside": summary, "base": save_blob(dump_rows(base)), "is_pending": True} if summary else {}


def replace_rows(
    stored: StoredTable, content: Blob, row_count: int, user: User | None, **details: Any
) -> None:
    """Let an uploaded sheet start a table or replace its rows, and tell the authors what that sets aside."""
    version = stored.version
    add_sheet(stored, content, row_count, Action.UPLOAD, user, **details)
    if count := details.get("set_aside", {}).get("count"):
        text = f"replaced {stored}, which set aside {count:,} edit{'s' * (count > 1)}"
        record(version, user, "set-aside", text)
        news = f"An upload {text}. You can apply them to the new sheet, or restore the table."
        notify(authors(version), version, "Edits set aside", news, actor=user, page=Page.SET_ASIDE_EDITS)
