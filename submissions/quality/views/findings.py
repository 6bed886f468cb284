"""The findings as a page lists them, and an author's answers."""

from collections import defaultdict
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse

from submissions.core.models import Version
from submissions.core.people import signed_in
from submissions.core.refusals import NotFound
from submissions.quality import services
from submissions.quality.figures import Json, figures_of, finding_key
from submissions.quality.forms import ExplanationForm, FixForm
from submissions.quality.views.scope import Scope
from submissions.workspace.pages import (
    READ,
    WRITE,
    go_to,
    posted,
    refusal_as_message,
    refusal_on,
    show_form,
    submission_page,
)
from validators.rules import catalogue


def finding_groups(scope: Scope, findings: list[Json]) -> dict[str, Any]:
    figures, rules, who = scope.figures, catalogue(), scope.who
    places = {
        (table["file"], assay["name"]): (number, at)
        for number, table in enumerate(figures.result["tables"], 1)
        for at, assay in enumerate(table["by_assay"], 1)
    }
    by_rule = defaultdict(list)
    for finding in findings:
        place = places.get((finding["file"], finding["column"]))
        by_rule[finding["rule"]].append(finding | {"url": place and scope.url("assay", *place)})
    can_fix = who.can_edit and figures.is_current
    groups = [
        {"rule": rules[rule], "findings": own, "can_fix": can_fix and any(map(services.has_fix, own))}
        for rule, own in by_rule.items()
    ]
    return {"groups": groups, "can_explain": who.is_author and services.can_explain(figures.version)}


@submission_page(READ + WRITE)
def explain(request: HttpRequest, version: Version) -> HttpResponse:
    key = {name: request.GET.get(name, "") for name in ("rule", "file", "column", "value")}
    finding = next(
        (one for one in figures_of(version).findings if finding_key(one) == finding_key(key)), None
    )
    form = ExplanationForm(posted(request), initial={"words": finding and finding["explanation"]})
    if form.is_valid():
        with refusal_on(form):
            services.explain(signed_in(request), version, **key, **form.cleaned_data)
            messages.success(
                request, "Saved." if form.cleaned_data["words"] else "The explanation is removed."
            )
            return go_to("quality:overview", version)
    rule = catalogue().get(key["rule"])
    if rule is None or not (finding or form.is_bound):
        raise NotFound("The Quality page has no such finding.")
    return show_form(request, "quality/explain.html", form, version=version, finding=finding, rule=rule)


@submission_page(WRITE)
def fix(request: HttpRequest, version: Version) -> HttpResponse:
    form = FixForm(request.POST)
    if form.is_valid():
        with refusal_as_message(request):
            count = services.fix(signed_in(request), version, **form.cleaned_data)
            messages.success(request, f"Changed {count:,} cells. The table's history can take that back.")
    return go_to("quality:overview", version)
