"""Importing a study from the files that were uploaded."""

from datetime import datetime
from typing import Any
from uuid import UUID

from django.http import HttpRequest
from ninja import Field, Router, Schema, Status

from submissions.core.http import Changes, refusals
from submissions.core.people import signed_in
from submissions.studies.access import study_for
from submissions.studies.importing import services
from submissions.studies.models import StudyImport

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


def _answer(state: StudyImport) -> Status[StudyImport]:
    return Status(200 if state.status == StudyImport.Status.READY else 202, state)


@router.get(IMPORT, response={200: ImportOut, 202: ImportOut, **refusals()})
def get_import(request: HttpRequest, submission_id: UUID) -> Status[StudyImport]:
    """What the files would be imported as. 202 while they are being read or imported."""
    return _answer(services.current_import(signed_in(request), study_for(request, submission_id)))


@router.patch(IMPORT, response={202: ImportOut, **refusals(409, 413)})
def choose_for_import(request: HttpRequest, submission_id: UUID, given: ImportChoices) -> Status[StudyImport]:
    """Makes a new proposal with these choices."""
    return _answer(services.choose(signed_in(request), study_for(request, submission_id), given.choices))


@router.post(IMPORT, response={202: ImportOut, **refusals(409, 413)})
def start_import(request: HttpRequest, submission_id: UUID, given: ImportChoices) -> Status[StudyImport]:
    """Writes the sheets and sets `imported_at`, unless a question is open or a file is unreadable."""
    version = study_for(request, submission_id)
    return _answer(services.choose(signed_in(request), version, given.choices, confirm=True))
