"""The limits on what a submission, its owner and its group may hold."""

from collections.abc import Collection, Mapping
from typing import NamedTuple

from django.conf import settings
from django.db.models import F, Q, QuerySet, Sum
from django.db.models.functions import Greatest
from django.template.defaultfilters import filesizeformat

from submissions.core.models import Version
from submissions.core.refusals import OutOfSpace, TooLarge
from submissions.files.models import Upload, Usage
from submissions.files.storage.blobs import require_room
from submissions.files.storage.objects import objects
from validators.intake.model import NoRoom


def require_allowance(version: Version, sizes: Mapping[str, int]) -> None:
    """For new uploads, by name. The caller holds the version's lock."""
    largest, size = settings.METABOPORT_LIMITS.upload_bytes, sum(sizes.values())
    if size > largest:
        raise TooLarge(f"One upload may hold at most {filesizeformat(largest)}. Split the file.")
    reserve_space(version, list(sizes), size, len(sizes))
    try:
        require_room(objects(), size)
    except NoRoom as error:
        raise OutOfSpace(str(error)) from None


def reserve_space(version: Version, replaced: Collection[str], size: int, count: int) -> None:
    """Only near a limit are the uploads added up."""
    if not _surely_fits(version, size, count):
        _require_space(version, replaced, size, count)
        forget_usage(version)
        _usage(version.pk)
    Usage.objects.filter(version=version).update(size=F("size") + size, files=F("files") + count)


def forget_usage(version: Version) -> None:
    """Call it when a version has grown in another way than through `reserve_space`."""
    Usage.objects.filter(version=version).delete()


class Quota(NamedTuple):
    size: int | None
    whose: str
    versions: QuerySet[Version]


def quota_of(version: Version) -> Quota:
    """A group without a quota of its own counts for the owner, or anyone could start one to get more room."""
    group = version.submission.group
    if group and group.quota_bytes is not None:
        return Quota(group.quota_bytes, "group's", Version.objects.filter(submission__group=group))
    owned = Version.objects.filter(
        submission__owner=version.submission.owner_id, submission__group__quota_bytes=None
    )
    return Quota(settings.METABOPORT_QUOTA_BYTES, "owner's", owned)


def bytes_in(uploads: QuerySet[Upload]) -> int:
    """Versions of one record share their uploads, which count once."""
    return sum(
        max(size, unpacked)
        for _, size, unpacked in uploads.values_list("key", "size", "unpacked_size").distinct()
    )


def _surely_fits(version: Version, size: int, count: int) -> bool:
    limits, (quota, _, owned), usage = settings.METABOPORT_LIMITS, quota_of(version), _usage(version.pk)
    if usage.size + size > limits.submission_bytes or usage.files + count > limits.members:
        return False
    if quota is None:
        return True
    known = owned.aggregate(size=Sum("usage__size"))["size"] or 0
    unknown = _totals(Upload.objects.filter(version__in=owned.filter(usage=None)))["size"]
    return bool(known + unknown + size <= quota)


def _usage(version_id: int) -> Usage:
    found = Usage.objects.filter(version=version_id).first()
    return found or Usage.objects.create(
        version_id=version_id, **_totals(Upload.objects.filter(version=version_id))
    )


def _totals(uploads: QuerySet[Upload]) -> dict[str, int]:
    totals = uploads.aggregate(held=Sum(Greatest("size", "unpacked_size")), files=Sum(F("member_count") + 1))
    return {"size": int(totals["held"] or 0), "files": int(totals["files"] or 0)}


def _require_space(version: Version, replaced: Collection[str], size: int, count: int) -> None:
    limits, (quota, whose, _) = settings.METABOPORT_LIMITS, quota_of(version)
    if size + bytes_held(version, replaced) > limits.submission_bytes:
        raise TooLarge(f"One submission may hold at most {filesizeformat(limits.submission_bytes)}.")
    if count + files_held(version, replaced) > limits.members:
        raise TooLarge(f"One submission may hold at most {limits.members:,} files.")
    left = quota_left(version, replaced)
    if quota is not None and left is not None and size > left:
        raise TooLarge(
            f"This would pass the {whose} quota of {filesizeformat(quota)}, of which "
            f"{filesizeformat(left)} is left. Remove files or drafts, or ask an admin for more."
        )


def bytes_held(version: Version, replaced: Collection[str]) -> int:
    """What the version holds once unpacked, beside the uploads that are about to be replaced."""
    others = version.uploads.exclude(name__in=replaced)
    total = others.aggregate(loose=Sum("size", filter=Q(is_archive=False)), unpacked=Sum("unpacked_size"))
    return int((total["loose"] or 0) + (total["unpacked"] or 0))


def files_held(version: Version, replaced: Collection[str]) -> int:
    others = version.uploads.exclude(name__in=replaced)
    return int(others.aggregate(count=Sum(F("member_count") + 1))["count"] or 0)


def quota_left(version: Version, replaced: Collection[str]) -> int | None:
    quota, _, versions = quota_of(version)
    if quota is None:
        return None
    return max(
        0,
        quota
        - bytes_in(Upload.objects.filter(version__in=versions).exclude(version=version, name__in=replaced)),
    )
