"""Downloading a submission's files from its pages."""

from django.http import HttpRequest, HttpResponseBase

from submissions.core.access import standing
from submissions.core.models import Version
from submissions.core.people import signed_in
from submissions.core.text import storable
from submissions.files.downloads import download_all, private_download, reviewer_download
from submissions.files.tables.downloads import workbook_download
from submissions.workspace.pages import submission_page


@submission_page(reviewers=True)
def download(request: HttpRequest, version: Version, path: str) -> HttpResponseBase:
    """A workbook comes with its edits, unless it is asked for as `uploaded`."""
    if not standing(signed_in(request), version).is_insider:
        return reviewer_download(request, version, path)
    sheets = version.tables.filter(path=storable(path)).exclude(sheet="")
    edited = next((table for table in sheets if table.is_edited), None)
    if edited and "uploaded" not in request.GET:
        return workbook_download(edited)
    return private_download(request, version, path)


@submission_page(reviewers=True)
def everything(request: HttpRequest, version: Version) -> HttpResponseBase:
    return download_all(version)
