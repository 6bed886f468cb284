"""The stored IDF and SDRF of a version, as the engine's views."""

from submissions.core.models import Version
from submissions.files.models import StoredTable
from submissions.files.tables import Rows, load_table
from validators.study.idf.sheet import Idf
from validators.study.roles import IDF, SDRF
from validators.study.sdrf.sheet import Sdrf
from validators.tables.table import Table


def stored_sheet(version: Version, role: str) -> StoredTable | None:
    stored = version.tables.filter(role=role).order_by("is_spare", "path", "id").first()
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
