"""The steps that fill in the IDF."""

import re

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from submissions.core.models import Version
from submissions.core.people import signed_in
from submissions.core.refusals import Conflict, TooLarge
from submissions.groups.models import Method
from submissions.studies.access import study_page
from submissions.studies.services import idf_rows_of
from submissions.studies.steps.form import StepForm, load_answers, posted_answers, stored_answers
from submissions.studies.steps.methods import offer
from submissions.studies.steps.progress import SAMPLES, step_url, tasks_of
from submissions.studies.steps.questions import PAGES, Page
from submissions.studies.steps.saving import Answers, Outcome, move_member, save_answers
from submissions.workspace.pages import refusal_as_message
from validators.study.idf.editing import idf_in

ORDER = [*PAGES, SAMPLES]
_ON_GROUP = re.compile(r"(add|up|remove) (\w+)(?: ([0-9]{1,3}))?")


@study_page()
def step(request: HttpRequest, version: Version, name: str) -> HttpResponse:
    page = PAGES[name]
    if request.method != "POST":
        answers = stored_answers(page, idf_in(idf_rows_of(version)), one_more=request.GET.get("add", ""))
        return _show(request, version, page, answers, Outcome(answers))

    seen = load_answers(page, request.POST.get("seen", ""))
    answers = posted_answers(request.POST, seen)
    seen |= load_answers(page, request.POST.get("overrule", "{}"))
    action = request.POST.get("action", "")
    try:
        outcome = save_answers(
            signed_in(request), version, page, answers, seen, is_finished=action == "continue"
        )
    except (Conflict, TooLarge) as refusal:
        return _show(request, version, page, answers, Outcome(seen), problem=str(refusal))
    if action == "autosave" or outcome.clashes or (outcome.refused and not action.startswith("remove")):
        return _show(request, version, page, answers, outcome)
    return redirect(_act(request, version, page, action, outcome.seen))


def _act(request: HttpRequest, version: Version, page: Page, action: str, seen: Answers) -> str:
    """Returns the address to go to."""
    here = step_url(version, page.name)
    if action == "continue":
        return step_url(version, ORDER[ORDER.index(page.name) + 1])
    match = _ON_GROUP.fullmatch(action)
    group = next((group for group in page.groups if match and group.name == match[2]), None)
    if not (match and group):
        messages.success(request, "Saved.")
        return here
    if match[1] == "add":
        return f"{here}?add={group.name}"
    with refusal_as_message(request):
        move_member(signed_in(request), version, group, int(match[3] or 0), seen, up=match[1] == "up")
    return here


def _show(
    request: HttpRequest, version: Version, page: Page, answers: Answers, outcome: Outcome, problem: str = ""
) -> HttpResponse:
    idf, number = idf_in(idf_rows_of(version)), ORDER.index(page.name)
    is_saved = outcome.is_whole and not problem
    context = {
        "version": version,
        "step": page,
        "form": StepForm(page, idf, answers, outcome),
        "tasks": tasks_of(page, idf),
        "problem": problem,
        "is_saved": is_saved,
        "back_url": step_url(version, ORDER[number - 1]) if number else "",
    }
    if page.name == "protocols":
        context |= offer(request, Method.Kind.PROTOCOL)
    template = "saved" if request.POST.get("action") == "autosave" else "questions"
    status = 200 if is_saved else 409 if problem or outcome.clashes else 422
    return render(request, f"studies/steps/{template}.html", context, status=status)
