"""Brings a study's sheets into the form that MetaboBank's validator takes, and lists what is left."""

from itertools import pairwise

from submissions.core.models import Version
from submissions.files.deposits import deposit_of
from submissions.files.tables import Rows
from submissions.studies.sheets.layout import idf_rows
from submissions.studies.sheets.stored import idf_of
from validators.study.assay_tables import resolve_files
from validators.study.files.resolution import Resolution
from validators.study.idf.editing import idf_in, set_cell, set_fields
from validators.study.idf.sheet import Idf
from validators.study.metabobank import obstacles, required_parameters, standard_fields
from validators.study.sdrf import headings as h
from validators.study.sdrf.sheet import Sdrf
from validators.study.submission_types import SubmissionType


def standard_idf(idf: Idf) -> Rows:
    return set_fields(idf_rows(idf, comments=False), standard_fields(idf))


def write_paths_in_full(rows: Rows, sdrf: Sdrf, resolution: Resolution) -> None:
    """`rows` are the headings and the assays alone. A folder ends in a slash."""
    tree = resolution.tree
    for column in sdrf.of_kind(*h.FILES):
        for number, name in enumerate(column.cells, 2):
            target = resolution.targets.get(name)
            if target in tree.files or target in tree.folders:
                set_cell(rows, number, column.index, f"{target}{'/' * (target in tree.folders)}")


def with_resolution(rows: Rows, kind: SubmissionType | None) -> Rows:
    """An empty column for each Resolution that the IDF has gained."""
    required = required_parameters(kind, "Chromatography") if kind else []
    for earlier, name in pairwise(f"{h.PARAMETER}[{name}]" for name in required):
        if "[Resolution" in name and name not in rows[0] and earlier in rows[0]:
            at = rows[0].index(earlier) + 1
            rows = [[*row[:at], "" if number else name, *row[at:]] for number, row in enumerate(rows)]
    return rows


def changes_needed(version: Version) -> list[str]:
    """What the author must change before `mb-validate -d` passes the sheets."""
    errors = ["Fix the errors of the report."] * bool(version.error_count)
    resolution = resolve_files(deposit_of(version))
    return [*errors, *obstacles(idf_in(standard_idf(idf_of(version))), resolution)]
