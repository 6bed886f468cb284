"""Derives a version's tree from its uploads, runs the rules, and stores the outcome."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from django.conf import settings

from submissions.core.jobs.ledger import CHECK, owe
from submissions.core.kinds import Details
from submissions.core.models import Job, State, Version
from submissions.core.refusals import NotFound
from submissions.core.rows import batches, insert_all
from submissions.core.services.changes import locked
from submissions.core.services.reports import findings_for, store_report
from submissions.files.models import File, StoredTable
from submissions.files.storage.blobs import BlobStore, save_blob
from submissions.files.tables import load_table
from submissions.files.work.manifests import StaleFacts, uploads_for_engine
from submissions.files.work.reinspect import REINSPECT
from validators import engine
from validators.deposit import Deposit, Entry, Origin
from validators.intake.assemble import assemble
from validators.intake.rules import CHECK_FAILED
from validators.tables.table import Table
from validators.tables.write import dump_rows

SETTLED = (State.PUBLIC, State.WITHDRAWN)


def check(job: Job) -> None:
    version = job.version
    if version is None or version.state in SETTLED:
        return
    revision, kind = version.revision, version.kind
    try:
        uploads = uploads_for_engine(version)
    except StaleFacts:
        with suppress(NotFound), locked(version):
            owe(REINSPECT, version)
        return
    findings, shelf = findings_for(version), Shelf(version)
    limits = settings.METABOPORT_LIMITS
    deposit = assemble(uploads, kind.engine, BlobStore(), findings, limits=limits, load_tables=shelf.load)
    shelf.show_edits(deposit)
    report = engine.check(deposit, kind.engine, findings)
    details = kind.details(deposit)
    tables = shelf.rows_for(deposit)
    store_derived = kind.derive(version, deposit, report)
    with suppress(NotFound), locked(version):
        if version.revision != revision or version.state in SETTLED:
            # Something changed meanwhile, so this verdict is void. Owing the check runs it again.
            owe(CHECK, version)
            return
        _store_tables(version, tables)
        _store_tree(version, deposit)
        store_report(version, report, details)
        if store_derived:
            store_derived()


def give_up(job: Job) -> None:
    version = job.version
    assert version is not None
    with suppress(NotFound), locked(version):
        findings = findings_for(version)
        findings.add(CHECK_FAILED, "The check failed each time that it was tried. An admin can try again.")
        store_report(version, findings.report(version.kind.name, {}), Details())


class Shelf:
    """The stored tables of a version, by the file that each came from. A file is parsed only once."""

    def __init__(self, version: Version) -> None:
        self._version = version
        self._stored: dict[Origin, list[StoredTable]] = {}
        for table in version.tables.select_related("upload", "content").defer(
            "upload__removed", "upload__renamed"
        ):
            self._stored.setdefault(Origin(str(table.upload.key), table.member), []).append(table)

    def load(self, entry: Entry, parse: Callable[[], list[Table]]) -> list[Table]:
        stored = self._stored.get(entry.origins[0])
        return [load_table(table) for table in stored] if stored else parse()

    def show_edits(self, deposit: Deposit) -> None:
        """A text file whose table was edited is that table now, with its size and checksums."""
        for entry in (deposit.files[table.file] for table in deposit.tables):
            for stored in self._stored.get(entry.origins[0], ()):
                if stored.edits and not stored.sheet:
                    now = stored.content
                    entry.facts = replace(entry.facts, size=now.size, md5=now.md5, sha256=now.sha256)

    def rows_for(self, deposit: Deposit) -> list[StoredTable]:
        """A row for each table of the deposit. The new ones have their content stored, but are unsaved."""
        uploads = {str(key): pk for key, pk in self._version.uploads.values_list("key", "pk")}
        rows = []
        for table in deposit.tables:
            origin = deposit.files[table.file].origins[0]
            known = (row for row in self._stored.get(origin, ()) if row.sheet == (table.sheet or ""))
            row = next(known, None) or StoredTable(
                version=self._version,
                # Where the upload has gone meanwhile, so has the revision, and the row is never saved.
                upload_id=uploads.get(origin.upload, 0),
                member=origin.member,
                sheet=table.sheet or "",
                role=table.role or "",
                content=save_blob(dump_rows(table.rows)),
                date_cells=sorted(table.date_cells),
                row_count=len(table.rows),
            )
            row.path = table.file
            rows.append(row)
        return rows


def _store_tables(version: Version, tables: list[StoredTable]) -> None:
    paths = dict(version.tables.values_list("pk", "path"))
    for gone in batches(paths.keys() - {table.pk for table in tables}):
        version.tables.filter(pk__in=gone).delete()
    for table in tables:
        if table.pk is None:
            table.save()
        elif paths[table.pk] != table.path:
            table.save(update_fields=["path"])


def _store_tree(version: Version, deposit: Deposit) -> None:
    """Write only the rows that differ, since most checks follow the edit of one cell."""
    fields = ("blob", "origins", "is_archive", "is_unread_sheet")
    wanted = {
        path: (
            entry.facts.sha256,
            [list(origin) for origin in entry.origins],
            entry.members is not None,
            path in deposit.unreadable,
        )
        for path, entry in deposit.files.items()
    }
    outdated = []
    for pk, path, *stored in version.files.order_by().values_list("pk", "path", *fields):
        if wanted.get(path) == tuple(stored):
            del wanted[path]
        else:
            outdated.append(pk)
    for batch in batches(outdated):
        File.objects.filter(pk__in=batch).delete()
    insert_all(File, (_file(version, deposit, deposit.files[path]) for path in wanted))
    version.file_count = len(deposit.files)
    version.total_size = sum(entry.facts.size for entry in deposit.files.values())


def _file(version: Version, deposit: Deposit, entry: Entry) -> File:
    return File(
        version=version,
        path=entry.path,
        folder=entry.path.rpartition("/")[0],
        blob_id=entry.facts.sha256,
        size=entry.facts.size,
        md5=entry.facts.md5,
        upload_key=entry.origins[0].upload,
        origins=entry.origins,
        is_archive=entry.members is not None,
        is_unread_sheet=entry.path in deposit.unreadable,
    )
