"""The pages of a table's history, and of the edits that an upload set aside."""

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.template.defaultfilters import pluralize

from submissions.core.models import Version
from submissions.core.people import signed_in
from submissions.core.refusals import NotFound
from submissions.files.downloads import blob_response
from submissions.files.tables import downloads, find_table, history
from submissions.workspace.pages import READ, WRITE, go_back, refusal_as_message, submission_page

PER_PAGE = 50


@submission_page()
def revisions(request: HttpRequest, version: Version, table_id: int) -> HttpResponse:
    table = find_table(version, table_id, or_removed=True)
    listed = table.revisions.select_related("actor").defer("edits")
    context = {
        "version": version,
        "table": table,
        "page": Paginator(listed, PER_PAGE).get_page(request.GET.get("page")),
    }
    return render(request, "sheets/history.html", context)


@submission_page()
def download(request: HttpRequest, version: Version, table_id: int, revision: int) -> HttpResponseBase:
    """The table as it was then, or with `uploaded` the file that brought that revision."""
    table = find_table(version, table_id, or_removed=True)
    if "uploaded" not in request.GET:
        return downloads.tsv_download(table, revision)
    found = table.revisions.filter(number=revision).select_related("file").first()
    if found is None or found.file is None:
        raise NotFound
    return blob_response(request, found.file.sha256, found.file.size, found.file_name)


@submission_page(WRITE)
def restore(request: HttpRequest, version: Version, table_id: int, revision: int) -> HttpResponse:
    with refusal_as_message(request):
        table = history.restore_table(signed_in(request), version, table_id, revision)
        messages.success(request, f"Restored revision {revision} of {table}.")
    return redirect("sheets:history", version.submission_id, table_id)


@submission_page(READ + WRITE)
def set_aside(request: HttpRequest, version: Version) -> HttpResponse:
    if request.method != "POST":
        page = Paginator(history.pending_revisions(version), 20).get_page(request.GET.get("page"))
        return render(request, "sheets/set_aside.html", {"version": version, "page": page})
    chosen = request.POST.get("table", "")
    user, table_id = (
        signed_in(request),
        int(chosen) if chosen.isascii() and chosen.isdigit() and len(chosen) < 19 else None,
    )
    with refusal_as_message(request):
        if request.POST.get("choice") == "dismiss":
            history.dismiss_edits(user, version, table_id)
            messages.success(request, "The edits are dismissed. The table’s history still has them.")
        else:
            _tell(request, history.reapply_edits(user, version, table_id))
    has_more = history.pending_revisions(version).exists()
    return go_back(request, "sheets:set-aside" if has_more else "workspace:tables", version)


def _tell(request: HttpRequest, outcome: history.Reapplied) -> None:
    messages.success(request, f"Applied {outcome.applied:,} edit{pluralize(outcome.applied)} again.")
    if left := len(outcome.left_out):
        text = f"Left out {left:,} edit{pluralize(left)}, since the new sheet has changed there too."
        messages.warning(request, f"{text} The table’s history lists {pluralize(left, 'it,them')}.")
