"""The report, and exceptions to its errors."""

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from submissions.core.access import standing
from submissions.core.mail import sends_mail
from submissions.core.models import Version
from submissions.core.people import signed_in
from submissions.core.refusals import NotFound
from submissions.core.services.reports import latest_report
from submissions.core.services.waivers import decide_waiver, request_waiver
from submissions.core.text import storable
from submissions.workspace.findings import report_items
from submissions.workspace.forms import ReasonForm
from submissions.workspace.frame import Frame
from submissions.workspace.pages import READ, WRITE, go_to, posted, refusal_on, show_form, submission_page
from validators.rules import catalogue

LINES_PER_PAGE = 100


@submission_page()
def report(request: HttpRequest, version: Version) -> HttpResponse:
    """All rules with their first lines, or with `rule` all the lines of one."""
    frame = Frame(signed_in(request), version, request.path)
    latest = latest_report(version)
    items = report_items(version, latest) if latest else []
    context = {"version": version, "frame": frame, "report": latest, "items": items}
    wanted = (request.GET.get("rule"), "waived" in request.GET)
    if item := next((item for item in items if (item.rule.id, item.waived) == wanted), None):
        page = Paginator(item.lines, LINES_PER_PAGE).get_page(request.GET.get("page"))
        context |= {"items": [item], "page": page}
    return render(request, "workspace/report.html", context)


@submission_page(READ + WRITE)
def exception(request: HttpRequest, version: Version) -> HttpResponse:
    """An author asks for an exception here, and a curator grants or refuses it."""
    user, form = signed_in(request), ReasonForm(posted(request))
    rule, value = catalogue().get(request.GET.get("rule", "")), storable(request.GET.get("value", ""))
    if rule is None:
        raise NotFound
    if form.is_valid():
        choice = request.POST.get("choice")
        with refusal_on(form):
            if choice not in ("grant", "refuse"):
                request_waiver(user, version, rule=rule.id, value=value, **form.cleaned_data)
                answer = (
                    "You get an e-mail with their answer."
                    if sends_mail()
                    else "The report will show their answer."
                )
                messages.success(request, f"The curators have been asked. {answer}")
                return go_to("workspace:report", version)
            decided = decide_waiver(
                user, version, rule=rule.id, value=value, grant=choice == "grant", **form.cleaned_data
            )
            messages.success(request, f"The exception is {decided.status}.")
            return go_to("review:submission", version)
    latest = latest_report(version)
    findings = [f for f in latest.findings if (f.rule, f.value or "") == (rule.id, value)] if latest else []
    waiver = version.waivers.filter(rule=rule.id, value=value).first()
    who = standing(user, version)
    if waiver and not who.decides:
        form.initial = {"reason": waiver.request_reason}
    context = {
        "version": version,
        "who": who,
        "rule": rule,
        "value": value,
        "findings": findings,
        "waiver": waiver,
    }
    return show_form(request, "workspace/exception.html", form, **context)
