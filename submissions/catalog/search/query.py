"""Searching the public records, with facets."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from django.core.paginator import Page, Paginator
from django.db.models import Case, Count, Prefetch, Q, QuerySet, When

from submissions.catalog.models import Facet, Listing
from submissions.catalog.search import fulltext
from submissions.catalog.search.compounds import mentions_of
from submissions.core.access import public_versions
from submissions.core.kinds import all_kinds
from submissions.core.models import Version
from submissions.core.text import storable

FACETS = ("kind", "technique", "organism", "instrument", "group", "year")
VALUES_SHOWN = 12

Chosen = Mapping[str, Sequence[str]]


class FacetValue(NamedTuple):
    value: str
    label: str
    records: int
    is_chosen: bool


def _found(text: str, metabolite: str) -> QuerySet[Version]:
    versions = public_versions().filter(is_newest_public=True)
    if text.strip():
        by_words = fulltext.matching(text)
        by_compound = Q(pk__in=mentions_of(text).values("listing"))
        versions = versions.filter(by_compound | Q(pk__in=by_words) if by_words else by_compound)
    if metabolite.strip():
        versions = versions.filter(pk__in=mentions_of(metabolite).values("listing"))
    return versions


def _narrowed(versions: QuerySet[Version], chosen: Chosen) -> QuerySet[Version]:
    """The values of one facet are alternatives, and all facets must hold."""
    for name, values in chosen.items():
        if values:
            having = Facet.objects.filter(name=name, value__in=storable(list(values)))
            versions = versions.filter(pk__in=having.values("listing"))
    return versions


def with_facets(versions: QuerySet[Version]) -> QuerySet[Version]:
    """Lets a page of them be shown, with `facets_of`, without further queries."""
    listings = Listing.objects.only("pk").prefetch_related("facets")
    return versions.defer("metadata", "sheet_details").prefetch_related(
        Prefetch("listing", listings), "quality_summary"
    )


def facets_of(version: Version) -> dict[str, list[str]]:
    found: dict[str, list[str]] = {name: [] for name in FACETS}
    for facet in version.listing.facets.all() if hasattr(version, "listing") else ():
        found[facet.name].append(facet.value)
    return found


class Search:
    def __init__(self, text: str = "", metabolite: str = "", chosen: Chosen | None = None) -> None:
        self._text, self._chosen = text, chosen or {}
        self._matches = _found(text, metabolite)

    def results(self) -> QuerySet[Version]:
        """The matching records: first those that match by title, and in each group the newest first."""
        in_title = fulltext.matching(self._text, title_only=True)
        first = [Case(When(pk__in=in_title, then=0), default=1)] if in_title else []
        return with_facets(_narrowed(self._matches, self._chosen)).order_by(*first, "-published_at", "-pk")

    def page(self, number: str | None, size: int) -> Page[Any]:
        """One page of results. Only their keys are sorted and counted, which an index holds."""
        page: Page[Any] = Paginator(list(self.results().values_list("pk", flat=True)), size).get_page(number)
        shown = with_facets(public_versions()).in_bulk(page.object_list)
        page.object_list = [shown[key] for key in page.object_list if key in shown]
        return page

    def facets(self) -> dict[str, list[FacetValue]]:
        """Each value is counted as if it alone were chosen in its facet."""
        in_use = [name for name in FACETS if self._chosen.get(name)]
        counts = self._counts([name for name in FACETS if name not in in_use], self._chosen)
        for name in in_use:
            counts |= self._counts([name], {**self._chosen, name: ()})
        return {name: self._values(name, counts.get(name, {})) for name in FACETS}

    def _counts(self, names: list[str], chosen: Chosen) -> dict[str, dict[str, int]]:
        rows = Facet.objects.filter(name__in=names, listing__in=_narrowed(self._matches, chosen).values("pk"))
        counts: dict[str, dict[str, int]] = defaultdict(dict)
        for name, value, count in rows.values_list("name", "value").annotate(count=Count("*")):
            counts[name][value] = count
        return counts

    def _values(self, name: str, counts: dict[str, int]) -> list[FacetValue]:
        chosen = storable(list(self._chosen.get(name, ())))
        ranked = (
            sorted(counts, reverse=True) if name == "year" else sorted(counts, key=lambda v: (-counts[v], v))
        )
        labels = {kind.name: kind.label for kind in all_kinds()} if name == "kind" else {}
        return [
            FacetValue(value, labels.get(value, value), counts.get(value, 0), value in chosen)
            for value in dict.fromkeys([*ranked[:VALUES_SHOWN], *chosen, *ranked[VALUES_SHOWN:]])
        ]
