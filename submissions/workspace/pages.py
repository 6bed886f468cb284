"""What the views of a submission's pages share."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import wraps
from typing import Any
from uuid import UUID

from django import forms
from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.http import HttpRequest, HttpResponse, HttpResponseBase, HttpResponseRedirect, QueryDict
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.http import url_has_allowed_host_and_scheme
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods

from submissions.core.access import version_for
from submissions.core.models import Version
from submissions.core.refusals import Conflict, Invalid

View = Callable[..., HttpResponseBase]
READ = ("GET", "HEAD")
WRITE = ("POST",)


def submission_page(methods: tuple[str, ...] = READ, *, reviewers: bool = False) -> Callable[[View], View]:
    """Hand the view the version that the address names, if the visitor may see it."""

    def decorate(view: View) -> View:
        @never_cache
        @require_http_methods(list(methods))
        @wraps(view)
        def page(request: HttpRequest, submission_id: UUID, **arguments: Any) -> HttpResponseBase:
            return view(request, version_for(request, submission_id, reviewers=reviewers), **arguments)

        return page if reviewers else login_required(page)

    return decorate


def go_to(name: str, version: Version) -> HttpResponse:
    return redirect(name, version.submission_id)


def go_back(request: HttpRequest, name: str, version: Version, anchor: str = "") -> HttpResponse:
    """To the page that the form names as `next`, if that is ours; else to the page `name`."""
    url = request.POST.get("next", "")
    if not (url.startswith("/") and url.isprintable() and url_has_allowed_host_and_scheme(url, None)):
        url = reverse(name, args=[version.submission_id])
    return HttpResponseRedirect(f"{url}#{anchor}" if anchor else url)


def posted(request: HttpRequest) -> Any:
    """The data to bind a form to, which is None unless the form was sent."""
    return request.POST if request.method == "POST" else None


def numbers_in(data: QueryDict, name: str) -> list[int]:
    """The keys that a form names, without whatever can be none."""
    return [int(text) for text in data.getlist(name) if text.isascii() and text.isdigit() and len(text) < 10]


def chosen_group(data: QueryDict) -> int | None:
    return next(iter(numbers_in(data, "group")), None)


def show_form(request: HttpRequest, template: str, form: forms.Form, **context: Any) -> HttpResponse:
    status = 422 if form.errors else 200
    return render(request, template, {"form": form, **context}, status=status)


@contextmanager
def refusal_on(form: forms.Form) -> Iterator[None]:
    """Show a service's refusal on the form, so that nothing typed is lost."""
    try:
        yield
    except (Conflict, Invalid) as refusal:
        form.add_error(None, str(refusal))


@contextmanager
def refusal_as_message(request: HttpRequest) -> Iterator[None]:
    try:
        yield
    except (Conflict, Invalid) as refusal:
        messages.error(request, str(refusal))
