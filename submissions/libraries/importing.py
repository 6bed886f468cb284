"""The job that reads a library's records, and either says what it found or adds their sheet and spectra."""

from collections import deque

from django.db.models import QuerySet
from django.urls import reverse
from django.utils import timezone

from submissions.core.jobs.runner import Postponed
from submissions.core.kinds import Step
from submissions.core.models import Version
from submissions.core.refusals import NotFound, Refusal
from submissions.core.services.changes import editing, record
from submissions.core.text import storable
from submissions.files.deposits import deposit_of
from submissions.files.imports.work import Progress, propose
from submissions.files.models import Blob, File, Import
from submissions.files.storage.blobs import open_blob, save_blob, save_pieces
from submissions.files.tables.editing import add_table, is_taken
from submissions.files.uploads.receiving import attach_blobs
from validators.importable import UnreadableInput
from validators.library.columns import ROLE
from validators.library.importing import Importer, file_names
from validators.tables.tsv import dump_rows


def import_step(version: Version) -> Step | None:
    """None where there is nothing to import."""
    files = dict(_importable(version).values_list("path", "blob"))
    if not files:
        return None
    imported = Import.objects.filter(version=version).values_list("sources", flat=True).first() or []
    new = set(files.values()) - {sha256 for _, sha256 in imported}
    # An annotated MGF may have a sheet of its own, or be picked from scan by scan.
    has_sheet = version.tables.exists()
    if has_sheet:
        new -= set(_importable(version).filter(blob__facts__format="mgf").values_list("blob", flat=True))
    done = False if (new and version.is_editable) or not has_sheet else True if imported else None
    return Step(
        "import", "Import", reverse("libraries:import", args=[version.submission_id]), done, before_files=True
    )


def _importable(version: Version) -> QuerySet[File]:
    return version.files.filter(table_sha256="", blob__facts__details__importable_as="library")


def run_import(state: Import) -> None:
    version, progress = state.version, Progress(state)
    deposit = deposit_of(version)
    deposit.open_file, deposit.licence = open_blob, version.licence
    names = file_names(lambda name: is_taken(version, name))
    try:
        importer = Importer(deposit, state.choices, names[1])
        pieces = importer.spectra(lambda share: progress(int(99 * share)))
        spectra = save_pieces(pieces) if state.status == Import.Status.IMPORTING else None
        deque(pieces, 0)
    except UnreadableInput as failure:
        propose(state, {}, str(failure))
        return
    summary, error = importer.summary, ""
    if spectra and (summary.spectra or summary.imported_before) and not summary.open_questions:
        try:
            _store(state, importer, spectra, *names)
            return
        except NotFound:
            return
        except Refusal as refusal:
            error = str(refusal)
    headings, *rows = importer.rows[:6]
    propose(
        state, summary.to_json() | {"rows": [dict(zip(headings, row, strict=True)) for row in rows]}, error
    )


def _store(state: Import, importer: Importer, spectra: Blob, sheet_name: str, spectra_name: str) -> None:
    version, user, summary = state.version, state.user, importer.summary
    assert user is not None
    revision, sheet = version.revision, save_blob(dump_rows(importer.rows))
    with editing(user, version):
        if version.revision != revision:
            raise Postponed("The library was edited meanwhile.")
        if summary.spectra:
            words = f"imported {summary.spectra:,} {'spectrum' if summary.spectra == 1 else 'spectra'}"
            attach_blobs(user, version, {spectra_name: spectra})
            add_table(user, version, sheet_name, ROLE, sheet, summary.spectra + 1, words)
            left_out = (f"{one['file']}, line {one['line']}: {one['reason']}" for one in summary.left_out)
            leaving = f", leaving out {summary.left_out_count:,}" * bool(summary.left_out_count)
            record(version, user, "import", words + leaving, storable("\n".join(left_out)))
        Import.objects.filter(pk=state.pk).update(
            status=Import.Status.READY,
            error="",
            proposal={},
            revision=version.revision,
            imported_at=timezone.now(),
            sources=[[entry.path, entry.facts.sha256] for entry in importer.sources],
        )
