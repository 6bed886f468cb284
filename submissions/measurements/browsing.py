"""Choosing the part of a large matrix that a preview shows. The choice lives in the page's query."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple, TypeVar

from django.core.paginator import Page, Paginator
from django.http import HttpRequest
from django.utils.http import urlencode

ANCHOR = "#measurements"
ROWS = 50
Item = TypeVar("Item")


class Window(NamedTuple):
    """One page of rows or columns, with the addresses of its neighbours."""

    noun: str
    page: Page[Any]
    previous: str
    next: str


class Tab(NamedTuple):
    label: str
    url: str
    is_current: bool


def link(request: HttpRequest, **changes: str | int) -> str:
    return f"?{urlencode({**request.GET.dict(), **changes})}{ANCHOR}"


def window(request: HttpRequest, parameter: str, items: Sequence[Item], size: int, noun: str) -> Window:
    page = Paginator(items, size).get_page(request.GET.get(parameter))
    previous = link(request, **{parameter: page.number - 1}) if page.has_previous() else ""
    following = link(request, **{parameter: page.number + 1}) if page.has_next() else ""
    return Window(noun, page, previous, following)


def chosen_view(request: HttpRequest, labels: Mapping[str, str], **kept: str | int) -> dict[str, Any]:
    """The view that the query names, or else the first, and the tabs that lead to the others."""
    view = request.GET.get("view", "")
    view = view if view in labels else next(iter(labels))
    tabs = [
        Tab(label, f"?{urlencode({**kept, 'view': name})}{ANCHOR}", name == view)
        for name, label in labels.items()
    ]
    return {"view": view, "tabs": tabs, "find": request.GET.get("find", "")}


def matching(request: HttpRequest, names: Sequence[str]) -> list[int]:
    """The positions of the names that hold what the reader searched for."""
    wanted = request.GET.get("find", "").strip().casefold()
    return [position for position, name in enumerate(names) if wanted in name.casefold()]


def rounded(number: float) -> str:
    """A calculated value as text. Uploaded values are shown with their own digits."""
    if not math.isfinite(number):
        return ""
    return f"{number:.0f}" if 1000 <= abs(number) < 1e15 else f"{number:.4g}"
