from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponseBase
from ninja import Query, Router, Status
from ninja.pagination import paginate

from submissions.catalog import schemas
from submissions.catalog.models import Mention, MonthlyUsage
from submissions.catalog.records import bundles, dois, views
from submissions.catalog.search.compounds import Profile, listed, mentions_of, profile_of
from submissions.catalog.search.query import FACETS, FacetValue, Search
from submissions.catalog.usage.tables import yearly_table
from submissions.core.access import published_version
from submissions.core.http import Paged, PagedFiles, binary, refusals
from submissions.core.models import State, Version
from submissions.core.people import require_admin, signed_in
from submissions.core.text import storable
from submissions.files.api import FileOut
from submissions.files.models import PublicFile

router = Router(tags=["Public"])
public = Router(auth=None)
router.add_router("", public)


def _search(asked: schemas.SearchIn) -> Search:
    return Search(asked.q, asked.metabolite, {name: getattr(asked, name) for name in FACETS})


@public.get("/public", response={200: list[schemas.ListedRecord], **refusals()})
@paginate(Paged)
def search_records(request: HttpRequest, asked: Query[schemas.SearchIn]) -> QuerySet[Version]:
    """The newest public version of each record that matches. A facet may be given several times."""
    return _search(asked).results()


@public.get("/facets", response={200: dict[str, list[schemas.FacetCount]], **refusals()})
def count_facets(request: HttpRequest, asked: Query[schemas.SearchIn]) -> dict[str, list[FacetValue]]:
    """The commonest values of each facet among the records that match."""
    return _search(asked).facets()


@public.get("/compound", response={200: schemas.CompoundOut, **refusals()})
def get_compound(request: HttpRequest, q: str) -> Profile:
    """A compound by its name, its InChIKey or a database id."""
    return profile_of(q)


@public.get("/compound/mentions", response={200: list[schemas.MentionOut], **refusals()})
@paginate(Paged)
def list_mentions(request: HttpRequest, q: str) -> QuerySet[Mention]:
    """Each public record that reports a compound, and each reference spectrum of it."""
    return listed(mentions_of(q))


@public.get("/public/{accession}", response={200: schemas.Record, 410: schemas.Tombstone, **refusals()})
def get_record(request: HttpRequest, accession: str) -> Status[object]:
    """The newest public version, or the one that `ACCESSION.N` names. A withdrawn record answers 410."""
    version = published_version(accession, or_withdrawn=True)
    if version.state == State.PUBLIC:
        return Status(200, version)
    kept = {name: getattr(version, name) for name in ("accession", "title", "state", "withdrawn_at")}
    return Status(410, {"detail": "This record was withdrawn.", "reason": version.withdrawal_reason, **kept})


@public.get("/public/{accession}/files", response={200: list[FileOut], **refusals()})
@paginate(PagedFiles)
def list_public_files(request: HttpRequest, accession: str) -> QuerySet[PublicFile]:
    return published_version(accession).public_files.all()


@public.api_operation(["HEAD"], "/public/{accession}/files/{path:path}", include_in_schema=False)
@public.get("/public/{accession}/files/{path:path}", response=refusals(416), openapi_extra=binary(200, 206))
def download_public_file(request: HttpRequest, accession: str, path: str) -> HttpResponseBase:
    """Takes a `Range` header."""
    return views.file(request, accession, path)


@public.get("/public/{accession}/checksums", response=refusals(), openapi_extra=binary(200))
def get_checksums(request: HttpRequest, accession: str) -> HttpResponseBase:
    """A list for `md5sum -c`."""
    return bundles.checksum_response(published_version(accession))


@public.get("/public/{accession}/zip", response=refusals(), openapi_extra=binary(200))
def download_everything(request: HttpRequest, accession: str) -> HttpResponseBase:
    return views.everything(request, accession)


@public.get("/public/{accession}/exports/{name}", response=refusals(409), openapi_extra=binary(200))
def get_public_export(request: HttpRequest, accession: str, name: str) -> HttpResponseBase:
    return views.export(request, accession, name)


@public.get("/public/{accession}/usage", response={200: list[schemas.MonthOfUsage], **refusals()})
@paginate(Paged)
def list_usage(request: HttpRequest, accession: str) -> QuerySet[MonthlyUsage]:
    """Of all its versions together, by month."""
    return published_version(accession).submission.monthly_usage.all()


@router.get("/usage", response=refusals(), openapi_extra=binary(200), tags=["Operations"])
def get_yearly_usage(request: HttpRequest, asked: Query[schemas.Year]) -> HttpResponseBase:
    """For admins: a TSV with a row for each public record."""
    require_admin(signed_in(request))
    return yearly_table(asked.year)


@router.post("/dois", response={202: schemas.DoisQueued, **refusals(409)}, tags=["Operations"])
def register_dois(request: HttpRequest, chosen: schemas.RecordsForDois) -> Status[dict[str, int]]:
    """For admins: gives DOIs to accepted and public records that have none."""
    return Status(202, {"queued": dois.register_earlier(signed_in(request), storable(chosen.accessions))})
