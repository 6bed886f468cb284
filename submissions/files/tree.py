"""Reading a version's tree of files, private or public."""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any, NamedTuple, TypeVar

from django.core.paginator import Paginator
from django.db.models import Count, QuerySet, Sum, Value
from django.db.models.functions import Left
from django.db.models.lookups import Exact

from submissions.core.refusals import NotFound
from submissions.core.text import storable
from submissions.files.models import File, ListedFile, Member, Upload

Listed = TypeVar("Listed", bound=ListedFile)
ENTRIES_PER_PAGE = 100


class Folder(NamedTuple):
    path: str
    name: str
    file_count: int
    size: int


def file_at(files: QuerySet[Listed], path: str) -> Listed:
    found = files.filter(path=storable(path)).first()
    if found is None:
        raise NotFound("There is no such file.")
    return found


def files_under(files: QuerySet[Listed], folder: str) -> QuerySet[Listed]:
    """The files in a folder, at any depth."""
    if not folder:
        return files
    # SQLite's `startswith` ignores letter case.
    prefix = f"{storable(folder)}/"
    return files.filter(Exact(Left("path", len(prefix)), Value(prefix)))


def subfolders(files: QuerySet[Listed], folder: str = "") -> list[Folder]:
    """The folders directly in `folder`, each with all that it holds. Its files are `filter(folder=...)`."""
    prefix = f"{folder}/" if folder else ""
    counts: dict[str, int] = defaultdict(int)
    sizes: dict[str, int] = defaultdict(int)
    totals = files.order_by().values_list("folder").annotate(count=Count("*"), total=Sum("size"))
    for path, count, size in totals:
        if path and path.startswith(prefix):
            name = path.removeprefix(prefix).partition("/")[0]
            counts[name] += count
            sizes[name] += size
    return [Folder(prefix + name, name, counts[name], sizes[name]) for name in sorted(counts)]


def folder_page(files: QuerySet[Listed], asked: Mapping[str, Any]) -> dict[str, Any]:
    """A template's context for one `page` of a `folder`, subfolders first; or of the paths that hold `q`."""
    folder, query = storable(asked.get("folder", "")).strip("/"), storable(asked.get("q", "")).strip()
    folders = [] if query else subfolders(files, folder)
    found = files.filter(path__icontains=query) if query else files.filter(folder=folder)
    page = Paginator(range(len(folders) + found.count()), ENTRIES_PER_PAGE).get_page(asked.get("page"))
    start, stop = (page.number - 1) * ENTRIES_PER_PAGE, page.number * ENTRIES_PER_PAGE
    names = folder.split("/") if folder and not query else []
    return {
        "page": page,
        "query": query,
        "trail": [(name, "/".join(names[: depth + 1])) for depth, name in enumerate(names)],
        "folders": folders[start:stop],
        "files": found[max(0, start - len(folders)) : max(0, stop - len(folders))],
    }


def archive_members(file: File) -> QuerySet[Member]:
    """What an archive holds that stays one file. Each has `path`, and a `blob` with size and checksums."""
    upload = Upload.objects.filter(version=file.version_id, key=file.upload_key).first()
    if upload is None or not file.is_archive:
        return Member.objects.none()
    itself = upload.members.filter(blob=file.blob_id, is_archive=True).first()
    members = upload.members.filter(parent_number=itself.number if itself else 0)
    return members.select_related("blob").defer("blob__facts").order_by("number")
