"""The limits on what a submission and its owner may hold."""

from django.conf import settings
from django.db.models import F, Q, Sum
from django.template.defaultfilters import filesizeformat

from submissions.core.models import Version
from submissions.core.refusals import OutOfSpace, TooLarge
from submissions.files.models import Upload
from submissions.files.storage.blobs import require_room
from submissions.files.storage.objects import objects
from validators.intake.model import NoRoom


def require_allowance(version: Version, name: str, size: int) -> None:
    largest = settings.METABOPORT_LIMITS.upload_bytes
    if size > largest:
        raise TooLarge(f"One upload may hold at most {filesizeformat(largest)}. Split the file.")
    require_space_in_submission(version, name, size)
    try:
        require_room(objects(), size)
    except NoRoom as error:
        raise OutOfSpace(str(error)) from None


def require_space_in_submission(version: Version, replaced: str, size: int, count: int = 1) -> None:
    limits, quota = settings.METABOPORT_LIMITS, settings.METABOPORT_QUOTA_BYTES
    if size + bytes_held(version, except_name=replaced) > limits.submission_bytes:
        raise TooLarge(f"One submission may hold at most {filesizeformat(limits.submission_bytes)}.")
    if count + files_held(version, except_name=replaced) > limits.members:
        raise TooLarge(f"One submission may hold at most {limits.members:,} files.")
    left = quota_left(version, except_name=replaced)
    if quota and left is not None and size > left:
        raise TooLarge(
            f"This would pass the owner's quota of {filesizeformat(quota)}, of which "
            f"{filesizeformat(left)} is left. Remove files or drafts, or ask an admin for more."
        )


def bytes_held(version: Version, *, except_name: str) -> int:
    """What the version holds once unpacked, beside an upload that is about to be replaced."""
    others = version.uploads.exclude(name=except_name)
    total = others.aggregate(loose=Sum("size", filter=Q(is_archive=False)), unpacked=Sum("unpacked_size"))
    return int((total["loose"] or 0) + (total["unpacked"] or 0))


def files_held(version: Version, *, except_name: str) -> int:
    others = version.uploads.exclude(name=except_name)
    return int(others.aggregate(count=Sum(F("member_count") + 1))["count"] or 0)


def quota_left(version: Version, *, except_name: str) -> int | None:
    quota = settings.METABOPORT_QUOTA_BYTES
    if quota is None:
        return None
    owned = Upload.objects.filter(version__submission__owner=version.submission.owner_id)
    # Versions of one record share their uploads, which count once.
    distinct = owned.exclude(version=version, name=except_name).values_list("key", "size", "unpacked_size")
    return max(0, int(quota) - sum(max(size, unpacked) for _, size, unpacked in distinct.distinct()))
