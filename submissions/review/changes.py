"""What has changed since an earlier submission of the same record."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from django.db.models import QuerySet

from submissions.core.models import Version
from submissions.files.models import LARGE_TABLE_BYTES, Snapshot, SnapshotTable, StoredTable
from submissions.files.snapshots import details_of, sums_and_sizes
from submissions.files.tables.reading import lines_of, state_at
from submissions.review.table_diff import TableDiff, compare_large_tables, compare_tables


class DetailChange(NamedTuple):
    name: str
    old: str
    new: str


class FileChange(NamedTuple):
    change: str
    path: str
    old_path: str = ""
    old_size: int | None = None
    size: int | None = None


class TableChange(NamedTuple):
    change: str
    path: str
    sheet: str
    diff: TableDiff | None = None


@dataclass(frozen=True)
class Changes:
    since: Snapshot
    details: list[DetailChange]
    files: list[FileChange]
    tables: list[TableChange]


def earlier_submissions(version: Version) -> QuerySet[Snapshot]:
    """The newest first, across versions, but for the one that is under review or was decided on."""
    snapshots = Snapshot.objects.filter(version__submission=version.submission_id)
    if not version.is_editable:
        snapshots = snapshots.exclude(pk__in=list(version.snapshots.values_list("pk", flat=True)[:1]))
    return snapshots.select_related("version").defer("files", "details")


def changes_since(version: Version, snapshot: Snapshot) -> Changes:
    before = _flattened(snapshot.details)
    now = _flattened({name: value for name, value in details_of(version).items() if name in snapshot.details})
    details = [
        DetailChange(name, before.get(name, ""), now.get(name, ""))
        for name in now | before
        if before.get(name, "") != now.get(name, "")
    ]
    files = sums_and_sizes(version)
    tables = _table_changes(list(snapshot.tables.all()), list(version.tables.all()))
    return Changes(snapshot, details, compare_files(snapshot.files, files), tables)


def _flattened(value: Any, name: str = "") -> dict[str, str]:
    """Nested details as one text for each field, named like "Authors 2 › name"."""
    if isinstance(value, dict):
        parts = [(f"{name} › {key}" if name else key.capitalize(), item) for key, item in value.items()]
    elif isinstance(value, list):
        parts = [(f"{name} {label}", item) for label, item in zip(_labels(value, name), value, strict=True)]
    else:
        return {name.replace("_", " "): "" if value is None else str(value)}
    return {label: text for key, item in parts for label, text in _flattened(item, key).items()}


def _labels(items: list[Any], name: str) -> Sequence[Any]:
    """Items go by their own names, so that one more does not shift the rest. The authors' order matters."""
    names = [item["name"] for item in items if isinstance(item, dict) and "name" in item]
    return names if name != "Authors" and len(set(names)) == len(items) else range(1, len(items) + 1)


def compare_files(old: Mapping[str, Sequence[Any]], new: Mapping[str, Sequence[Any]]) -> list[FileChange]:
    """Both give SHA-256 and size by path."""
    gone: dict[str, list[str]] = {}
    for path in sorted(old.keys() - new.keys(), reverse=True):
        gone.setdefault(old[path][0], []).append(path)
    changes = []
    for path, (sha256, size) in new.items():
        if path in old:
            if old[path][0] != sha256:
                changes.append(FileChange("changed", path, old_size=old[path][1], size=size))
        elif gone.get(sha256):
            changes.append(FileChange("renamed", path, gone[sha256].pop(), size=size))
        else:
            changes.append(FileChange("added", path, size=size))
    changes += [
        FileChange("removed", path, old_size=old[path][1]) for paths in gone.values() for path in paths
    ]
    return sorted(changes, key=lambda change: change.path)


def _table_changes(old: list[SnapshotTable], new: list[StoredTable]) -> list[TableChange]:
    at_place = {(table.path, table.sheet): table for table in old}
    pairs = {table: at_place.pop((table.path, table.sheet), None) for table in new}
    changes = []
    for table, earlier in pairs.items():
        if earlier is None:
            # A sheet that came back under another name, or as a workbook, is still the same sheet.
            alike = [place for place, other in at_place.items() if other.role == table.role]
            earlier = at_place.pop(alike[0]) if len(alike) == 1 else None
        if earlier is None:
            changes.append(TableChange("added", table.path, table.sheet))
        elif diff := _diff(earlier, table):
            changes.append(TableChange("changed", table.path, table.sheet, diff))
    return changes + [TableChange("removed", path, sheet) for path, sheet in at_place]


def _diff(earlier: SnapshotTable, table: StoredTable) -> TableDiff | None:
    if (earlier.content_id, earlier.edits) in ((table.sha256, []), state_at(table, table.edits)):
        return None
    old, new = lines_of(earlier), lines_of(table)
    if table.is_large or earlier.content.size > LARGE_TABLE_BYTES:
        return compare_large_tables(old, new)
    return compare_tables(list(old), list(new), headed=table.role != "idf")
