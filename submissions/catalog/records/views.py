from typing import Any

from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_safe

from submissions.catalog.records import bundles, citation
from submissions.catalog.records.datacite import DATACITE, public_exports
from submissions.catalog.records.markup import dataset_markup
from submissions.catalog.search.query import facets_of
from submissions.catalog.usage.counting import VIEWS, count, downloaded
from submissions.catalog.usage.tables import totals_of
from submissions.core.access import public_versions, published_version
from submissions.core.exports import export_response
from submissions.core.models import Version
from submissions.core.refusals import NotFound
from submissions.files.downloads import file_response
from submissions.files.tree import file_at, folder_page


def versions_of(version: Version) -> QuerySet[Version]:
    return public_versions().filter(submission=version.submission_id).order_by("-number")


def record_frame(version: Version) -> dict[str, Any]:
    return {
        "version": version,
        "accession": version.versioned_accession,
        "versions": versions_of(version),
        "facets": facets_of(version),
        "exports": public_exports(version),
        "citation": citation.as_text(version),
    }


@require_safe
def record(request: HttpRequest, accession: str) -> HttpResponse:
    if accession != accession.upper():
        return record_spelt_otherwise(request, accession)
    version = published_version(accession)
    counts = {name.replace("_", " "): number for name, number in version.summary.items()}
    context = {
        "markup": dataset_markup(version),
        "counts": counts,
        "public": True,
        "usage": totals_of(version),
    }
    count(request, version, VIEWS)
    preview = version.kind.preview_context(request, version, public=True)
    return render(request, "catalog/record.html", {**preview, **record_frame(version), **context})


@require_safe
def record_spelt_otherwise(request: HttpRequest, accession: str) -> HttpResponse:
    """Redirect from an accession in lower case, or with a closing slash."""
    published_version(accession.upper(), or_withdrawn=True)
    return redirect(reverse("catalog:record", args=[accession.upper()], query=request.GET), permanent=True)


@require_safe
def files(request: HttpRequest, accession: str) -> HttpResponse:
    version = published_version(accession)
    context = folder_page(version.public_files.all(), request.GET)
    if context["trail"] and not context["page"].paginator.count:
        raise NotFound
    return render(request, "catalog/files.html", record_frame(version) | context)


@require_safe
def file(request: HttpRequest, accession: str, path: str) -> HttpResponseBase:
    version = published_version(accession)
    return downloaded(request, version, file_response(request, file_at(version.public_files.all(), path)))


@require_safe
def checksums(request: HttpRequest, accession: str) -> HttpResponseBase:
    return bundles.checksum_response(published_version(accession))


@require_safe
def everything(request: HttpRequest, accession: str) -> HttpResponseBase:
    version = published_version(accession)
    return downloaded(request, version, bundles.zip_response(version))


@require_safe
def export(request: HttpRequest, accession: str, name: str) -> HttpResponseBase:
    version = published_version(accession)
    response = export_response(version, name, public=True, among=public_exports(version))
    return response if name == DATACITE.name else downloaded(request, version, response)


@require_safe
def bibtex(request: HttpRequest, accession: str) -> HttpResponse:
    return HttpResponse(
        citation.as_bibtex(published_version(accession)), content_type="text/plain; charset=utf-8"
    )


@require_safe
def ris(request: HttpRequest, accession: str) -> HttpResponse:
    version = published_version(accession)
    headers = {"Content-Disposition": f'attachment; filename="{version.versioned_accession}.ris"'}
    return HttpResponse(
        citation.as_ris(version), "application/x-research-info-systems; charset=utf-8", headers=headers
    )
