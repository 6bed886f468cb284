import re

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django_htmx.http import trigger_client_event

from submissions.core.models import Version
from submissions.core.people import signed_in
from submissions.core.refusals import Conflict
from submissions.measurements.forms import MetadataForm
from submissions.peak_tables import services
from submissions.peak_tables.gaps import blockers
from submissions.peak_tables.metadata import replicates_of
from submissions.workspace.pages import READ, WRITE, go_to, show_form, submission_page


class MethodForm(MetadataForm):
    instrument = forms.CharField(help_text="Maker and model, such as LECO Pegasus III.")
    method = forms.CharField(
        help_text="Derivatisation, column, temperatures and ionisation, and how values were normalised.",
        widget=forms.Textarea({"rows": 4}),
    )


@submission_page(READ + WRITE)
def replicates(request: HttpRequest, version: Version) -> HttpResponse:
    replicates_of(version)
    form = MethodForm(request, version)
    saved = form.save()
    left = blockers(version)
    if saved and not left:
        return go_to("workspace:report" if version.file_count else "workspace:files", version)
    return show_form(request, "peak_tables/replicates.html", form, version=version, left=saved and left)


@submission_page(READ + WRITE)
def grouping(request: HttpRequest, version: Version) -> HttpResponse:
    """The line above the grid, which asks to confirm what the file names suggest."""
    rows, problem = replicates_of(version), ""
    if request.method == "POST":
        seen = request.POST.get("seen", "")
        try:
            services.confirm_grouping(
                signed_in(request), version, seen=int(seen) if re.fullmatch("[0-9]{1,20}", seen) else 0
            )
        except Conflict as refusal:
            problem = str(refusal)
        rows = replicates_of(version)
    samples = len({row.sample for row in rows.rows})
    shown = f"{rows.files_fingerprint}.{samples}.{bool(rows.proposed):d}"
    if request.GET.get("shown") == shown:
        # Drawing the line again would take its button from under a click, and screen readers would repeat it.
        return HttpResponse(status=204)
    context = {"version": version, "replicates": rows, "samples": samples, "problem": problem, "shown": shown}
    response = render(request, "peak_tables/parts/grouping.html", context)
    return trigger_client_event(response, "submission-changed") if request.method == "POST" else response
