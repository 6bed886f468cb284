from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponseBase
from ninja import Query, Router, Status
from ninja.pagination import paginate

from submissions.catalog import schemas
from submissions.catalog.models import Mention
from submissions.catalog.records import bundles
from submissions.catalog.records.datacite import public_exports
from submissions.catalog.search.compounds import Profile, listed, mentions_of, profile_of
from submissions.catalog.search.query import FACETS, FacetValue, Search
from submissions.core.access import published_version
from submissions.core.exports import export_response
from submissions.core.http import Paged, PagedFiles, binary, refusals
from submissions.core.models import State, Version
from submissions.files.api import FileOut
from submissions.files.downloads import file_response
from submissions.files.models import PublicFile
from submissions.files.tree import file_at

router = Router(tags=["Public"], auth=None)


def _search(asked: schemas.SearchIn) -> Search:
    return Search(asked.q, asked.metabolite, {name: getattr(asked, name) for name in FACETS})


@router.get("/public", response={200: list[schemas.ListedRecord], **refusals()})
@paginate(Paged)
def search_records(request: HttpRequest, asked: Query[schemas.SearchIn]) -> QuerySet[Version]:
    """The newest public version of each record that matches. A facet may be given several times."""
    return _search(asked).results()


@router.get("/facets", response={200: dict[str, list[schemas.FacetCount]], **refusals()})
def count_facets(request: HttpRequest, asked: Query[schemas.SearchIn]) -> dict[str, list[FacetValue]]:
    """The commonest values of each facet among the records that match."""
    return _search(asked).facets()


@router.get("/compound", response={200: schemas.CompoundOut, **refusals()})
def get_compound(request: HttpRequest, q: str) -> Profile:
    """A compound by its name, its InChIKey or a database id."""
    return profile_of(q)


@router.get("/compound/mentions", response={200: list[schemas.MentionOut], **refusals()})
@paginate(Paged)
def list_mentions(request: HttpRequest, q: str) -> QuerySet[Mention]:
    """Each public record that reports a compound, and each reference spectrum of it."""
    return listed(mentions_of(q))


@router.get("/public/{accession}", response={200: schemas.Record, 410: schemas.Tombstone, **refusals()})
def get_record(request: HttpRequest, accession: str) -> Status[object]:
    """The newest public version, or the one that `ACCESSION.N` names. A withdrawn record answers 410."""
    version = published_version(accession, or_withdrawn=True)
    if version.state == State.PUBLIC:
        return Status(200, version)
    kept = {name: getattr(version, name) for name in ("accession", "title", "state", "withdrawn_at")}
    return Status(410, {"detail": "This record was withdrawn.", "reason": version.withdrawal_reason, **kept})


@router.get("/public/{accession}/files", response={200: list[FileOut], **refusals()})
@paginate(PagedFiles)
def list_public_files(request: HttpRequest, accession: str) -> QuerySet[PublicFile]:
    return published_version(accession).public_files.all()


@router.api_operation(["HEAD"], "/public/{accession}/files/{path:path}", include_in_schema=False)
@router.get("/public/{accession}/files/{path:path}", response=refusals(416), openapi_extra=binary(200, 206))
def download_public_file(request: HttpRequest, accession: str, path: str) -> HttpResponseBase:
    """Takes a `Range` header."""
    return file_response(request, file_at(published_version(accession).public_files.all(), path))


@router.get("/public/{accession}/checksums", response=refusals(), openapi_extra=binary(200))
def get_checksums(request: HttpRequest, accession: str) -> HttpResponseBase:
    """A list for `md5sum -c`."""
    return bundles.checksum_response(published_version(accession))


@router.get("/public/{accession}/zip", response=refusals(), openapi_extra=binary(200))
def download_everything(request: HttpRequest, accession: str) -> HttpResponseBase:
    return bundles.zip_response(published_version(accession))


@router.get("/public/{accession}/exports/{name}", response=refusals(409), openapi_extra=binary(200))
def get_public_export(request: HttpRequest, accession: str, name: str) -> HttpResponseBase:
    version = published_version(accession)
    return export_response(version, name, public=True, among=public_exports(version))
