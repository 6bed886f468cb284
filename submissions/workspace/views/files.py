"""Uploading, and the tree of files."""

from typing import Any
from uuid import UUID

from django.contrib import messages
from django.core.paginator import Paginator
from django.db.models import Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse

from submissions.core.access import standing
from submissions.core.models import Version
from submissions.core.people import signed_in
from submissions.files.deposits import facts_of
from submissions.files.models import Upload
from submissions.files.public_copy import withheld_paths
from submissions.files.tree import archive_members, file_at, files_under, folder_page
from submissions.files.uploads import receiving, removal
from submissions.files.uploads.renaming import rename_path
from submissions.workspace.frame import Frame
from submissions.workspace.pages import WRITE, go_back, go_to, refusal_as_message, submission_page

PER_PAGE = 100
UPLOADS_SHOWN = 10


@submission_page(reviewers=True)
def files(request: HttpRequest, version: Version) -> HttpResponse:
    frame = Frame(signed_in(request), version, request.path)
    context = {"version": version, "frame": frame, **folder_page(version.files.defer("origins"), request.GET)}
    if frame.who.is_insider:
        context |= _pending(version) | {"edited_workbooks": _edited_workbooks(version)}
        context["upload_folder"] = context["trail"][-1][1] if context["trail"] else ""
        # These show in the tree only as their members, or not at all.
        packed = version.uploads.filter(Q(is_archive=True) | ~Q(problems=[]), status=Upload.Status.READY)
        packed = packed.exclude(name__in=version.files.values("path"))
        context["archives"] = packed.order_by("name")[:PER_PAGE]
    return render(request, "workspace/files.html", context | {"withheld": _withheld(request, version)})


def _edited_workbooks(version: Version) -> set[str]:
    return {table.path for table in version.tables.exclude(sheet="").defer("date_cells") if table.is_edited}


def _withheld(request: HttpRequest, version: Version) -> set[str]:
    """The files that this visitor sees listed but cannot download."""
    is_insider = standing(signed_in(request), version).is_insider
    if is_insider:
        return set()
    # A MAF is published under its own name, written afresh.
    return withheld_paths(version) - version.kind.rewritten_in_place(version)


def _pending(version: Version) -> dict[str, Any]:
    def some(status: Upload.Status) -> Any:
        uploads = version.uploads.filter(status=status).order_by("-bytes_read", "id")
        return Paginator(uploads, UPLOADS_SHOWN).page(1)

    statuses = (Upload.Status.UNPACKING, Upload.Status.RECEIVING, Upload.Status.STALLED)
    return {status.value: some(status) for status in statuses}


@submission_page()
def uploads(request: HttpRequest, version: Version) -> HttpResponse:
    """The uploads that are not in the tree yet."""
    context = {"version": version, "frame": Frame(signed_in(request), version, ""), **_pending(version)}
    return render(request, "workspace/parts/uploads.html", context)


@submission_page(reviewers=True)
def file(request: HttpRequest, version: Version) -> HttpResponse:
    found = file_at(version.files.select_related("blob"), request.GET.get("path", ""))
    facts = facts_of(found)
    context = {
        "version": version,
        "file": found,
        "is_withheld": found.path in _withheld(request, version),
        "is_edited_workbook": found.path in _edited_workbooks(version),
        "facts": facts,
        "minutes": [seconds / 60 for seconds in facts.time_range or ()],
        "tables": version.tables.filter(path=found.path),
        "page": Paginator(archive_members(found).order_by("number"), PER_PAGE).get_page(
            request.GET.get("page")
        ),
    }
    return render(request, "workspace/file.html", context)


@submission_page(WRITE)
def rename(request: HttpRequest, version: Version) -> HttpResponse:
    path, new = request.POST.get("path", ""), request.POST.get("new", "").strip()
    with refusal_as_message(request):
        new = rename_path(signed_in(request), version, path, new)
        messages.success(request, f"Renamed {path} to {new}.")
        return _to_folder_of(new, version)
    return go_back(request, "workspace:files", version)


@submission_page(WRITE)
def remove_file(request: HttpRequest, version: Version) -> HttpResponse:
    path = request.POST.get("path", "")
    with refusal_as_message(request):
        removal.remove_path(signed_in(request), version, path)
        messages.success(request, f"Removed {path}.")
    if "next" in request.POST:
        return go_back(request, "workspace:files", version)
    return _to_folder_of(path, version)


def _to_folder_of(path: str, version: Version) -> HttpResponse:
    folder = path.rpartition("/")[0]
    if not folder or not files_under(version.files.all(), folder).exists():
        return go_to("workspace:files", version)
    return redirect(reverse("workspace:files", args=[version.submission_id], query={"folder": folder}))


@submission_page(WRITE)
def remove_upload(request: HttpRequest, version: Version, key: UUID) -> HttpResponse:
    upload = receiving.find_upload(version, key)
    with refusal_as_message(request):
        removal.cancel_upload(signed_in(request), upload)
        messages.success(request, f"Removed {upload.name}.")
    return go_to("workspace:files", version)
