"""Keeps these pages and routes to studies."""

from collections.abc import Callable
from functools import wraps
from typing import Any
from uuid import UUID

from django.http import HttpRequest, HttpResponseBase

from submissions.core.access import version_for
from submissions.core.models import Version
from submissions.core.refusals import NotFound
from submissions.workspace.pages import READ, WRITE, View, submission_page


def study_for(request: HttpRequest, submission_id: UUID) -> Version:
    version = version_for(request, submission_id)
    if version.submission.kind != "study":
        raise NotFound("Only a study has these tables.")
    return version


def study_page(methods: tuple[str, ...] = READ + WRITE) -> Callable[[View], View]:
    def decorate(view: View) -> View:
        @submission_page(methods)
        @wraps(view)
        def page(request: HttpRequest, version: Version, **arguments: Any) -> HttpResponseBase:
            if version.submission.kind != "study":
                raise NotFound
            return view(request, version, **arguments)

        return page

    return decorate
