"""The steps that start the SDRF and the MAF, and lead into their grids."""

from collections.abc import Sequence
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.template.defaultfilters import pluralize

from submissions.core.models import Version
from submissions.core.people import signed_in
from submissions.core.services.reports import latest_report
from submissions.core.text import storable
from submissions.sheets.forms import CellForm
from submissions.studies import services
from submissions.studies.sheets.runs import Run
from submissions.studies.sheets.stored import idf_of, sdrf_of, stored_sheet
from submissions.studies.steps.access import study_page
from submissions.studies.steps.progress import SAMPLES, sample_gaps, sample_tasks, step_url
from submissions.studies.steps.sample_form import SampleForm
from submissions.workspace.pages import WRITE, posted, refusal_as_message, refusal_on
from validators.study.files.rules import FILE_UNNAMED
from validators.study.idf.sheet import Idf
from validators.study.roles import MAF, SDRF
from validators.study.sdrf import headings as h

RUNS_SHOWN = 5


@study_page()
def samples(request: HttpRequest, version: Version) -> HttpResponse:
    idf, table = idf_of(version), stored_sheet(version, SDRF)
    context: dict[str, Any] = {"version": version}
    # An SDRF may arrive among the uploads of the first page, which then asks for its part afresh.
    if table and request.method != "POST" and request.headers.get("HX-Trigger") != "runs":
        context |= {"start": CellForm(request.GET).place(), "exports": version.kind.exports(version)}
        context |= {"table": table, "tasks": sample_tasks(version, idf), **_about(_spare_runs(version, idf))}
        return render(request, "studies/steps/sample_table.html", context)
    runs = services.unlisted_runs(version)
    form = SampleForm(posted(request), idf, runs)
    if form.is_valid():
        with refusal_on(form):
            count = services.start_sdrf(signed_in(request), version, **form.choices())
            messages.success(request, f"The table has {count:,} row{pluralize(count)}. Look them over.")
            return redirect(step_url(version, SAMPLES))
    context |= {"form": form, "has_type": idf.submission_type is not None, "table": table, **_about(runs)}
    return render(request, "studies/steps/sample_start.html", context, status=422 if form.errors else 200)


@study_page(WRITE)
def list_runs(request: HttpRequest, version: Version) -> HttpResponse:
    with refusal_as_message(request):
        count = services.list_runs(signed_in(request), version)
        messages.success(request, f"Put {count:,} run{pluralize(count)} into the table.")
    return redirect(step_url(version, SAMPLES))


@study_page()
def metabolites(request: HttpRequest, version: Version) -> HttpResponse:
    if request.method == "POST":
        with refusal_as_message(request):
            if path := request.POST.get("path"):
                services.name_maf(signed_in(request), version, storable(path))
            else:
                services.start_maf(signed_in(request), version)
        return redirect(step_url(version, "metabolites"))
    sdrf, tables = sdrf_of(version), list(version.tables.filter(role=MAF))
    is_named = bool(sdrf and any(column.values for column in sdrf.of_kind(h.MAF)))
    context = {"version": version, "tables": tables, "has_samples": bool(sdrf), "is_named": is_named}
    return render(request, "studies/steps/metabolites.html", context)


def _spare_runs(version: Version, idf: Idf) -> list[Run]:
    """Looking costs a pass over all files, so the report says first whether there can be any."""
    report = latest_report(version)
    has_unnamed = report and any(finding.rule == FILE_UNNAMED.id for finding in report.findings)
    if version.is_editable and (has_unnamed or not sample_gaps(version, idf).names_raw_files):
        return services.unlisted_runs(version)
    return []


def _about(runs: Sequence[Run]) -> dict[str, Any]:
    return {"run_count": len(runs), "runs": runs[:RUNS_SHOWN], "more_runs": len(runs[RUNS_SHOWN:])}
