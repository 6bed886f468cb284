from urllib.parse import urlencode
from uuid import UUID

from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.http import HttpRequest, HttpResponse, StreamingHttpResponse
from django.shortcuts import redirect, render
from django.template.defaultfilters import pluralize
from django.urls import reverse
from django.utils.http import url_has_allowed_host_and_scheme
from django.views.decorators.http import require_POST

from submissions.core.access import version_for
from submissions.core.models import Version
from submissions.core.people import signed_in
from submissions.core.refusals import Conflict, Invalid, NotFound
from submissions.files.tables import downloads, find_table
from submissions.files.tables.history import pending_revisions
from submissions.sheets.forms import CellForm, FixForm
from submissions.sheets.services import apply_fixes

OTHER_TABLES_LISTED = 12


@login_required
def edit(request: HttpRequest, submission_id: UUID, table_id: int) -> HttpResponse:
    version = version_for(request, submission_id)
    context = {
        "version": version,
        "table": find_table(version, table_id),
        "has_set_aside": version.is_editable and pending_revisions(version, table_id).exists(),
        "other_tables": version.tables.exclude(pk=table_id).defer("date_cells")[:OTHER_TABLES_LISTED],
        "start": CellForm(request.GET).place(),
    }
    return render(request, "sheets/edit.html", context)


@login_required
def locate(request: HttpRequest, submission_id: UUID) -> HttpResponse:
    """Leads to a cell by its file's name, which outlasts the table's id."""
    tables = version_for(request, submission_id).tables
    place = CellForm(request.GET).place()
    table = tables.filter(path=place.file or "", sheet=place.sheet or "").first()
    if table is None:
        raise NotFound("That table is no longer in the submission. It was removed, or renamed.")
    query = urlencode({"row": place.row or "", "column": place.column_number or ""})
    return redirect(f"{reverse('sheets:edit', args=[submission_id, table.pk])}?{query}")


@login_required
def download(
    request: HttpRequest, submission_id: UUID, table_id: int, extension: str
) -> StreamingHttpResponse:
    table = find_table(version_for(request, submission_id), table_id)
    if extension not in ("tsv", "xlsx"):
        raise NotFound
    return downloads.tsv_download(table) if extension == "tsv" else downloads.workbook_download(table)


@login_required
def annotated(request: HttpRequest, submission_id: UUID) -> StreamingHttpResponse:
    return downloads.annotated_download(version_for(request, submission_id))


@login_required
def fix(request: HttpRequest, submission_id: UUID) -> HttpResponse:
    # Strangers get 404 whatever their method.
    return _fix(request, version_for(request, submission_id))


@require_POST
def _fix(request: HttpRequest, version: Version) -> HttpResponse:
    form = FixForm(request.POST)
    if not form.is_valid():
        raise Invalid("That request names no fix. Go back to the report and try again.")
    place, fields = form.place(), form.cleaned_data
    try:
        count = apply_fixes(
            signed_in(request),
            version,
            revision=fields["revision"],
            rule=fields["rule"],
            at=place if place.row else None,
        )
    except Conflict as refusal:
        messages.error(request, str(refusal))
    else:
        messages.success(request, f"Fixed {count:,} cell{pluralize(count)}.")
    target = request.POST.get("next", "")
    if target.startswith("/") and url_has_allowed_host_and_scheme(target, allowed_hosts=None):
        return redirect(target)
    return redirect("workspace:overview", version.submission_id)
