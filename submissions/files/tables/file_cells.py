"""Keeps the cells that name a file in step with that file's path."""

from collections import defaultdict
from collections.abc import Iterable

from submissions.core.models import Version
from submissions.core.people import User
from submissions.files.tables.editing import rewrite_table
from submissions.files.tables.reading import load_table


class _Paths:
    """Finds what a cell means: the file or folder at that path, or else the one whose path ends with it."""

    def __init__(self, files: Iterable[str]) -> None:
        self._by_name: dict[str, set[str]] = defaultdict(set)
        for path in files:
            while path:
                folder, _, name = path.rpartition("/")
                self._by_name[name].add(path)
                path = folder

    def find(self, name: str) -> str | None:
        alike = self._by_name.get(name.rpartition("/")[2], set())
        found = [name] if name in alike else [path for path in alike if path.endswith(f"/{name}")]
        return found[0] if len(found) == 1 else None


def follow_path(actor: User | None, version: Version, old: str, new: str) -> None:
    """Call it while the tree still has the file or folder at `old`."""

    def moved(path: str) -> str:
        return new + path[len(old) :] if f"{path}/".startswith(f"{old}/") else path

    engine, paths = version.kind.engine, list(version.files.values_list("path", flat=True))
    before, after = _Paths(paths), _Paths(map(moved, paths))
    for stored in version.tables.filter(role__in=engine.roles_naming_files):
        stored.version, table, is_changed = version, load_table(stored), False
        for row, column in engine.file_cells(table):
            text = table.rows[row - 1][column - 1].strip().replace("\\", "/")
            name = text.removeprefix("./").strip("/")
            target = before.find(name)
            if target is None or after.find(name) == moved(target):
                continue
            short = moved(target).rpartition("/")[2]
            stays_short = "/" not in name and "/" in target and after.find(short) == moved(target)
            table.rows[row - 1][column - 1] = (short if stays_short else moved(target)) + "/" * text.endswith(
                "/"
            )
            is_changed = True
        if is_changed:
            rewrite_table(stored, table.rows, actor, summary=f"renamed {old} to {new}")
