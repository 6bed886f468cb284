"""The user model as these apps know it. They never import the project, which defines it."""

from typing import TYPE_CHECKING, cast

from django.contrib.auth import get_user_model
from django.db.models import QuerySet
from django.http import HttpRequest

if TYPE_CHECKING:
    from portal.accounts.models import User
else:
    User = get_user_model()

__all__ = ["User", "signed_in", "staff"]


def signed_in(request: HttpRequest) -> User:
    """The user of a view or route that requires signing in."""
    return cast(User, request.user)


def staff(*, admins_only: bool = False) -> QuerySet[User]:
    return User.objects.filter(is_active=True, role__in=["admin"] if admins_only else ["curator", "admin"])
