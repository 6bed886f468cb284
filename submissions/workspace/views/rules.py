"""The catalogue of rules, open to everyone."""

from itertools import groupby

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from submissions.workspace.wording import title_of
from validators.rules import Rule, Severity, catalogue


@require_safe
def rules(request: HttpRequest) -> HttpResponse:
    query, severity = request.GET.get("q", ""), request.GET.get("severity", "")
    everything = catalogue().values()
    found = [rule for rule in everything if severity in ("", rule.severity) and _matches(rule, query)]
    areas = [
        {"name": area, "title": title_of(area), "rules": list(own)}
        for area, own in groupby(found, lambda rule: rule.id.partition(".")[0])
    ]
    context = {"areas": areas, "total": len(everything), "query": query, "severity": severity}
    return render(request, "workspace/rules.html", context | {"severities": list(Severity)})


def _matches(rule: Rule, query: str) -> bool:
    text = f"{rule.id} {rule.title} {rule.reason} {rule.hint}".casefold()
    return all(word in text for word in query.casefold().split())
