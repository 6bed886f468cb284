"""Each page is served twice: within a submission, and within a public record."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import wraps
from typing import Any
from urllib.parse import urlencode

from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import render
from django.urls import reverse
from django.views.decorators.http import require_safe

from submissions.catalog.records.views import record_frame
from submissions.core.access import Standing, published_version, standing
from submissions.core.models import Version
from submissions.core.people import signed_in
from submissions.quality.figures import Figures, figures_of
from submissions.workspace.pages import View, submission_page


@dataclass
class Scope:
    request: HttpRequest
    figures: Figures
    is_public: bool

    @property
    def who(self) -> Standing:
        is_known = not self.is_public and self.request.user.is_authenticated
        return standing(signed_in(self.request), self.figures.version) if is_known else Standing()

    def url(self, name: str, *numbers: int, **query: object) -> str:
        version = self.figures.version
        route, key = (
            (f"public-{name}", version.versioned_accession)
            if self.is_public
            else (name, version.submission_id)
        )
        return reverse(f"quality:{route}", args=[key, *numbers]) + f"?{urlencode(query)}" * bool(query)

    def number(self, name: str) -> int:
        text = self.request.GET.get(name, "")
        return int(text) if text.isascii() and text.isdigit() and len(text) < 10 else 1

    def render(self, part: str, title: str, **context: Any) -> HttpResponse:
        version = self.figures.version
        context |= {"part": f"quality/{part}.html", "page_title": title, "version": version}
        context |= {"figures": self.figures, "overview_url": self.url("overview"), "who": self.who}
        if self.is_public:
            return render(
                self.request, "quality/public.html", record_frame(version) | context | {"tab": "quality"}
            )
        return render(self.request, "quality/private.html", context)


def private(view: Callable[..., HttpResponseBase]) -> View:
    @wraps(view)
    def page(request: HttpRequest, version: Version, **numbers: int) -> HttpResponseBase:
        return view(Scope(request, figures_of(version), False), **numbers)

    return submission_page(reviewers=True)(page)


def public(view: Callable[..., HttpResponseBase]) -> View:
    @wraps(view)
    def page(request: HttpRequest, accession: str, **numbers: int) -> HttpResponseBase:
        return view(Scope(request, figures_of(published_version(accession)), True), **numbers)

    return require_safe(page)
