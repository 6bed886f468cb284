"""What visitors ask for and is costly to build, such as an export: built once for each state of a version."""

import hashlib
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from importlib import metadata

from django.conf import settings

from submissions.core.jobs.queue import report_is_pending
from submissions.core.kinds import Export
from submissions.core.models import Version
from submissions.core.refusals import NotFound
from submissions.core.services.changes import locked
from submissions.files.models import Blob, DerivedData
from submissions.files.storage.blobs import blob_pieces, save_pieces
from submissions.files.tables.checksums import update_checksums

# Raise it when an export or a public sheet is written differently.
ALGORITHM = 3

_RELEASE = metadata.version("metaboport")
# So that a crowd which asks at once builds a thing once in each process. One build may need another.
_building = [threading.RLock() for _ in range(64)]


def built_once(version: Version, name: str, build: Callable[[], Iterable[bytes]]) -> Blob:
    stamp = _stamp(version)
    stored = DerivedData.objects.filter(version=version, name=name, stamp=stamp).select_related("content")
    if (found := stored.first()) and found.content:
        return found.content
    with _building[version.pk % len(_building)]:
        if (found := stored.first()) and found.content:
            return found.content
        update_checksums(version)
        content = save_pieces(build())
        with suppress(NotFound), locked(version):
            built = {"stamp": stamp, "content": content, "algorithm": ALGORITHM}
            DerivedData.objects.update_or_create(version=version, name=name, defaults=built)
        return content


def export_pieces(version: Version, export: Export, public: bool) -> Iterable[bytes]:
    """Authors and staff get an export afresh, and everyone else a stored one."""
    if not public:
        update_checksums(version)
        return export.build(version, False)
    return pieces_of(built_once(version, f"export {export.name}", lambda: export.build(version, True)))


def pieces_of(blob: Blob) -> Iterator[bytes]:
    return blob_pieces(blob.sha256, 0, blob.size)


def _stamp(version: Version) -> str:
    state = (version.state, version.revision, version.checked_revision, report_is_pending(version))
    dates = (version.submitted_at, version.decided_at, version.published_at)
    site = (ALGORITHM, _RELEASE, settings.METABOPORT_URL)
    return hashlib.sha256(repr((state, dates, version.versioned_accession, site)).encode()).hexdigest()
