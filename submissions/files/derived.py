"""Derived data: queues, builds and reads the `products` of a kind."""

from collections.abc import Mapping
from contextlib import suppress

from django.db.models import Exists, F, OuterRef, QuerySet

from submissions.core.jobs.queue import CHECK, DERIVE, DERIVE_QUEUE, DERIVE_REQUIRED, enqueue
from submissions.core.kinds import Product, all_kinds
from submissions.core.models import Job, State, Version
from submissions.core.refusals import NotFound
from submissions.core.services.changes import locked
from submissions.files.models import Blob, DerivedData
from submissions.files.storage.blobs import read_blob, save_blob

BEFORE_ACCEPTANCE = (State.DRAFT, State.CHANGES_REQUESTED, State.SUBMITTED)
# After an upgrade every version may need a build. New checks must not wait behind all of those.
BACKFILLED_AT_ONCE = 20


def read_product(version: Version, product: Product) -> bytes | None:
    """The product's content, or None until it has been built from the last check."""
    sha256 = _current(product).filter(version=version).values_list("content", flat=True).first()
    return read_blob(sha256) if sha256 else None


def build_has_failed(version: Version, product: Product) -> bool:
    return version.jobs.filter(queue=DERIVE_QUEUE, subject=product.name, failed=True).exists()


def queue_products(version: Version, inputs: Mapping[str, Blob]) -> None:
    """Queue every product of a version, in the transaction that stores its report."""
    for product in version.kind.products:
        outdated = {"is_current": False, "input": inputs.get(product.name)}
        DerivedData.objects.update_or_create(version=version, name=product.name, defaults=outdated)
        _queue(version, product)


def build_product(job: Job) -> None:
    version = job.version
    assert version is not None
    product = next((one for one in version.kind.products if one.name == job.subject), None)
    if product is None or not _can_build(version, product):
        return
    revision = version.revision
    rows = DerivedData.objects.filter(version=version, name=product.name)
    input_id = rows.values_list("input", flat=True).first()
    built = product.build(version, read_blob(input_id) if input_id else None)
    content = None if built.content is None else save_blob(built.content)
    with suppress(NotFound), locked(version):
        if version.revision != revision or not _can_build(version, product):
            _queue(version, product)
            return
        if built.store_rows:
            built.store_rows()
        stored = {"algorithm": product.algorithm, "is_current": True, "content": content}
        DerivedData.objects.update_or_create(version=version, name=product.name, defaults=stored)


def backfill_products() -> None:
    """Queue the products that stored versions lack, or have from an older algorithm."""
    room = BACKFILLED_AT_ONCE - Job.objects.filter(queue=DERIVE_QUEUE, failed=False).count()
    for kind in all_kinds():
        for product in kind.products:
            for version in _lacking(kind.name, product)[: max(room, 0)]:
                room -= 1
                with suppress(NotFound), locked(version):
                    if product.is_required:
                        # Only a check gives the input that the new algorithm expects.
                        enqueue(CHECK, version)
                    else:
                        _queue(version, product)


def _lacking(kind: str, product: Product) -> QuerySet[Version]:
    versions = Version.objects.filter(submission__kind=kind, checked_revision=F("revision"))
    if product.is_required:
        versions = versions.filter(state__in=BEFORE_ACCEPTANCE, jobs=None)
    else:
        queued = Job.objects.filter(version=OuterRef("pk"), task=DERIVE.name, subject=product.name)
        versions = versions.exclude(state=State.WITHDRAWN).filter(~Exists(queued))
    return versions.filter(~Exists(_current(product).filter(version=OuterRef("pk")))).order_by("-pk")


def _current(product: Product) -> QuerySet[DerivedData]:
    return DerivedData.objects.filter(name=product.name, algorithm=product.algorithm, is_current=True)


def _can_build(version: Version, product: Product) -> bool:
    """An unchecked version is skipped, since its check queues the product again."""
    return version.is_checked and (version.state in BEFORE_ACCEPTANCE or not product.is_required)


def _queue(version: Version, product: Product) -> None:
    enqueue(DERIVE_REQUIRED if product.is_required else DERIVE, version, product.name)
