"""Who may open the pages that belong to no submission."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.contrib.auth.decorators import login_required
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse

from portal.accounts.models import User


class SignedInRequest(HttpRequest):
    user: User


def admin_required(view: Callable[..., HttpResponse]) -> Callable[..., HttpResponse]:
    @wraps(view)
    def guarded(request: SignedInRequest, **arguments: Any) -> HttpResponse:
        if not request.user.is_admin:
            raise PermissionDenied("Only an admin can open this page.")
        return view(request, **arguments)

    return login_required(guarded)
