"""Gathers facts again after the inspector's version was raised."""

from contextlib import suppress

from django.db.models import Q

from submissions.core.jobs.ledger import CHECK, LONG_QUEUE, Task, owe
from submissions.core.models import Job, State, Version
from submissions.core.refusals import NotFound
from submissions.core.services.changes import locked
from submissions.files.models import Blob, Member
from submissions.files.storage.blobs import BlobStore, open_blob, record_blobs
from validators.datafiles.facts import INSPECTOR_VERSION
from validators.intake.read import gather_facts

REINSPECT = Task("reinspect", LONG_QUEUE)
UNDER_WAY = (State.DRAFT, State.CHANGES_REQUESTED, State.SUBMITTED)
VERSIONS_PER_SWEEP = 20


def reinspect(job: Job) -> None:
    version = job.version
    assert version is not None
    uploaded = Q(pk__in=version.uploads.filter(typed_role="").values("blob"))
    unpacked = Q(pk__in=Member.objects.filter(upload__version=version).values("blob"))
    stale = Blob.objects.filter(uploaded | unpacked, inspector_version__lt=INSPECTOR_VERSION)
    for sha256 in list(stale.values_list("pk", flat=True)):
        with open_blob(sha256) as stream:
            facts = gather_facts(stream, BlobStore())
        if facts.sha256 != sha256:
            raise ValueError(f"The stored blob {sha256} is damaged.")
        record_blobs([facts])
    with suppress(NotFound), locked(version):
        owe(CHECK, version)


def owe_outdated_checks() -> None:
    outdated = Version.objects.filter(state__in=UNDER_WAY, inspector_version__lt=INSPECTOR_VERSION, jobs=None)
    for version in outdated[:VERSIONS_PER_SWEEP]:
        with suppress(NotFound), locked(version):
            owe(CHECK, version)
