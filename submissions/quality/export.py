"""The figures as an mzQC file."""

from urllib.parse import quote

from django.http import HttpResponse
from django.urls import reverse
from django.utils import timezone

from submissions.core.links import absolute_url
from submissions.core.refusals import Conflict
from submissions.quality.figures import READY, Figures
from validators.quality.mzqc import mzqc


def mzqc_response(figures: Figures) -> HttpResponse:
    version = figures.version
    if figures.status != READY:
        raise Conflict("The figures are still being worked out. Try again in a moment.")

    def location(path: str) -> str:
        if version.published_at and path in public:
            return absolute_url(reverse("catalog:file", args=[version.versioned_accession, path]))
        return f"file:{quote(path)}"

    public = set(version.public_files.values_list("path", flat=True))
    document = mzqc(figures.result, location, version.published_at or timezone.now())
    if document is None:
        raise Conflict("There are neither levels nor scans, so there is no figure to export.")
    disposition = f'attachment; filename="{version.versioned_accession or version.submission.kind}.mzQC"'
    return HttpResponse(
        document, content_type="application/json", headers={"Content-Disposition": disposition}
    )
