"""Brings a version's rows of files in line with the tree that a check has derived."""

from typing import Any

from django.db.models import Count, Max

from submissions.core.models import Version
from submissions.core.rows import Insertion, batches
from submissions.files.models import File
from validators.deposit import Deposit

_COMPARED = ("blob_id", "table_sha256", "origins", "is_archive", "is_unread_sheet")


class TreeUpdate:
    """It is worked out before the lock is taken. Only rows that differ are written.

    `sources` has each file's SHA-256 as uploaded, and `written` the paths whose bytes are a table's.
    """

    def __init__(
        self, version: Version, deposit: Deposit, sources: dict[str, str], written: set[str]
    ) -> None:
        self._version, self._entries = version, deposit.files
        self._wanted = {
            path: (
                sources[path],
                entry.facts.sha256 if path in written else "",
                [list(origin) for origin in entry.origins],
                entry.members is not None,
                path in deposit.unreadable,
            )
            for path, entry in deposit.files.items()
        }
        self._compare()

    def store(self) -> dict[str, str]:
        """Returns the earlier MD5 of each file that has other bytes now. The caller holds the lock."""
        # The same job may have run twice at once.
        if self._rows_now() != self._rows_compared:
            self._compare()
        for batch in batches(self._outdated):
            File.objects.filter(pk__in=batch).delete()
        self._insertion.run()
        self._version.file_count = len(self._entries)
        self._version.total_size = sum(entry.facts.size for entry in self._entries.values())
        return self._replaced

    def _rows_now(self) -> dict[str, Any]:
        return self._version.files.aggregate(Count("pk"), Max("pk"))

    def _compare(self) -> None:
        self._rows_compared, lacking = self._rows_now(), dict(self._wanted)
        self._outdated: list[int] = []
        self._replaced: dict[str, str] = {}
        rows = self._version.files.order_by().values_list("pk", "path", "md5", *_COMPARED)
        for pk, path, md5, *stored in rows:
            if lacking.get(path) == tuple(stored):
                del lacking[path]
                continue
            self._outdated.append(pk)
            if path in lacking and md5 != self._entries[path].facts.md5:
                self._replaced[path] = md5
        self._insertion = Insertion(File, map(self._row, lacking))

    def _row(self, path: str) -> File:
        entry = self._entries[path]
        return File(
            version_id=self._version.pk,
            path=path,
            folder=path.rpartition("/")[0],
            size=entry.facts.size,
            md5=entry.facts.md5,
            upload_key=entry.origins[0].upload,
            **dict(zip(_COMPARED, self._wanted[path], strict=True)),
        )
