"""The job that reads a version's files, and either proposes a study or imports it."""

import hashlib
from collections.abc import Callable, Iterator
from itertools import islice
from typing import Any, BinaryIO

from django.conf import settings

from submissions.core.jobs.runner import Postponed
from submissions.core.refusals import NotFound, Refusal
from submissions.files.archives import unpacked_archives
from submissions.files.deposits import deposit_of
from submissions.files.imports.work import Progress, propose
from submissions.files.models import Import
from submissions.files.storage.blobs import open_blob
from submissions.studies.importing.storing import store_study
from submissions.studies.models import ColumnMapping
from validators.deposit import Deposit
from validators.importable import UnreadableInput
from validators.study.importing.choices import Choices
from validators.study.importing.model import Sheet
from validators.study.importing.study import import_study
from validators.study.importing.summary import Summary
from validators.study.roles import IDF
from validators.study.sdrf.headings import PROTOCOL
from validators.tables.align import cell
from validators.tables.tsv import load_row

Status = Import.Status

ROWS_SHOWN = 5
COLUMNS_SHOWN = 40
LONGEST_CELL_SHOWN = 80
FILES_CHANGED = "The files have changed since you looked. Look at this again, then import."


def run_import(state: Import) -> None:
    version = state.version
    deposit, progress = deposit_of(version), _Progress(state)
    deposit.open_file = progress.opening(deposit)
    remembered = dict(ColumnMapping.objects.filter(user=state.user).values_list("shape", "choices"))
    choices, summary, files = Choices(state.choices, remembered | state.mappings), Summary(), _digest(deposit)
    sheets: list[Sheet] = []
    error = ""
    try:
        archives, limits = unpacked_archives(version), settings.METABOPORT_LIMITS
        sheets = import_study(deposit, choices, summary, archives=archives, limits=limits)
    except UnreadableInput as failure:
        error = str(failure)
    if state.status == Status.IMPORTING and state.files not in ("", files):
        summary.note(FILES_CHANGED)
    elif state.status == Status.IMPORTING and not (error or summary.open_questions):
        try:
            if not store_study(state, list(map(progress.writing, sheets)), deposit, choices):
                raise Postponed("The study was edited meanwhile.")
            return
        except NotFound:
            return
        except Refusal as refusal:
            error = str(refusal)
    previews = [_preview(sheet) for sheet in sheets if sheet.role != IDF]
    proposal = summary.to_json() | {"previews": previews, "unused_choices": [] if error else choices.unused}
    propose(state, proposal, error, files)


def _digest(deposit: Deposit) -> str:
    sheets = {table.file for table in deposit.tables}
    files = sorted((path, entry.facts.sha256) for path, entry in deposit.files.items() if path not in sheets)
    return hashlib.sha256(repr(files).encode()).hexdigest()


def _preview(sheet: Sheet) -> dict[str, Any]:
    """The first rows, without the columns that are empty in them or that only name a protocol."""
    rows = list(map(load_row, islice(sheet.lines(), ROWS_SHOWN + 1)))
    filled = [
        at
        for at, heading in enumerate(rows[0])
        if any(cell(rows, row, at) for row in range(1, len(rows)))
        and heading != PROTOCOL
        and " md5]" not in heading
    ]
    shown = [
        [cell(rows, row, at)[:LONGEST_CELL_SHOWN] for at in filled[:COLUMNS_SHOWN]]
        for row in range(len(rows))
    ]
    return {
        "path": sheet.path,
        "role": sheet.role,
        "count": sheet.row_count - 1,
        "headings": shown[0],
        "rows": shown[1:],
    }


class _Progress:
    """Reading is the first half, by the files' sizes, and writing the second, by the rows."""

    def __init__(self, state: Import) -> None:
        self._report = Progress(state)

    def opening(self, deposit: Deposit) -> Callable[[str], BinaryIO]:
        sizes = {
            entry.facts.sha256: entry.facts.size for entry in deposit.files.values() if entry.facts.importable
        }
        total = sum(sizes.values()) or 1

        def open_file(sha256: str) -> BinaryIO:
            self._report(5 + 45 * (total - sum(sizes.values())) // total)
            sizes.pop(sha256, None)
            return open_blob(sha256)

        return open_file

    def writing(self, sheet: Sheet) -> Sheet:
        def lines() -> Iterator[bytes]:
            for number, line in enumerate(sheet.lines()):
                if number % 500 == 499:
                    self._report(50 + 49 * number // sheet.row_count)
                yield line

        return sheet._replace(lines=lines)
