"""Whose a record is: handing it over, and putting it into a group."""

from django.db import transaction
from django.db.models import QuerySet

from submissions.core import signals
from submissions.core.access import involved, managers, own_groups
from submissions.core.mail import notify
from submissions.core.models import Group, Version
from submissions.core.people import User, require_admin
from submissions.core.refusals import Forbidden, Invalid
from submissions.core.services.assignment import remove_assignments
from submissions.core.services.changes import insider, locked, note_public_change, record
from submissions.core.services.sharing import tidy_email


def owned_by(user: User) -> QuerySet[Version]:
    owned = Version.objects.filter(submission__owner=user, is_current=True)
    return owned.select_related("submission__group").order_by("submission__created_at", "pk")


def account_of(giver: User, email: str, group_id: int | None = None) -> User:
    """Anyone can sign up under any address, so it has to be confirmed, or known to an admin or the group."""
    email = tidy_email(email)
    accounts = User.objects.filter(email=email, is_active=True)
    found = User.objects.with_verified_email(email)
    if found is None and (giver.is_admin or group_id):
        found = (accounts if giver.is_admin else accounts.filter(memberships__group=group_id)).first()
    if found is None:
        raise Invalid(
            f"No active account has confirmed the address {email}. Ask them to sign up, or ask an admin."
        )
    return found


def hand_over(user: User, version: Version, email: str) -> None:
    with locked(version):
        if not (insider(user, version).is_owner or user.is_admin):
            raise Forbidden("Only the owner, a manager of its group or an admin can hand a submission over.")
        give(user, version, account_of(user, email, version.submission.group_id))


def give(actor: User, version: Version, new: User) -> None:
    """With no test of who asks."""
    with locked(version):
        submission, old = version.submission, version.submission.owner
        if new == old:
            return
        submission.owner = new
        submission.save(update_fields=["owner"])
        submission.coauthors.filter(user=new).delete()
        said = f"handed it over from {old.display_name} to {new.display_name}"
        record(version, actor, "hand-over", said)
        notify([old, new], version, "Handed over", f"{actor.display_name} {said}.")
        remove_assignments(new)


@transaction.atomic
def hand_over_everything(admin: User, leaver: User, email: str) -> int:
    """Returns the number of records. The taker also gets the groups that would be left without a manager."""
    require_admin(admin)
    taker = account_of(admin, email)
    if taker == leaver:
        raise Invalid("Choose somebody else.")
    versions = list(owned_by(leaver))
    for version in versions:
        give(admin, version, taker)
    for group in managed_alone(leaver):
        group.memberships.update_or_create(user=taker, defaults={"email": taker.email, "is_manager": True})
    remove_assignments(taker)
    return len(versions)


def managed_alone(user: User) -> list[Group]:
    groups = Group.objects.filter(memberships__user=user, memberships__is_manager=True)
    return [group for group in groups if not managers(group.pk).exclude(pk=user.pk).exists()]


def joined_group(user: User, group_id: int) -> Group:
    group = own_groups(user).filter(pk=group_id).first()
    if group is None:
        raise Invalid("You are in no such group.")
    return group


def set_group(user: User, version: Version, group_id: int | None) -> None:
    """The lab owns what was put into it, so an owner who is no manager cannot take it out again."""
    with locked(version):
        who, submission = insider(user, version), version.submission
        if not (who.is_owner or who.is_admin):
            raise Forbidden("Only the owner can put a submission into a group.")
        if group_id == submission.group_id:
            return
        if submission.group and not (who.is_manager or who.is_admin):
            raise Forbidden(
                f"Only a manager of {submission.group} or an admin can take it out of that group."
            )
        old, new = submission.group, None
        if group_id is not None:
            new = (who.is_admin and Group.objects.filter(pk=group_id).first()) or joined_group(user, group_id)
        submission.group = new
        submission.save(update_fields=["group"])
        said = f"put it into the group {new}" if new else f"took it out of the group {old}"
        record(version, user, "group", said)
        notify([submission.owner], version, "Group changed", f"{user.display_name} {said}.", actor=user)
        announce_change(version)
        if version.assignee and version.assignee in involved(version):
            remove_assignments(version.assignee)


def announce_change(version: Version) -> None:
    """The caller holds the lock."""
    note_public_change(version.submission)
    signals.record_changed.send(Version, version=version)
