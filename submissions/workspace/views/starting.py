"""Starting a submission from its files, which then tell its kind."""

from contextlib import suppress

from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST
from django_htmx.http import HttpResponseClientRedirect

from submissions.core.jobs.queue import report_is_pending
from submissions.core.models import Version
from submissions.core.people import signed_in
from submissions.core.refusals import Conflict
from submissions.core.services.changes import require_editable
from submissions.core.services.drafts import create_submission, follow_files
from submissions.files.work.manifests import StaleFacts, uploads_for_engine
from submissions.workspace.frame import Frame
from submissions.workspace.pages import READ, WRITE, chosen_group, submission_page
from validators.offline import detect_kind


@require_POST
@login_required
def start(request: HttpRequest) -> HttpResponse:
    """The draft is a study until its files say otherwise."""
    version = create_submission(signed_in(request), kind="study", group_id=chosen_group(request.GET))
    pages = {name: reverse(f"workspace:{name}", args=[version.submission_id]) for name in ("files", "detect")}
    return JsonResponse(
        {"uploads": f"/api/v1/submissions/{version.submission_id}/uploads", **pages}, status=201
    )


@submission_page(READ + WRITE)
def detect(request: HttpRequest, version: Version) -> HttpResponse:
    user = signed_in(request)
    if request.method == "POST":
        require_editable(user, version)
        if not report_is_pending(version):
            with suppress(Conflict, StaleFacts):
                kind = detect_kind([upload.root for upload in uploads_for_engine(version)])
                follow_files(user, version, kind=kind.name, top_folder=_project_folder(version))
        if not report_is_pending(version):
            messages.success(request, f"The files were read as: {version.kind.label}.")
            overview = reverse("workspace:overview", args=[version.submission_id])
            step = Frame(user, version, "").next_step
            address = step.url if step.url and version.kind.imports else overview
            return (
                HttpResponseClientRedirect(address) if "HX-Request" in request.headers else redirect(address)
            )
    return render(request, "workspace/detect.html", {"version": version})


def _project_folder(version: Version) -> str:
    """The one folder around all files to import. Where there are sheets, those mark the top."""
    files = version.files.all()
    first = files.filter(blob__facts__details__has_key="importable").values_list("path", flat=True).first()
    folder, slash, _ = (first or "").partition("/")
    is_around_all = slash and not files.exclude(path__startswith=f"{folder}/").exists()
    return f"{folder}/" if is_around_all and not version.tables.exists() else ""
