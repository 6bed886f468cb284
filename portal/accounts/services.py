"""Changes to accounts."""

import logging

from django.core.exceptions import PermissionDenied
from django.db import transaction

from portal.accounts.models import Role, User
from submissions.core.services.assignment import drop_assignments

log = logging.getLogger(__name__)


class LastAdmin(Exception):
    """The change would leave the site without an admin."""


@transaction.atomic
def change_access(*, admin: User, user: User, role: str, is_active: bool) -> None:
    # Locked, so that two admins cannot each demote the other.
    admins = set(User.objects.select_for_update().filter(role=Role.ADMIN, is_active=True).order_by("pk"))
    if admin not in admins:
        raise PermissionDenied
    if admins == {user} and not (role == Role.ADMIN and is_active):
        raise LastAdmin
    user.role, user.is_active = role, is_active
    user.save(update_fields=["role", "is_active"])
    drop_assignments(user)
    log.info("Access changed", extra={"by": admin.pk, "account": user.pk, "role": role, "active": is_active})
