"""Gathers the facts of those files again that a newer inspector reads differently."""

from contextlib import suppress

from django.conf import settings
from django.db.models import Q

from submissions.core.jobs.queue import CHECK, LONG_QUEUE, Task, enqueue
from submissions.core.models import Job, State, Version
from submissions.core.refusals import NotFound
from submissions.core.services.changes import locked
from submissions.files.models import Blob, Member
from submissions.files.storage.blobs import BlobStore, open_blob, record_blobs
from validators.datafiles.facts import INSPECTOR_VERSION, Facts, has_stale_facts, has_stale_sheets
from validators.intake.blobs import note_sheets
from validators.intake.read import gather_facts

REINSPECT = Task("reinspect", LONG_QUEUE)
UNDER_WAY = (State.DRAFT, State.CHANGES_REQUESTED, State.SUBMITTED)
VERSIONS_PER_SWEEP = 20


def reinspect(job: Job) -> None:
    version = job.version
    assert version is not None
    inspected = {"is_archive": False, "problems": []}
    uploaded = Q(pk__in=version.uploads.filter(typed_role="", **inspected).values("blob"))
    unpacked = Q(pk__in=Member.objects.filter(upload__version=version, **inspected).values("blob"))
    older = Blob.objects.filter(uploaded | unpacked, inspector_version__lt=INSPECTOR_VERSION)
    for sha256, format, inspector_version in list(
        older.values_list("pk", "facts__format", "inspector_version")
    ):
        if has_stale_facts(format, inspector_version):
            record_blobs([_gathered(sha256)])
        elif has_stale_sheets(format, inspector_version):
            record_blobs([_with_sheets(sha256)])
    with suppress(NotFound), locked(version):
        enqueue(CHECK, version)


def _gathered(sha256: str) -> Facts:
    with open_blob(sha256) as stream:
        facts = gather_facts(stream, BlobStore(), limits=settings.METABOPORT_LIMITS)
    if facts.sha256 != sha256:
        raise ValueError(f"The stored blob {sha256} is damaged.")
    return facts


def _with_sheets(sha256: str) -> Facts:
    facts = Facts.from_json(Blob.objects.get(pk=sha256).facts)
    with open_blob(sha256) as stream:
        note_sheets(facts, stream)
    return facts


def queue_outdated_checks() -> None:
    outdated = Version.objects.filter(state__in=UNDER_WAY, inspector_version__lt=INSPECTOR_VERSION, jobs=None)
    for version in outdated[:VERSIONS_PER_SWEEP]:
        with suppress(NotFound), locked(version):
            enqueue(CHECK, version)
