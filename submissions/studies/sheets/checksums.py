"""Keeps the MD5 sum that the SDRF declares for a MAF in step with edits of that MAF."""

from submissions.core.models import Version
from submissions.files.tables import load_table, rewrite_table
from submissions.studies.sheets.editing import set_cell
from submissions.studies.sheets.stored import stored_sheet
from validators.study.files.names import normalised
from validators.study.kind import SDRF
from validators.study.sdrf.sheet import Sdrf


def update_declared_sum(version: Version, path: str) -> None:
    stored, file = stored_sheet(version, SDRF), version.files.filter(path=path).first()
    sdrf = Sdrf.find(load_table(stored)) if stored else None
    if not (stored and file and sdrf):
        return
    for files, sums in sdrf.checksum_columns:
        names = {name for name in files.values if _means(version, normalised(name), path)}
        for row, name, declared in zip(sdrf.row_numbers, files.cells, sums.cells, strict=True):
            if declared and name in names:
                set_cell(sdrf.table.rows, row, sums.index, file.md5)
    rewrite_table(stored, sdrf.table.rows)


def _means(version: Version, name: str, path: str) -> bool:
    return name == path or (path.endswith(f"/{name}") and not version.files.filter(path=name).exists())
