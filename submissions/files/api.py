from uuid import UUID

from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponseBase
from ninja import Field, Router, Schema, Status
from ninja.pagination import paginate

from submissions.core.access import version_for
from submissions.core.http import PagedFiles, binary, refusals
from submissions.core.people import signed_in
from submissions.files.deposits import facts_of
from submissions.files.downloads import private_download
from submissions.files.imports import api as imports
from submissions.files.models import File, Member, Upload
from submissions.files.tree import archive_members, file_at
from submissions.files.uploads import removal, tus
from submissions.files.uploads.renaming import rename_path
from validators.datafiles.facts import Facts

router = Router(tags=["Files"])
router.add_router("", imports.router)
router.add_router("", tus.router)
ONE = "/submissions/{uuid:submission_id}"


class FileOut(Schema):
    path: str
    size: int
    md5: str
    sha256: str


class NewPath(Schema):
    path: str


class MemberOut(Schema):
    path: str
    size: int = Field(validation_alias="blob.size")
    md5: str = Field(validation_alias="blob.md5")
    sha256: str = Field(validation_alias="blob_id")


class UploadOut(Schema):
    key: UUID = Field(description="The last part of its tus address.")
    name: str
    size: int
    offset: int
    status: str = Field(json_schema_extra={"enum": [*Upload.Status.values]})
    percent: int = Field(description="How far it is with uploading, or with unpacking.")
    sha256: str | None = Field(validation_alias="blob_id")
    is_batch: bool = Field(description="It holds several files, which become uploads once it is read.")

    @staticmethod
    def resolve_is_batch(upload: Upload) -> bool:
        return upload.batch is not None


@router.get(f"{ONE}/files", response={200: list[FileOut], **refusals()})
@paginate(PagedFiles)
def list_files(request: HttpRequest, submission_id: UUID) -> QuerySet[File]:
    """The tree as of the last report. Archives are unpacked, except those that the sheets name."""
    return version_for(request, submission_id).files.defer("origins")


@router.api_operation(["HEAD"], f"{ONE}/files/{{path:path}}", include_in_schema=False)
@router.get(f"{ONE}/files/{{path:path}}", response=refusals(416), openapi_extra=binary(200, 206))
def download_file(request: HttpRequest, submission_id: UUID, path: str) -> HttpResponseBase:
    """Takes a `Range` header."""
    return private_download(request, version_for(request, submission_id), path)


@router.delete(f"{ONE}/files/{{path:path}}", response={204: None, **refusals(409)})
def remove_file(request: HttpRequest, submission_id: UUID, path: str) -> Status[None]:
    """Removes a file, a folder or an uploaded archive."""
    removal.remove_path(signed_in(request), version_for(request, submission_id), path)
    return Status(204, None)


@router.patch(f"{ONE}/files/{{path:path}}", response={204: None, **refusals(409)})
def rename_file(request: HttpRequest, submission_id: UUID, path: str, to: NewPath) -> Status[None]:
    """Renames a file or a folder, also in the cells that name it. A path that ends in `/` moves a file."""
    rename_path(signed_in(request), version_for(request, submission_id), path, to.path)
    return Status(204, None)


@router.get(f"{ONE}/facts/{{path:path}}", response={200: Facts, **refusals()})
def get_facts(request: HttpRequest, submission_id: UUID, path: str) -> Facts:
    """What reading a file found, as `metaboport inspect` gives it."""
    return facts_of(file_at(version_for(request, submission_id).files.select_related("blob"), path))


@router.get(f"{ONE}/members/{{path:path}}", response={200: list[MemberOut], **refusals()})
@paginate(PagedFiles)
def list_members(request: HttpRequest, submission_id: UUID, path: str) -> QuerySet[Member]:
    """What an archive holds that stays one file."""
    return archive_members(file_at(version_for(request, submission_id).files.all(), path))


@tus.router.get(tus.UPLOADS, response={200: list[UploadOut], **refusals()})
@paginate(PagedFiles)
def list_uploads(request: HttpRequest, submission_id: UUID) -> QuerySet[Upload]:
    """All uploads, unfinished ones too, so that a client can resume or skip them."""
    return version_for(request, submission_id).uploads.order_by("id")
