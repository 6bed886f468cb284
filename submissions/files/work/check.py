"""Derives a version's tree from its uploads, runs the rules, and stores the outcome."""

from collections.abc import Callable
from contextlib import suppress

from django.conf import settings

from submissions.core.jobs.queue import CHECK, enqueue
from submissions.core.kinds import Details
from submissions.core.models import Job, Version
from submissions.core.refusals import NotFound
from submissions.core.rows import batches, insert_all
from submissions.core.services.changes import locked, revise
from submissions.core.services.reports import findings_for, store_report
from submissions.files.derived import queue_products
from submissions.files.models import File
from submissions.files.storage.blobs import BlobStore, save_blob
from submissions.files.work.arrivals import find_change
from submissions.files.work.manifests import StaleFacts, uploads_for_engine
from submissions.files.work.reinspect import REINSPECT
from submissions.files.work.sheets import Sheets
from validators.deposit import Deposit
from validators.intake.assemble import assemble
from validators.intake.rules import CHECK_FAILED

_COMPARED = ("blob_id", "table_sha256", "origins", "is_archive", "is_unread_sheet")


def check(job: Job) -> None:
    version = job.version
    if version is None or version.published_at:
        return
    kind = version.kind
    try:
        uploads = uploads_for_engine(version)
    except StaleFacts:
        with suppress(NotFound), locked(version):
            enqueue(REINSPECT, version)
        return
    sheets, limits = Sheets(version), settings.METABOPORT_LIMITS
    while True:
        findings = findings_for(version)
        deposit = assemble(
            uploads, kind.engine, BlobStore(), findings, limits=limits, load_tables=sheets.load
        )
        if sheets.match(deposit):
            break
    if version.is_editable and (change := find_change(sheets, deposit)):
        _if_unchanged(version, change, lambda: revise(version))
        return
    sources = {path: entry.facts.sha256 for path, entry in deposit.files.items()}
    sheets.show_in(deposit)
    report, product_inputs = kind.run_rules(version, deposit, findings)
    inputs = {name: save_blob(data) for name, data in product_inputs.items()}
    details = kind.details(deposit)
    store_derived = kind.derive(version, deposit, report)

    def store() -> None:
        sheets.store(sources)
        written = {sheet.entry.path for sheet in sheets.found if sheets.writes_file(sheet)}
        replaced = _store_tree(version, deposit, sources, written)
        store_report(version, report, details)
        queue_products(version, inputs)
        if store_derived:
            store_derived()
        if replaced and version.is_editable and kind.files_replaced(version, replaced):
            revise(version)

    _if_unchanged(version, store)


def _if_unchanged(version: Version, *steps: Callable[[], None]) -> None:
    revision = version.revision
    with suppress(NotFound), locked(version):
        if version.revision != revision or version.published_at:
            # Something changed meanwhile, so this report is outdated.
            enqueue(CHECK, version)
            return
        for step in steps:
            step()


def give_up(job: Job) -> None:
    version = job.version
    assert version is not None
    with suppress(NotFound), locked(version):
        findings = findings_for(version)
        findings.add(CHECK_FAILED, "The check failed each time that it was tried. An admin can try again.")
        store_report(version, findings.report(version.kind.name, {}), Details())


def _store_tree(
    version: Version, deposit: Deposit, sources: dict[str, str], written: set[str]
) -> dict[str, str]:
    """Returns the earlier MD5 of each file that has other bytes now.

    Only the rows that differ are written, since most checks follow the edit of one cell.
    """
    wanted = {
        path: (
            sources[path],
            entry.facts.sha256 if path in written else "",
            [list(origin) for origin in entry.origins],
            entry.members is not None,
            path in deposit.unreadable,
        )
        for path, entry in deposit.files.items()
    }
    outdated, replaced = [], {}
    for pk, path, md5, *stored in version.files.order_by().values_list("pk", "path", "md5", *_COMPARED):
        if wanted.get(path) == tuple(stored):
            del wanted[path]
            continue
        outdated.append(pk)
        if path in wanted and md5 != deposit.files[path].facts.md5:
            replaced[path] = md5
    for batch in batches(outdated):
        File.objects.filter(pk__in=batch).delete()
    insert_all(
        File,
        (
            File(
                version=version,
                path=path,
                folder=path.rpartition("/")[0],
                size=deposit.files[path].facts.size,
                md5=deposit.files[path].facts.md5,
                upload_key=deposit.files[path].origins[0].upload,
                **dict(zip(_COMPARED, values, strict=True)),
            )
            for path, values in wanted.items()
        ),
    )
    version.file_count = len(deposit.files)
    version.total_size = sum(entry.facts.size for entry in deposit.files.values())
    return replaced
