"""Making a group, and who is in it."""

import secrets
from collections.abc import Iterator
from contextlib import contextmanager

from django.db import IntegrityError, transaction
from django.db.models import QuerySet
from django.utils import timezone

from submissions.core import mail, text
from submissions.core.access import group_for, managers, manages
from submissions.core.addresses import without_addresses
from submissions.core.links import Page, link_to
from submissions.core.models import Group, Membership, Version
from submissions.core.people import User
from submissions.core.refusals import Conflict, Forbidden, NotFound
from submissions.core.services.assignment import remove_assignments
from submissions.core.services.changes import locked
from submissions.core.services.ownership import announce_change, give, owned_by
from submissions.core.services.sharing import INVITATION_LASTS, hashed, tidy_email

MOST_MEMBERS = 500
MOST_MANAGED = 20
LONGEST_NAME = 200


@contextmanager
def managing(user: User, group: Group, *, or_member: bool = False) -> Iterator[None]:
    """A transaction in which nobody else changes the group. `group` is read afresh."""
    with transaction.atomic():
        if not Group.objects.select_for_update(no_key=True).filter(pk=group.pk).first():
            raise NotFound
        group_for(user, group.pk)
        group.refresh_from_db()
        if not (or_member or manages(user, group)):
            raise Forbidden("Only a manager of the group can do this.")
        yield


def _describe(group: Group, name: str, description: str) -> None:
    group.name = without_addresses(text.line(name, "the group's name", longest=LONGEST_NAME, required=True))[
        :LONGEST_NAME
    ]
    group.description = text.paragraphs(description, "the description")
    try:
        with transaction.atomic():
            group.save()
    except IntegrityError:
        raise Conflict("Another group has this name. Add your institute or your town.") from None


@transaction.atomic
def create_group(user: User, name: str, description: str = "") -> Group:
    if not user.is_admin and user.memberships.filter(is_manager=True).count() >= MOST_MANAGED:
        raise Conflict(f"You manage {MOST_MANAGED} groups already. An admin can start another for you.")
    group = Group()
    _describe(group, name, description)
    group.memberships.create(user=user, email=user.email, is_manager=True)
    return group


def update_group(
    user: User, group: Group, *, name: str | None = None, description: str | None = None
) -> None:
    with managing(user, group):
        before = group.name
        _describe(
            group, before if name is None else name, group.description if description is None else description
        )
        public = Version.objects.filter(submission__group=group, is_newest_public=True).order_by("pk")
        for version in public if group.name != before else ():
            with locked(version):
                announce_change(version)


def set_quota(user: User, group: Group, size: int | None) -> None:
    with managing(user, group):
        if not user.is_admin:
            raise Forbidden("Only an admin sets a quota.")
        group.quota_bytes = size
        group.save()


def delete_group(user: User, group: Group) -> None:
    with managing(user, group):
        if group.submissions.exists():
            raise Conflict("The group has submissions. Take them out of it first.")
        group.delete()


def invite_member(
    user: User, group: Group, email: str, *, is_manager: bool = False
) -> tuple[Membership, str]:
    """Mail an invitation, and return it with its link, which admits whoever opens it."""
    with managing(user, group):
        email = tidy_email(email)
        if group.memberships.filter(user__email=email).exists():
            raise Conflict(f"{email} is in the group already.")
        group.memberships.filter(user=None, email=email).delete()
        if group.memberships.count() >= MOST_MEMBERS:
            raise Conflict(f"A group can have at most {MOST_MEMBERS} members and invitations.")
        secret = secrets.token_urlsafe(32)
        membership = group.memberships.create(email=email, is_manager=is_manager, secret_hash=hashed(secret))
        link = link_to(Page.GROUP_INVITATION, secret)
        body = (
            f"{user.display_name} invites you to this group:\n\n{group.name}\n\n"
            f"To join, open this link within {INVITATION_LASTS.days} days and sign in:\n\n{link}\n"
        )
        mail.write_to(email, f"Invitation to the group {group.name}", body)
        return membership, link


def _open(secret: str) -> QuerySet[Membership]:
    fresh = Membership.objects.filter(user=None, invited_at__gt=timezone.now() - INVITATION_LASTS)
    return fresh.filter(secret_hash=hashed(secret))


def open_invitation(secret: str) -> Membership:
    if membership := _open(secret).first():
        return membership
    raise NotFound("This invitation has been used, has expired or was taken back.")


@transaction.atomic
def join(user: User, secret: str) -> Group:
    group = open_invitation(secret).group
    Group.objects.select_for_update(no_key=True).filter(pk=group.pk).first()
    if group.memberships.filter(user=user).exists():
        raise Conflict("You are in this group already. The invitation is for somebody else.")
    Membership.objects.filter(pk=open_invitation(secret).pk).update(user=user, secret_hash=None)
    remove_assignments(user)
    return group


def _membership(group: Group, membership_id: int) -> Membership:
    membership = group.memberships.filter(pk=membership_id).first()
    if membership is None:
        raise NotFound("The group has no such member.")
    return membership


def _other_manager(group: Group, membership: Membership) -> User:
    other = managers(group.pk).exclude(pk=membership.user_id or 0).first()
    if other is None:
        raise Conflict("The group needs a manager. Make somebody else one first.")
    return other


def set_manager(user: User, group: Group, membership_id: int, is_manager: bool) -> Membership:
    with managing(user, group):
        membership = _membership(group, membership_id)
        if membership.user and not is_manager:
            _other_manager(group, membership)
        membership.is_manager = is_manager
        membership.save()
        return membership


def remove_member(user: User, group: Group, membership_id: int) -> None:
    """Anyone may leave. What they own in the group stays there, and passes to a manager."""
    with managing(user, group, or_member=True):
        membership = _membership(group, membership_id)
        if membership.user != user and not manages(user, group):
            raise Forbidden("Only a manager of the group can do this.")
        if membership.user:
            heir = _other_manager(group, membership)
            heir = user if user != membership.user and user in managers(group.pk) else heir
            for version in owned_by(membership.user).filter(submission__group=group):
                give(user, version, heir)
        membership.delete()
