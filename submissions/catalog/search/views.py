from django.core.paginator import Paginator
from django.db.models import Count, Sum
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.safestring import SafeString, mark_safe
from django.views.decorators.http import require_safe

from submissions.catalog.search.compounds import compounds_like, profile_of
from submissions.catalog.search.query import FACETS, VALUES_SHOWN, FacetValue, Search, facets_of
from submissions.core.access import public_versions
from submissions.core.kinds import all_kinds
from validators.chemistry.drawing import draw_svg
from validators.chemistry.structures import StructureError

RESULTS_PER_PAGE = 20
MENTIONS_PER_PAGE = 50
RECENT = 5


@require_safe
def front(request: HttpRequest) -> HttpResponse:
    listed = public_versions().filter(is_newest_public=True)
    counts = dict(listed.values_list("submission__kind").annotate(Count("pk")))
    context = {
        "kinds": [(kind, counts.get(kind.name, 0)) for kind in all_kinds()],
        "totals": listed.aggregate(records=Count("pk"), files=Sum("file_count"), size=Sum("total_size")),
        "recent": [(version, facets_of(version)) for version in Search().results()[:RECENT]],
    }
    return render(request, "catalog/front.html", context)


@require_safe
def search(request: HttpRequest) -> HttpResponse:
    text = request.GET.get("q", "")
    chosen = {name: request.GET.getlist(name) for name in FACETS}
    found = Search(text, chosen=chosen)
    page = found.page(request.GET.get("page"), RESULTS_PER_PAGE)
    context = {
        "text": text,
        "page": page,
        "results": [(version, facets_of(version)) for version in page],
        "facets": [(name, *_first_and_others(values)) for name, values in found.facets().items()],
        "chosen": [(name, value) for name, values in chosen.items() for value in values],
        "is_narrowed": any(chosen.values()),
        "compounds": compounds_like(text) if page.number == 1 else [],
    }
    return render(request, "catalog/search.html", context)


def _first_and_others(values: list[FacetValue]) -> tuple[list[FacetValue], list[FacetValue]]:
    shown = VALUES_SHOWN + sum(value.is_chosen for value in values[VALUES_SHOWN:])
    return values[:shown], values[shown:]


@require_safe
def compound(request: HttpRequest, term: str) -> HttpResponse:
    profile = profile_of(term)
    number = request.GET.get("page")
    reports = Paginator(profile.reports, MENTIONS_PER_PAGE).get_page(number)
    spectra = Paginator(profile.spectra, MENTIONS_PER_PAGE).get_page(number)
    context = {
        "compound": profile,
        "drawing": _drawing(profile.smiles),
        "reports": reports,
        "spectra": spectra,
        "page": max(reports, spectra, key=lambda one: one.paginator.num_pages),
    }
    return render(request, "catalog/compound.html", context)


def _drawing(smiles: str) -> SafeString | None:
    try:
        return mark_safe(draw_svg(smiles)) if smiles else None
    except StructureError:
        return None
