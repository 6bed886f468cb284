"""Asking for a proposal, choosing, and confirming. A job does the reading and the writing."""

from collections.abc import Mapping

from submissions.core.access import standing
from submissions.core.jobs.queue import LONG_QUEUE, QUICK_QUEUE, Task, enqueue, report_is_pending
from submissions.core.models import Version
from submissions.core.people import User
from submissions.core.refusals import Conflict, TooLarge
from submissions.core.services.changes import editing, locked
from submissions.core.text import LONGEST_TEXT, storable
from submissions.files.models import Import
from submissions.files.uploads.receiving import LARGEST_QUICK_SHEET

Status = Import.Status

IMPORT = Task("import", LONG_QUEUE, holds_report=False)
# Someone waits at the page, so small tables must not queue behind hours of unpacking.
IMPORT_SMALL = Task(IMPORT.name, QUICK_QUEUE, holds_report=False)
MOST_CHOICES = 5_000


def current_import(user: User, version: Version) -> Import:
    """The state as it is. Where the proposal is older than the files, a new one is asked for."""
    state = Import.objects.filter(version=version).first() or Import(version=version, status=Status.READY)
    is_made = bool(state.proposal or state.error) and state.revision == version.revision
    is_current = state.status != Status.READY or is_made
    if is_current or not version.is_editable or not standing(user, version).is_author:
        return state
    if report_is_pending(version):
        state.status, state.progress = Status.READING, 0
        return state
    with locked(version):
        state = Import.objects.get_or_create(version=version, defaults={"status": Status.READY})[0]
        return _queue(user, version, state, Status.READING) if state.status == Status.READY else state


def choose(user: User, version: Version, choices: Mapping[str, str], *, confirm: bool = False) -> Import:
    """An empty choice takes an earlier one back. With `confirm`, import if no question is then open."""
    with editing(user, version):
        state = Import.objects.get_or_create(version=version)[0]
        if state.status == Status.IMPORTING:
            raise Conflict("An import is under way. Wait until it is done.")
        merged = {name: value for name, value in (state.choices | storable(dict(choices))).items() if value}
        if len(merged) > MOST_CHOICES or any(
            len(name + value) > LONGEST_TEXT for name, value in merged.items()
        ):
            raise TooLarge(f"Give at most {MOST_CHOICES:,} choices, of {LONGEST_TEXT:,} characters each.")
        state.choices = merged
        return _queue(user, version, state, Status.IMPORTING if confirm else Status.READING)


def _queue(user: User, version: Version, state: Import, status: str) -> Import:
    state.user, state.status, state.progress = user, status, 0
    state.request += 1
    state.save()
    tables = version.files.filter(table_sha256="", blob__facts__format__in=["text", "workbook", "mgf"])
    enqueue(IMPORT if tables.filter(size__gt=LARGEST_QUICK_SHEET).exists() else IMPORT_SMALL, version)
    return state
