"""Whether a study has files that wait to be imported."""

from django.db.models import QuerySet
from django.urls import reverse

from submissions.core.kinds import Step
from submissions.core.models import Version
from submissions.files.models import File, Import


def import_step(version: Version, *, has_samples: bool) -> Step:
    """It is among the steps only where there is something to import, and otherwise among the other pages."""
    sources = Import.objects.filter(version=version).values_list("sources", flat=True).first()
    if sources and has_samples:
        done: bool | None = not _has_new_files(version, sources)
    else:
        is_waiting = not has_samples and version.file_count and _importable(version).exists()
        done = False if is_waiting else None
    return Step(
        "import", "Import", reverse("studies:import", args=[version.submission_id]), done, before_files=True
    )


def _importable(version: Version) -> QuerySet[File]:
    return version.files.filter(table_sha256="", blob__facts__details__importable_as="study")


def _has_new_files(version: Version, sources: list[tuple[str, str]]) -> bool:
    """Whether a file that was imported has been replaced since."""
    if not version.is_editable:
        return False
    earlier = dict(sources)
    present = version.files.filter(path__in=list(earlier)).values_list("path", "blob")
    return any(earlier[path] != sha256 for path, sha256 in present)
