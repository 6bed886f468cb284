"""The changes that the guided steps make to a study's sheets."""

from collections.abc import Callable, Mapping, Sequence

from submissions.core.models import Version
from submissions.core.people import User
from submissions.core.refusals import Conflict
from submissions.core.services.changes import editing
from submissions.files.archives import unpacked_archives
from submissions.files.deposits import deposit_of
from submissions.files.tables import Rows, create_table, edit_table, rows_of
from submissions.studies.sheets.editing import insert_columns, set_cell
from submissions.studies.sheets.outline import first_idf
from submissions.studies.sheets.proposal import add_runs, new_sdrf
from submissions.studies.sheets.runs import Run, runs_without_rows
from submissions.studies.sheets.stored import idf_of, sdrf_in, sdrf_of, stored_sheet
from validators.study.builder import build_maf
from validators.study.model import FeatureTable
from validators.study.roles import IDF, MAF, SDRF
from validators.study.sdrf import headings as h
from validators.study.sdrf.sheet import Sdrf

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


def change_sdrf(user: User, version: Version, change: Callable[[Sdrf], object]) -> None:
    """`change` works on the rows in place. Nothing happens where there is no SDRF."""

    def changed(rows: Rows) -> Rows:
        if (sdrf := sdrf_in(rows)) is not None:
            change(sdrf)
        return rows

    if stored := stored_sheet(version, SDRF):
        edit_table(user, stored, changed)


def unlisted_runs(version: Version) -> list[Run]:
    return runs_without_rows(deposit_of(version), sdrf_of(version), unpacked_archives(version))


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


def list_runs(user: User, version: Version) -> int:
    """Put each raw file that the SDRF does not name into a row. Returns the number of runs."""
    with editing(user, version):
        runs = unlisted_runs(version) if sdrf_of(version) is not None else []
        if not runs:
            raise Conflict("Every raw file already has its row.")
        change_sdrf(user, version, lambda sdrf: add_runs(sdrf, runs))
        return len(runs)


def start_maf(user: User, version: Version) -> None:
    """An empty MAF with a column for each assay."""
    with editing(user, version):
        sdrf, submission_type = sdrf_of(version), idf_of(version).submission_type
        if not sdrf:
            raise Conflict("List the samples first. The table of metabolites has a column for each.")
        table = FeatureTable(sdrf.values(h.ASSAY) or sdrf.values(h.SAMPLE))
        create_table(user, version, path=MAF_PATH, role=MAF, rows=build_maf(table, submission_type))
        name_maf(user, version, MAF_PATH)


def name_maf(user: User, version: Version, path: str) -> None:
    """Name a MAF in each row of the SDRF that names none."""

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
        change_sdrf(user, version, name)
