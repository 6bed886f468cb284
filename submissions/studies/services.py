"""The changes that the guided steps make to a study's sheets."""

from collections.abc import Callable, Mapping, Sequence

from submissions.core.models import Version
from submissions.core.people import User
from submissions.core.refusals import Conflict, Invalid, NotFound
from submissions.core.services.changes import editing
from submissions.files.archives import unpacked_archives
from submissions.files.deposits import deposit_of
from submissions.files.models import StoredTable
from submissions.files.tables import Rows, create_table, edit_table, rows_of
from submissions.studies.sheets.editing import insert_columns
from submissions.studies.sheets.further_sdrf import further_sdrf
from submissions.studies.sheets.outline import first_idf
from submissions.studies.sheets.proposal import add_runs, new_sdrf
from submissions.studies.sheets.stored import idf_of, load_sdrf, sdrf_in, sdrfs_of, stored_sdrfs, stored_sheet
from validators.study.assay_tables import short_names, type_of
from validators.study.builder import build_maf
from validators.study.files.names import safe_path
from validators.study.idf.editing import idf_in, set_cell
from validators.study.model import FeatureTable
from validators.study.roles import IDF, MAF, SDRF
from validators.study.runs import Run, runs_without_rows
from validators.study.sdrf import headings as h
from validators.study.sdrf.sheet import Sdrf
from validators.study.submission_types import SUBMISSION_TYPES, submission_type_named

MAF_PATH = "study.maf.txt"


def idf_rows_of(version: Version) -> Rows:
    """The IDF's rows as stored, or as the first save will store them."""
    stored = stored_sheet(version, IDF)
    return rows_of(stored) if stored else first_idf(version)


def store_idf(user: User, version: Version, rows: Rows) -> None:
    """The caller has held the lock since it read the rows."""
    if stored := stored_sheet(version, IDF):
        edit_table(user, stored, lambda _: rows)
    else:
        create_table(user, version, path="study.idf.txt", role=IDF, rows=rows)


def change_sdrf(user: User, stored: StoredTable, change: Callable[[Sdrf], object]) -> None:
    """`change` works on the rows in place."""

    def changed(rows: Rows) -> Rows:
        if (sdrf := sdrf_in(rows, stored.path)) is not None:
            change(sdrf)
        return rows

    edit_table(user, stored, changed)


def change_sdrfs(user: User, version: Version, change: Callable[[Sdrf], object]) -> None:
    for stored in stored_sdrfs(version):
        change_sdrf(user, stored, change)


def chosen_sdrf(version: Version, table_id: int | None = None) -> StoredTable | None:
    """By default the first."""
    tables = stored_sdrfs(version)
    if table_id is not None and all(stored.pk != table_id for stored in tables):
        raise NotFound("The study has no such sample table.")
    return next((stored for stored in tables if table_id in (None, stored.pk)), None)


def unlisted_runs(version: Version) -> list[Run]:
    sdrfs = list(filter(None, sdrfs_of(version)))
    return runs_without_rows(deposit_of(version), sdrfs, unpacked_archives(version))


def start_sdrf(
    user: User,
    version: Version,
    *,
    samples: Sequence[str] = (),
    shared: Mapping[str, str],
    factor_words: Mapping[str, int],
) -> int:
    """One row for each uploaded run, or for each of `samples`. Returns the number of rows."""
    with editing(user, version):
        idf = idf_of(version)
        if stored_sheet(version, SDRF):
            raise Conflict("The study has a sample table by now. Reload the page to see it.")
        if idf.submission_type is None:
            raise Conflict("Choose the type of study first. It decides which columns the table has.")
        runs = [Run(name, name) for name in samples] or unlisted_runs(version)
        if not runs:
            raise Conflict("There are no samples to list yet. Add the raw files, or type the samples' names.")
        rows = new_sdrf(idf, idf.submission_type, runs, shared, factor_words)
        create_table(user, version, path="study.sdrf.txt", role=SDRF, rows=rows)
        return len(runs)


def list_runs(user: User, version: Version, table_id: int | None = None) -> int:
    """Put each raw file that no SDRF names into a row. Returns the number of runs."""
    with editing(user, version):
        stored = chosen_sdrf(version, table_id)
        runs = unlisted_runs(version) if load_sdrf(stored) is not None else []
        if not (stored and runs):
            raise Conflict("Every raw file already has its row.")
        change_sdrf(user, stored, lambda sdrf: add_runs(sdrf, runs))
        return len(runs)


def add_assay_table(user: User, version: Version, *, name: str, submission_type: str) -> StoredTable:
    """A further SDRF with a row for each sample, and in the IDF the protocols that its type needs."""
    with editing(user, version):
        kind, stem = submission_type_named(submission_type), safe_path(name.replace("/", "_")).strip("._")
        if kind is None:
            raise Invalid(f"The type must be one of: {', '.join(SUBMISSION_TYPES)}.")
        if not stem:
            raise Invalid("Give the table a short name, such as negative or NMR.")
        sdrfs, rows = sdrfs_of(version), idf_rows_of(version)
        if not any(sdrfs) or idf_in(rows).submission_type is None:
            raise Conflict("Choose the type of study and list the samples first.")
        path = f"{stem}.sdrf.txt"
        stored = create_table(user, version, path=path, role=SDRF, rows=further_sdrf(rows, sdrfs, kind, path))
        store_idf(user, version, rows)
        return stored


def start_maf(user: User, version: Version, table_id: int | None = None) -> None:
    """An empty MAF with a column for each assay of one SDRF."""
    with editing(user, version):
        stored = chosen_sdrf(version, table_id)
        sdrf = load_sdrf(stored)
        if not (stored and sdrf):
            raise Conflict("List the samples first. The table of metabolites has a column for each.")
        is_only = len(stored_sdrfs(version)) == 1
        path = MAF_PATH if is_only else f"{short_names([sdrf.table])[0]}.maf.txt"
        table = FeatureTable(sdrf.values(h.ASSAY) or sdrf.values(h.SAMPLE))
        create_table(
            user, version, path=path, role=MAF, rows=build_maf(table, type_of(sdrf, idf_of(version)))
        )
        name_maf(user, version, path, stored.pk)


def name_maf(user: User, version: Version, path: str, table_id: int | None = None) -> None:
    """Name a MAF in each row of one SDRF that names none."""

    def name(sdrf: Sdrf) -> None:
        column = sdrf.column(h.MAF)
        if column is None:
            end = next((factor.index for factor in sdrf.of_kind(h.FACTOR)), len(sdrf.columns))
            insert_columns(sdrf, end, [(h.MAF, path)])
            return
        for number, _ in sdrf.rows_of(column, {"": None}):
            set_cell(sdrf.table.rows, number, column.index, path)

    with editing(user, version):
        if not version.tables.filter(role=MAF, path=path).exists():
            raise Conflict("That table of metabolites is no longer there.")
        if stored := chosen_sdrf(version, table_id):
            change_sdrf(user, stored, name)
