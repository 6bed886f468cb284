"""Derives a version's tree from its uploads, runs the rules, and stores the outcome."""

import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial

from django.conf import settings
from django.utils import timezone
from django.utils.module_loading import import_string

from submissions.core.jobs.queue import CHECK, enqueue
from submissions.core.kinds import Details
from submissions.core.models import Job, Version
from submissions.core.refusals import NotFound
from submissions.core.services.changes import locked, revise
from submissions.core.services.reports import findings_for, store_report
from submissions.files.derived import queue_products
from submissions.files.storage.blobs import BlobStore, save_blob
from submissions.files.tables.checksums import update_checksums
from submissions.files.work.arrivals import find_change
from submissions.files.work.manifests import StaleFacts, uploads_for_engine
from submissions.files.work.reinspect import REINSPECT
from submissions.files.work.sheets import Sheets
from submissions.files.work.tree_update import TreeUpdate
from validators.intake.assemble import assemble
from validators.intake.rules import CHECK_FAILED

MANY_UPLOADS = 200
PAUSE_SECONDS = 2


def check(job: Job) -> None:
    version = job.version
    if version is None or version.published_at:
        return
    if _uploads_keep_coming(version):
        with suppress(NotFound), locked(version):
            enqueue(CHECK, version)
        return
    kind = version.kind
    try:
        update_checksums(version)
        uploads = uploads_for_engine(version)
    except NotFound:
        return
    except StaleFacts:
        with suppress(NotFound), locked(version):
            enqueue(REINSPECT, version)
        return
    sheets, limits = Sheets(version), settings.METABOPORT_LIMITS
    while True:
        findings = findings_for(version)
        deposit = assemble(
            uploads,
            kind.engine,
            BlobStore(),
            findings,
            limits=limits,
            load_tables=sheets.load,
            top=version.top_folder,
        )
        if sheets.match(deposit):
            break
    if version.is_editable and (change := find_change(sheets, deposit)):
        _if_unchanged(version, change, lambda: revise(version))
        return
    sources = {path: entry.facts.sha256 for path, entry in deposit.files.items()}
    sheets.show_in(deposit)
    deposit.public_compounds = partial(import_string(settings.METABOPORT_PUBLIC_COMPOUNDS), version)
    deposit.licence = version.licence
    report, product_inputs = kind.run_rules(version, deposit, findings)
    inputs = {name: save_blob(data) for name, data in product_inputs.items()}
    details = kind.details(deposit)
    store_derived = kind.derive(version, deposit, report)
    written = {sheet.entry.path for sheet in sheets.found if sheets.writes_file(sheet)}
    tree = TreeUpdate(version, deposit, sources, written)

    def store() -> None:
        sheets.store(sources)
        replaced = tree.store()
        store_report(version, report, details)
        queue_products(version, inputs)
        if store_derived:
            store_derived()
        if replaced and version.is_editable and kind.files_replaced(version, replaced):
            revise(version)

    _if_unchanged(version, store)


def _uploads_keep_coming(version: Version) -> bool:
    """Waits for a pause in a long run of uploads, each of which would outdate a check of all before it."""
    newest = list(version.uploads.order_by("-pk").values_list("updated_at", flat=True)[:MANY_UPLOADS])
    pause = (
        PAUSE_SECONDS - (timezone.now() - max(newest)).total_seconds() if len(newest) == MANY_UPLOADS else 0
    )
    if pause <= 0:
        return False
    time.sleep(min(pause, PAUSE_SECONDS))
    return not Version.objects.filter(pk=version.pk, revision=version.revision).exists()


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
