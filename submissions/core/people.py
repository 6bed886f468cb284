"""The user model as these apps know it. They never import the project, which defines it."""

from typing import TYPE_CHECKING, cast

from django.contrib.auth import get_user_model
from django.db.models import QuerySet
from django.http import HttpRequest

from submissions.core.refusals import Forbidden

if TYPE_CHECKING:
    from portal.accounts.models import User
else:
    User = get_user_model()

__all__ = ["User", "require_admin", "signed_in", "staff"]


def signed_in(request: HttpRequest) -> User:
    """The user of a view or route that requires signing in."""
    return cast(User, request.user)


def require_admin(user: User) -> None:
    if not user.is_admin:
        raise Forbidden("Only an admin can do this.")


def staff(*, admins_only: bool = False) -> QuerySet[User]:
    return User.objects.filter(is_active=True, role__in=["admin"] if admins_only else ["curator", "admin"])
