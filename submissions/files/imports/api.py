"""Importing a study or a library from the files that were uploaded."""

from datetime import datetime
from typing import Any
from uuid import UUID

from django.http import HttpRequest
from ninja import Field, Router, Schema, Status

from submissions.core.access import version_for
from submissions.core.http import Changes, refusals
from submissions.core.models import Version
from submissions.core.people import signed_in
from submissions.core.refusals import NotFound
from submissions.files.imports import services
from submissions.files.models import Import

router = Router(tags=["Import"])
IMPORT = "/submissions/{uuid:submission_id}/import"


class ImportChoices(Changes):
    choices: dict[str, str] = Field(
        {},
        description="Answers by the names of their questions, meanings of columns, and values that no file "
        "gives. They are added to earlier ones; an empty value takes one back.",
    )


class ImportOut(Schema):
    status: str = Field(description="`reading` or `importing` while a job is at work, then `ready`.")
    progress: int = Field(description="In percent.")
    error: str = Field(description="Why the files cannot be imported, with the file and the row.")
    choices: dict[str, str]
    proposal: dict[str, Any] = Field(
        description="What was recognised, matched and left over, and the `questions`."
    )
    imported_at: datetime | None
    kept_edits: list[str] = Field(
        description="The edits that the last import kept although the files differ."
    )


def _importing(request: HttpRequest, submission_id: UUID) -> Version:
    version = version_for(request, submission_id)
    if not version.kind.imports:
        raise NotFound("Only a study or a library is imported.")
    return version


def _answer(state: Import) -> Status[Import]:
    return Status(200 if state.status == Import.Status.READY else 202, state)


@router.get(IMPORT, response={200: ImportOut, 202: ImportOut, **refusals()})
def get_import(request: HttpRequest, submission_id: UUID) -> Status[Import]:
    """What the files would be imported as. 202 while they are being read or imported."""
    return _answer(services.current_import(signed_in(request), _importing(request, submission_id)))


@router.patch(IMPORT, response={202: ImportOut, **refusals(409, 413)})
def choose_for_import(request: HttpRequest, submission_id: UUID, given: ImportChoices) -> Status[Import]:
    """Makes a new proposal with these choices."""
    return _answer(services.choose(signed_in(request), _importing(request, submission_id), given.choices))


@router.post(IMPORT, response={202: ImportOut, **refusals(409, 413)})
def start_import(request: HttpRequest, submission_id: UUID, given: ImportChoices) -> Status[Import]:
    """Writes the sheets and sets `imported_at`, unless a question is open or a file is unreadable."""
    version = _importing(request, submission_id)
    return _answer(services.choose(signed_in(request), version, given.choices, confirm=True))
