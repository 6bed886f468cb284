"""The stored IDF and SDRFs of a version, as the engine's views."""

from submissions.core.models import Version
from submissions.files.models import StoredTable
from submissions.files.tables import Rows, load_table
from validators.study.idf.editing import idf_in
from validators.study.idf.sheet import Idf
from validators.study.roles import IDF, SDRF
from validators.study.sdrf.sheet import Sdrf
from validators.tables.table import Table


def stored_sheet(version: Version, role: str) -> StoredTable | None:
    stored = version.tables.filter(role=role).order_by("is_spare", "path", "id").first()
    if stored:
        stored.version = version
    return stored


def stored_sdrfs(version: Version) -> list[StoredTable]:
    """Those that count: one for each assay table."""
    tables = list(version.tables.filter(role=SDRF).order_by("is_spare", "path", "id"))
    for stored in tables:
        stored.version = version
    return [stored for stored in tables if not stored.is_spare] or tables[:1]


def idf_of(version: Version) -> Idf:
    """An empty one where the version has none yet."""
    stored = stored_sheet(version, IDF)
    return Idf(load_table(stored)) if stored else idf_in([])


def load_sdrf(stored: StoredTable | None) -> Sdrf | None:
    return Sdrf.find(load_table(stored)) if stored else None


def sdrf_of(version: Version) -> Sdrf | None:
    """The first, which in most studies is the only one."""
    return load_sdrf(stored_sheet(version, SDRF))


def sdrfs_of(version: Version) -> list[Sdrf]:
    return [sdrf for sdrf in map(load_sdrf, stored_sdrfs(version)) if sdrf is not None]


def sdrf_in(rows: Rows, path: str = "") -> Sdrf | None:
    return Sdrf.find(Table(path, None, rows, SDRF))
