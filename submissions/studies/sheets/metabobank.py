"""Brings a study's sheets into the form that MetaboBank's validator takes, and lists what is left."""

from itertools import pairwise

from submissions.core.models import Version
from submissions.files.deposits import deposit_of
from submissions.files.tables import Rows
from submissions.studies.sheets.editing import set_cell, set_fields
from submissions.studies.sheets.layout import idf_rows
from submissions.studies.sheets.stored import idf_in, idf_of, sdrf_of
from validators.study.files.resolution import Resolution
from validators.study.idf.sheet import Idf
from validators.study.metabobank import obstacles, required_parameters, standard_fields
from validators.study.sdrf import headings as h


def standard_idf(idf: Idf) -> Rows:
    return set_fields(idf_rows(idf, comments=False), standard_fields(idf))


def write_paths_in_full(rows: Rows, resolution: Resolution) -> None:
    """`rows` are the headings and the assays alone. A folder ends in a slash."""
    tree = resolution.tree
    for column in resolution.sdrf.of_kind(*h.FILES):
        for number, name in enumerate(column.cells, 2):
            target = resolution.targets.get(name)
            if target in tree.files or target in tree.folders:
                set_cell(rows, number, column.index, f"{target}{'/' * (target in tree.folders)}")


def with_resolution(rows: Rows, idf: Idf) -> Rows:
    """An empty column for each Resolution that the IDF has gained."""
    required = required_parameters(idf.submission_type, "Chromatography") if idf.submission_type else []
    for earlier, name in pairwise(f"{h.PARAMETER}[{name}]" for name in required):
        if "[Resolution" in name and name not in rows[0] and earlier in rows[0]:
            at = rows[0].index(earlier) + 1
            rows = [[*row[:at], "" if number else name, *row[at:]] for number, row in enumerate(rows)]
    return rows


def changes_needed(version: Version) -> list[str]:
    """What the author must change before `mb-validate -d` passes the sheets."""
    sdrf = sdrf_of(version)
    errors = ["Fix the errors of the report."] * bool(version.error_count)
    resolution = Resolution(sdrf, deposit_of(version)) if sdrf else None
    return [*errors, *obstacles(idf_in(standard_idf(idf_of(version))), resolution)]
