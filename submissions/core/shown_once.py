"""Carries a new secret across a redirect, so that reloading the page does not make another.

It travels in a short-lived cookie, since the session would keep it readable in the database.
"""

from django.conf import settings
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.shortcuts import render

COOKIE = "shown_once"
SECONDS = 60


def redirect_showing(request: HttpRequest, name: str, secret: str, anchor: str = "") -> HttpResponse:
    """Back to this page, whose template then finds the secret under `name`."""
    response = HttpResponseRedirect(request.path + anchor)
    response.set_signed_cookie(
        COOKIE,
        f"{name} {secret}",
        salt=_salt(request),
        max_age=SECONDS,
        path=request.path,
        secure=settings.SESSION_COOKIE_SECURE,
        httponly=True,
        samesite="Strict",
    )
    return response


def render_showing(
    request: HttpRequest, template: str, context: dict[str, object], status: int = 200
) -> HttpResponse:
    carried = request.get_signed_cookie(COOKIE, default="", salt=_salt(request), max_age=SECONDS) or ""
    name, _, secret = carried.partition(" ")
    response = render(request, template, context | {name: secret}, status=status)
    if carried:
        response.delete_cookie(COOKIE, path=request.path, samesite="Strict")
    return response


def _salt(request: HttpRequest) -> str:
    return f"{request.user.pk} {request.path}"
