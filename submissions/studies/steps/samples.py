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
from submissions.files.models import StoredTable
from submissions.groups.models import Method
from submissions.sheets.forms import CellForm
from submissions.studies import services
from submissions.studies.access import study_page
from submissions.studies.methods import waiting_parameters
from submissions.studies.sheets.stored import idf_of, load_sdrf, stored_sdrfs
from submissions.studies.steps.methods import offer
from submissions.studies.steps.progress import SAMPLES, sample_gaps, sample_tasks, step_url
from submissions.studies.steps.sample_form import SampleForm
from submissions.workspace.pages import WRITE, posted, refusal_as_message, refusal_on
from validators.study.files.rules import FILE_UNNAMED
from validators.study.idf.sheet import Idf
from validators.study.roles import MAF
from validators.study.runs import Run
from validators.study.sdrf import headings as h
from validators.study.submission_types import SUBMISSION_TYPES

RUNS_SHOWN = 5
LONGEST_NAME = 60


@study_page()
def samples(request: HttpRequest, version: Version, table_id: int | None = None) -> HttpResponse:
    idf, table = idf_of(version), services.chosen_sdrf(version, table_id)
    context: dict[str, Any] = {"version": version, **offer(request, Method.Kind.INSTRUMENT)}
    # An SDRF may arrive among the uploads of the first page, which then asks for its part afresh.
    if table and request.method != "POST" and request.headers.get("HX-Trigger") != "runs":
        context |= {"start": CellForm(request.GET).place(), "exports": version.kind.exports(version)}
        context |= {"table": table, "tables": stored_sdrfs(version), "types": SUBMISSION_TYPES}
        context |= {"tasks": sample_tasks(version, idf, table), **_about(_spare_runs(version, idf, table))}
        return render(request, "studies/steps/sample_table.html", context)
    runs = services.unlisted_runs(version)
    form = SampleForm(posted(request), idf, runs, waiting_parameters(version))
    if form.is_valid():
        with refusal_on(form):
            count = services.start_sdrf(signed_in(request), version, **form.choices())
            messages.success(request, f"The table has {count:,} row{pluralize(count)}. Look them over.")
            return redirect(step_url(version, SAMPLES))
    context |= {"form": form, "has_type": idf.submission_type is not None, "table": table, **_about(runs)}
    return render(request, "studies/steps/sample_start.html", context, status=422 if form.errors else 200)


@study_page(WRITE)
def list_runs(request: HttpRequest, version: Version) -> HttpResponse:
    table_id = _table_id(request)
    with refusal_as_message(request):
        count = services.list_runs(signed_in(request), version, table_id)
        messages.success(request, f"Put {count:,} run{pluralize(count)} into the table.")
    return _to_table(version, table_id)


@study_page(WRITE)
def add_assay_table(request: HttpRequest, version: Version) -> HttpResponse:
    name, kind = (storable(request.POST.get(field, ""))[:LONGEST_NAME] for field in ("name", "type"))
    with refusal_as_message(request):
        stored = services.add_assay_table(signed_in(request), version, name=name, submission_type=kind)
        messages.success(request, f"{stored.path} has a row for each sample. Upload its raw files next.")
        return _to_table(version, stored.pk)
    return _to_table(version, None)


def _to_table(version: Version, table_id: int | None) -> HttpResponse:
    first = services.chosen_sdrf(version)
    if table_id is None or first is None or first.pk == table_id:
        return redirect(step_url(version, SAMPLES))
    return redirect("studies:sample-table", version.submission_id, table_id)


def _table_id(request: HttpRequest) -> int | None:
    text = request.POST.get("table", "")
    return int(text) if text.isascii() and text.isdecimal() and len(text) < 19 else None


@study_page()
def metabolites(request: HttpRequest, version: Version) -> HttpResponse:
    if request.method == "POST":
        with refusal_as_message(request):
            if path := request.POST.get("path"):
                services.name_maf(signed_in(request), version, storable(path), _table_id(request))
            else:
                services.start_maf(signed_in(request), version, _table_id(request))
        return redirect(step_url(version, "metabolites"))
    sdrfs = {stored: sdrf for stored in stored_sdrfs(version) if (sdrf := load_sdrf(stored))}
    without_maf = [stored for stored, sdrf in sdrfs.items() if not any(c.values for c in sdrf.of_kind(h.MAF))]
    context = {
        "version": version,
        "tables": list(version.tables.filter(role=MAF)),
        "has_samples": bool(sdrfs),
        "has_several": len(sdrfs) > 1,
        "without_maf": without_maf,
    }
    return render(request, "studies/steps/metabolites.html", context)


def _spare_runs(version: Version, idf: Idf, table: StoredTable) -> list[Run]:
    """Looking costs a pass over all files, so the report says first whether there can be any."""
    report = latest_report(version)
    has_unnamed = report and any(finding.rule == FILE_UNNAMED.id for finding in report.findings)
    if version.is_editable and (has_unnamed or not sample_gaps(idf, table).names_raw_files):
        return services.unlisted_runs(version)
    return []


def _about(runs: Sequence[Run]) -> dict[str, Any]:
    return {"run_count": len(runs), "runs": runs[:RUNS_SHOWN], "more_runs": len(runs[RUNS_SHOWN:])}
