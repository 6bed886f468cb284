"""Comment threads, for authors and staff alike."""

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse

from submissions.core.access import standing
from submissions.core.models import State, Version
from submissions.core.people import signed_in
from submissions.core.refusals import Invalid
from submissions.review import comments
from submissions.review.changes import earlier_submissions
from submissions.review.models import Thread
from submissions.workspace.forms import paragraphs
from submissions.workspace.pages import (
    READ,
    WRITE,
    go_back,
    posted,
    refusal_as_message,
    refusal_on,
    show_form,
    submission_page,
)
from validators.report import Place


class PlaceForm(forms.Form):
    file = forms.CharField(required=False, strip=False)
    sheet = forms.CharField(required=False, strip=False)
    row = forms.IntegerField(required=False)
    column = forms.IntegerField(required=False)

    def place(self) -> Place:
        if not self.is_valid():
            raise Invalid("The address names no file or cell.")
        given = self.cleaned_data
        return Place(given["file"], given["sheet"], given["row"], column_number=given["column"])


class ThreadForm(forms.Form):
    text = paragraphs("Comment")
    staff_only = forms.BooleanField(required=False)
    revision = forms.IntegerField(required=False, min_value=0, max_value=2**31 - 1)


@submission_page(READ + WRITE)
def threads(request: HttpRequest, version: Version) -> HttpResponse:
    """The query names the file or cell that a new thread is about."""
    user, form, at = signed_in(request), ThreadForm(posted(request)), PlaceForm(request.GET)
    about = None
    if form.is_valid():
        with refusal_on(form):
            thread = comments.start_thread(user, version, at=at.place(), **form.cleaned_data)
            return go_back(request, "review:comments", version, f"thread-{thread.pk}")
    else:
        with refusal_as_message(request):
            about = comments.thread_at(version, at.place())
    decisions = version.submission.events.filter(action="request-changes")
    context = {
        "version": version,
        "about": about,
        "table_revision": form["revision"].value() if form.is_bound else _revision_of(version, about),
        "threads": comments.visible_threads(user, version),
        "reads_notes": comments.reads_notes(standing(user, version)),
        "decision": version.state == State.CHANGES_REQUESTED and decisions.first(),
        "has_changes": earlier_submissions(version).exists(),
    }
    return show_form(request, "review/comments.html", form, **context)


def _revision_of(version: Version, about: Thread | None) -> int | None:
    table = version.tables.filter(key=about.table_key).first() if about and about.table_key else None
    return table.edits if table else None


@submission_page(WRITE)
def remove(request: HttpRequest, version: Version, thread_id: int, comment_id: int) -> HttpResponse:
    comments.remove_comment(signed_in(request), version, thread_id, comment_id)
    messages.success(request, "The comment is removed. An e-mail that has gone out cannot be recalled.")
    return go_back(request, "review:comments", version)


@submission_page(WRITE)
def answer(request: HttpRequest, version: Version, thread_id: int) -> HttpResponse:
    """Reply, resolve, or both: words typed before pressing Resolve are not thrown away."""
    user, text, choice = signed_in(request), request.POST.get("text", "").strip(), request.POST.get("choice")
    with refusal_as_message(request):
        if text:
            comments.reply(user, version, thread_id, text)
        if choice in ("resolve", "reopen"):
            comments.set_resolved(user, version, thread_id, choice == "resolve")
        elif not text:
            messages.error(request, "Write a reply first.")
    return go_back(request, "review:comments", version, f"thread-{thread_id}")
