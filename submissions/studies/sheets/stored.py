"""The stored IDF and SDRF of a version, as the engine's views."""

from collections import Counter

from submissions.core.models import Version
from submissions.files.models import StoredTable
from submissions.files.tables import Rows, load_table
from validators.study.idf.sheet import Idf
from validators.study.kind import IDF, SDRF
from validators.study.sdrf.sheet import Sdrf
from validators.tables.table import Table


def stored_sheet(version: Version, role: str) -> StoredTable | None:
    stored = version.tables.filter(role=role).first()
    if stored:
        stored.version = version
    return stored


def idf_of(version: Version) -> Idf:
    """An empty one where the version has none yet."""
    stored = stored_sheet(version, IDF)
    return Idf(load_table(stored)) if stored else idf_in([])


def sdrf_of(version: Version) -> Sdrf | None:
    stored = stored_sheet(version, SDRF)
    return Sdrf.find(load_table(stored)) if stored else None


def idf_in(rows: Rows) -> Idf:
    return Idf(Table("", None, rows, IDF))


def sdrf_in(rows: Rows) -> Sdrf | None:
    return Sdrf.find(Table("", None, rows, SDRF))


def rival_sheets(version: Version) -> list[str]:
    """The paths of the files that hold an IDF or an SDRF of which the study has another."""
    sheets = list(version.tables.filter(role__in=[IDF, SDRF]).values_list("role", "path"))
    counts = Counter(role for role, _ in sheets)
    return list(dict.fromkeys(path for role, path in sheets if counts[role] > 1))
