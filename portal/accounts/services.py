"""Changes to accounts."""

import logging
from collections.abc import Mapping

from django.core.exceptions import PermissionDenied
from django.db import transaction

from portal.accounts.models import ApiToken, Role, User
from submissions.core.refusals import NotFound
from submissions.core.services.assignment import remove_assignments
from submissions.core.services.ownership import hand_over_everything

log = logging.getLogger(__name__)


class LastAdmin(Exception):
    """The change would leave the site without an admin."""


@transaction.atomic
def change_access(*, admin: User, user: User, role: str, is_active: bool, hand_over_to: str = "") -> None:
    # Locked, so that two admins cannot each demote the other.
    admins = set(User.objects.select_for_update().filter(role=Role.ADMIN, is_active=True).order_by("pk"))
    if admin not in admins:
        raise PermissionDenied
    if admins == {user} and not (role == Role.ADMIN and is_active):
        raise LastAdmin
    set_role(user, role, is_active=is_active)
    if hand_over_to:
        hand_over_everything(admin, user, hand_over_to)
    log.info("Access changed", extra={"by": admin.pk, "account": user.pk, "role": role, "active": is_active})


@transaction.atomic
def set_role(user: User, role: str, *, is_active: bool = True) -> None:
    """Change a role with no test of who asks, as the operator's terminal may."""
    user.role, user.is_active = role, is_active
    user.save(update_fields=["role", "is_active"])
    remove_assignments(user)


def set_password(user: User, password: str) -> None:
    user.set_password(password)
    user.save(update_fields=["password"])


def update_profile(user: User, fields: Mapping[str, str]) -> None:
    """Save these fields alone, so that a role changed meanwhile stays changed."""
    for name, value in fields.items():
        setattr(user, name, value)
    user.save(update_fields=list(fields))


def revoke_token(user: User, token_id: int) -> ApiToken:
    token = user.tokens.filter(pk=token_id).first()
    if token is None:
        raise NotFound("You have no such token.")
    token.delete()
    return token


def revoke_all_tokens(user: User) -> int:
    """Returns how many there were."""
    return user.tokens.all().delete()[0]
