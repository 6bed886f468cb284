"""A submission's tables as downloads."""

import codecs
from collections.abc import Iterable, Sequence
from contextlib import suppress
from itertools import chain
from pathlib import PurePosixPath

from django.conf import settings
from django.http import StreamingHttpResponse
from django.utils.http import content_disposition_header

from submissions.core.models import Version
from submissions.core.refusals import Conflict
from submissions.core.services.reports import latest_report
from submissions.files.models import StoredTable
from submissions.files.storage.blobs import open_blob
from submissions.files.tables.history import text_name
from submissions.files.tables.reading import lines_at, lines_of, load_table
from submissions.files.tables.stamps import stamp_of
from validators.tables.read import TableError, read_tables
from validators.tables.write import TooLargeForWorkbook, guarded_line, write_workbook

_WORKBOOK_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


def tsv_download(stored: StoredTable, revision: int | None = None) -> StreamingHttpResponse:
    lines = lines_of(stored) if revision is None else lines_at(stored, revision)
    # Without the mark, Excel reads UTF-8 as a legacy encoding.
    mark = b"" if all(map(bytes.isascii, lines.pieces())) else codecs.BOM_UTF8
    pieces = chain([mark], map(guarded_line, lines.text()))
    return _attachment(pieces, text_name(stored), "text/tab-separated-values; charset=utf-8")


def workbook_download(stored: StoredTable) -> StreamingHttpResponse:
    """A table with the other sheets of its workbook, so that uploading it again loses none of them."""
    stem = PurePosixPath(stored.path).stem
    tables = {table.sheet or stem: table for table in stored.version.tables.filter(path=stored.path)}
    sheets = _uploaded_sheets(stored) | {name: load_table(table).view for name, table in tables.items()}
    try:
        data = write_workbook(sheets, stamps={name: stamp_of(table) for name, table in tables.items()})
    except TooLargeForWorkbook as problem:
        raise Conflict(f"{problem} Download the table as TSV instead.") from None
    return _attachment([data], f"{stem}.xlsx", _WORKBOOK_TYPE)


def _uploaded_sheets(stored: StoredTable) -> dict[str, Sequence[list[str]]]:
    if stored.sheet and stored.source_id:
        # Only the tables matter, so a sheet of notes that is past a limit does not stop the download.
        with suppress(TableError), open_blob(stored.source_id) as stream:
            sheets = read_tables(stream, stored.path, limits=settings.METABOPORT_LIMITS)
            return {sheet.sheet or "": sheet.rows for sheet in sheets}
    return {}


def annotated_download(version: Version) -> StreamingHttpResponse:
    from validators.tables.annotate import annotated_workbook

    if not version.is_checked:
        raise Conflict("Your last change is still being checked. Try again in a moment.")
    stored, report = list(version.tables.all()), latest_report(version)
    try:
        data = annotated_workbook(
            list(map(load_table, stored)), report.findings if report else [], list(map(stamp_of, stored))
        )
    except TooLargeForWorkbook as problem:
        raise Conflict(f"{problem} One of the tables is larger, so use the report instead.") from None
    return _attachment([data], "findings.xlsx", _WORKBOOK_TYPE)


def _attachment(pieces: Iterable[bytes], name: str, content_type: str) -> StreamingHttpResponse:
    printable = "".join(char if char.isprintable() else "_" for char in name)
    headers = {"Content-Disposition": content_disposition_header(True, printable) or "attachment"}
    response = StreamingHttpResponse(pieces, content_type=content_type, headers=headers)
    response["Cache-Control"] = "private, no-store"
    return response
