"""A submission's tables as downloads."""

import codecs
import io
from pathlib import PurePosixPath

from django.http import FileResponse

from submissions.core.models import Version
from submissions.core.refusals import Conflict
from submissions.files.models import StoredTable
from submissions.files.tables import rows_of, tables_of
from submissions.sheets.services import findings_of
from validators.tables.write import TooLargeForWorkbook, write_tsv, write_workbook

_WORKBOOK_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


def tsv_download(stored: StoredTable) -> FileResponse:
    data = write_tsv(rows_of(stored))
    path = PurePosixPath(stored.path)
    if stored.sheet:
        name = f"{path.stem}.{stored.sheet}.tsv"
    else:
        # The same name, so that uploading it again replaces the table.
        name = path.name if path.suffix.lower() in (".txt", ".tsv", ".conf") else f"{path.stem}.tsv"
    # Without the mark, Excel reads UTF-8 as a legacy encoding.
    mark = b"" if data.isascii() else codecs.BOM_UTF8
    return _attachment(mark + data, name, "text/tab-separated-values; charset=utf-8")


def workbook_download(stored: StoredTable) -> FileResponse:
    """With the other tables of its workbook, so that uploading it again loses none of them."""
    stem = PurePosixPath(stored.path).stem
    sheets = {table.sheet or stem: rows_of(table) for table in stored.version.tables.filter(path=stored.path)}
    try:
        return _attachment(write_workbook(sheets), f"{stem}.xlsx", _WORKBOOK_TYPE)
    except TooLargeForWorkbook as problem:
        raise Conflict(f"{problem} Download the table as TSV instead.") from None


def annotated_download(version: Version) -> FileResponse:
    from validators.tables.annotate import annotated_workbook

    if not version.is_checked:
        raise Conflict("Your last change is still being checked. Try again in a moment.")
    try:
        data = annotated_workbook(tables_of(version), findings_of(version))
    except TooLargeForWorkbook as problem:
        raise Conflict(f"{problem} One of the tables is larger, so use the report instead.") from None
    return _attachment(data, "findings.xlsx", _WORKBOOK_TYPE)


def _attachment(data: bytes, name: str, content_type: str) -> FileResponse:
    printable = "".join(char if char.isprintable() else "_" for char in name)
    response = FileResponse(
        io.BytesIO(data), as_attachment=True, filename=printable, content_type=content_type
    )
    response["Cache-Control"] = "private, no-store"
    return response
