"""Writes the sheets of an import into a version's tables."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice

from django.utils import timezone

from submissions.core.models import Version
from submissions.core.services.changes import editing, record
from submissions.core.text import storable
from submissions.files.models import Blob, Import, StoredTable
from submissions.files.storage.blobs import save_pieces
from submissions.files.tables import find_table, load_table
from submissions.files.tables.editing import add_table, is_taken, replace_table
from submissions.files.tables.sources import source_of
from submissions.studies.models import ColumnMapping, ImportedSheet
from submissions.studies.sheets.outline import first_idf
from validators.deposit import Deposit
from validators.study.builder import IDF_PATH
from validators.study.idf import fields as f
from validators.study.idf.editing import idf_in
from validators.study.importing.choices import Choices
from validators.study.importing.merging_study import Existing, merge_study
from validators.study.importing.model import Sheet
from validators.study.problem import listing
from validators.study.roles import IDF, MAF, SDRF
from validators.tables.lines import Lines
from validators.tables.table import LargeTable, Table
from validators.tables.tsv import load_row

MOST_KEPT_EDITS_LISTED = 200
_ROWS_IN_A_PIECE = 256


def store_study(state: Import, sheets: Sequence[Sheet], deposit: Deposit, choices: Choices) -> bool:
    """False if the version has changed since it was read. Only rows are written under the lock."""
    version, user = state.version, state.user
    assert user is not None
    revision, tables = version.revision, _existing(version)
    merged = merge_study(sheets, [existing for existing, _ in tables], lambda path: is_taken(version, path))
    planned = []
    for sheet, imported, existing in merged.outcomes:
        content = _saved(sheet)
        stored = next((stored for one, stored in tables if one is existing), None)
        planned.append((sheet, stored, content, content if sheet is imported else _saved(imported)))
    sources = idf_in(list(map(load_row, sheets[0].lines()))).cells(f.IMPORTED_FROM)
    with editing(user, version):
        if version.revision != revision:
            return False
        summary = f"imported {listing(sources, 3) or 'the raw files'}"
        for sheet, stored, content, base in planned:
            if stored:
                replace_table(user, find_table(version, stored.pk), content, sheet.row_count, summary)
            else:
                stored = add_table(user, version, sheet.path, sheet.role, content, sheet.row_count, summary)
            ImportedSheet.objects.update_or_create(
                version=version, table_key=stored.key, defaults={"content": base}
            )
        for shape, chosen in choices.to_remember.items():
            ColumnMapping.objects.update_or_create(user=user, shape=shape, defaults={"choices": chosen})
        record(version, user, "import", summary)
        Import.objects.filter(pk=state.pk).update(
            status=Import.Status.READY,
            error="",
            proposal={},
            mappings=state.mappings | choices.to_remember,
            files="",
            revision=version.revision,
            imported_at=timezone.now(),
            sources=[[path, deposit.files[path].facts.sha256] for path in sources if path in deposit.files],
            kept_edits=storable(merged.kept[:MOST_KEPT_EDITS_LISTED]),
        )
    return True


def _existing(version: Version) -> list[tuple[Existing, StoredTable | None]]:
    bases = {
        one.table_key: one.content
        for one in ImportedSheet.objects.filter(version=version).select_related("content")
    }
    found: list[tuple[Existing, StoredTable | None]] = []
    for stored in version.tables.filter(role__in=(IDF, SDRF, MAF), is_spare=False).order_by("path", "id"):
        blob = bases.get(stored.key)
        base = LargeTable(stored.path, None, Lines(source_of(blob.sha256, blob.size))) if blob else None
        found.append((Existing(load_table(stored), base), stored))
    if all(existing.table.role != IDF for existing, _ in found):
        # The authors come from the draft. Its working title gives way to that of an imported study.
        rows = first_idf(version)
        working = Table(IDF_PATH, None, [row for row in rows if row[0] in (f.TITLE, f.DESCRIPTION)])
        found.append((Existing(Table(IDF_PATH, None, rows, IDF), working), None))
    return found


def _saved(sheet: Sheet) -> Blob:
    return save_pieces(_pieces(sheet.lines()))


def _pieces(lines: Iterator[bytes]) -> Iterable[bytes]:
    return iter(lambda: b"".join(islice(lines, _ROWS_IN_A_PIECE)), b"")
