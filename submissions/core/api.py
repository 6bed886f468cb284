from typing import Annotated, Any
from uuid import UUID

from django.db import IntegrityError, transaction
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponseBase, JsonResponse
from django.utils.crypto import salted_hmac
from ninja import Body, Field, Router, Status
from ninja.pagination import paginate
from ninja.params.functions import Header

from submissions.core import schemas
from submissions.core.access import own_versions, version_for, visible_versions
from submissions.core.exports import export_response
from submissions.core.http import Paged, PagedFiles, binary, refusals
from submissions.core.jobs.queue import report_is_pending
from submissions.core.kinds import SubmissionKind, all_kinds
from submissions.core.models import Event, State, StoredReport, Version
from submissions.core.people import signed_in
from submissions.core.services import drafts, holds, ownership, references, workflow
from submissions.core.text import storable
from validators.rules import Rule, catalogue

router = Router(tags=["Submissions"])
ONE = "/submissions/{uuid:submission_id}"
IdempotencyKey = Annotated[str, Header(alias="Idempotency-Key")]
NO_COMMENT = schemas.ActionIn()
ActionName = Annotated[str, Field(json_schema_extra={"enum": [*workflow.ACTIONS]})]


@router.get("/kinds", response={200: list[schemas.KindOut], **refusals()}, auth=None)
@paginate(Paged)
def list_kinds(request: HttpRequest) -> list[SubmissionKind]:
    """What can be deposited."""
    return all_kinds()


@router.get("/rules", response={200: list[schemas.RuleOut], **refusals()}, auth=None)
@paginate(PagedFiles)
def list_rules(request: HttpRequest) -> list[Rule]:
    """Everything that is checked."""
    return list(catalogue().values())


@router.post("/submissions", response={201: schemas.SubmissionOut, **refusals()})
def create_submission(
    request: HttpRequest, new: schemas.NewSubmission, key: IdempotencyKey = ""
) -> Status[Version]:
    """Repeated with the same `Idempotency-Key`, it answers the first submission and makes no second."""
    user, chosen = signed_in(request), None
    if key:
        # The id follows from the key, so nothing more needs storing, and nobody else can work it out.
        digest = salted_hmac("new submission", f"{user.pk} {key}", algorithm="sha256").digest()
        chosen = UUID(bytes=digest[:16], version=4)
    try:
        version = drafts.create_submission(
            user, kind=new.kind, title=new.title, submission_id=chosen, group_id=new.group_id
        )
    except IntegrityError:
        if chosen is None:
            raise
        version = version_for(request, chosen)
    return Status(201, version)


@router.get("/submissions", response={200: list[schemas.SubmissionOut], **refusals()})
@paginate(Paged)
def list_submissions(request: HttpRequest, state: State | None = None, kind: str = "") -> QuerySet[Version]:
    """Those that the caller owns or co-authors, the newest first."""
    wanted = {"state": state, "submission__kind": storable(kind)}
    versions = own_versions(signed_in(request)).filter(**{name: one for name, one in wanted.items() if one})
    return versions.order_by("-submission__created_at", "-pk")


@router.get(ONE, response={200: schemas.SubmissionOut, **refusals()})
def get_submission(request: HttpRequest, submission_id: UUID) -> Version:
    """The newest version of the record."""
    return version_for(request, submission_id)


@router.patch(ONE, response={200: schemas.SubmissionOut, **refusals(409)})
def change_submission(
    request: HttpRequest, submission_id: UUID, changes: schemas.SubmissionChanges
) -> Version:
    """Fields that are left out stay as they are. Only the hold date can change after submitting."""
    user, version = signed_in(request), version_for(request, submission_id)
    details = changes.model_dump(exclude={"hold_until", "revision"}, exclude_none=True)
    moves_hold = "hold_until" in changes.model_fields_set
    with transaction.atomic():
        if details or not moves_hold:
            drafts.update_details(user, version, based_on=changes.revision, **details)
        if moves_hold:
            holds.set_hold_date(user, version, changes.hold_until)
    return version


@router.delete(ONE, response={204: None, **refusals(409)})
def delete_draft(request: HttpRequest, submission_id: UUID) -> Status[None]:
    drafts.delete_draft(signed_in(request), version_for(request, submission_id))
    return Status(204, None)


@router.put(f"{ONE}/owner", response={200: schemas.SubmissionOut, **refusals(409)})
def hand_over(request: HttpRequest, submission_id: UUID, new: schemas.NewOwner) -> Version:
    """Gives every version to another account. The caller may then no longer see it."""
    version = version_for(request, submission_id)
    ownership.hand_over(signed_in(request), version, new.email)
    return version


@router.put(f"{ONE}/group", response={200: schemas.SubmissionOut, **refusals(409)})
def set_group(request: HttpRequest, submission_id: UUID, new: schemas.NewGroupOfSubmission) -> Version:
    version = version_for(request, submission_id)
    ownership.set_group(signed_in(request), version, new.group_id)
    return version


@router.post(f"{ONE}/copies", response={201: schemas.SubmissionOut, **refusals(409, 413)})
def start_from_submission(request: HttpRequest, submission_id: UUID) -> Status[Version]:
    """A new draft with its people, protocols, parameters and column mappings, and no data."""
    return Status(201, drafts.start_from(signed_in(request), version_for(request, submission_id)))


@router.patch(f"{ONE}/references", response={200: schemas.SubmissionOut, **refusals(409)})
def change_references(
    request: HttpRequest, submission_id: UUID, changes: schemas.ReferenceChanges
) -> Version:
    """Each list that is given is replaced. On a public record this shows at once, without a new version."""
    user, version = signed_in(request), version_for(request, submission_id)
    with transaction.atomic():
        for name, given in changes.model_dump(exclude_none=True).items():
            if name == "doi":
                references.set_external_doi(user, version, given)
            else:
                references.set_references(user, version, name, given)
    return version


@router.get(f"{ONE}/metadata", response={200: dict[str, Any], **refusals()})
def get_metadata(request: HttpRequest, submission_id: UUID) -> dict[str, Any]:
    """What the kind asks for beside the files, with every field that it takes. Fill it in and put it back."""
    version = version_for(request, submission_id)
    return version.kind.metadata_form(version)


@router.put(f"{ONE}/metadata", response={200: dict[str, Any], **refusals(409)})
def set_metadata(request: HttpRequest, submission_id: UUID, metadata: Body[dict[str, Any]]) -> dict[str, Any]:
    """Replaces all of it. It may be incomplete until the submission is sent for review."""
    version = version_for(request, submission_id)
    drafts.set_metadata(signed_in(request), version, metadata)
    return dict(version.metadata)


@router.get(f"{ONE}/report", response={200: schemas.ReportOut, 202: schemas.Pending, **refusals()})
def get_report(request: HttpRequest, submission_id: UUID) -> JsonResponse:
    """202 while work is queued, then the report of the current revision."""
    version = version_for(request, submission_id)
    if report_is_pending(version):
        pending = {"detail": "The files are still being unpacked or checked."}
        return JsonResponse(pending, status=202, headers={"Retry-After": "1"})
    return JsonResponse(StoredReport.objects.get(version=version).data)


@router.get(f"{ONE}/actions", response={200: schemas.Readiness, **refusals()})
def list_actions(request: HttpRequest, submission_id: UUID) -> schemas.Readiness:
    version = version_for(request, submission_id)
    actions = workflow.available_actions(signed_in(request), version)
    return schemas.Readiness(actions=actions, blockers=workflow.blockers(version))


@router.post(f"{ONE}/actions/{{name}}", response={200: schemas.SubmissionOut, **refusals(409)})
def take_action(
    request: HttpRequest, submission_id: UUID, name: ActionName, body: schemas.ActionIn = NO_COMMENT
) -> Version:
    """`submit`, `request-changes`, `reject`, `accept`, `release`, `reopen` or `withdraw`."""
    version = version_for(request, submission_id)
    workflow.act(
        signed_in(request), version, name, comment=body.comment, options=body.options, revision=body.revision
    )
    return version


@router.get(f"{ONE}/versions", response={200: list[schemas.SubmissionOut], **refusals()})
@paginate(Paged)
def list_versions(request: HttpRequest, submission_id: UUID) -> QuerySet[Version]:
    """The newest first."""
    record = version_for(request, submission_id).submission
    return visible_versions(signed_in(request)).filter(submission=record).order_by("-number")


@router.post(f"{ONE}/versions", response={201: schemas.SubmissionOut, **refusals(409)})
def start_new_version(request: HttpRequest, submission_id: UUID) -> Status[Version]:
    """A private draft that starts with the content of the newest public version."""
    return Status(201, drafts.start_new_version(signed_in(request), version_for(request, submission_id)))


@router.get(f"{ONE}/history", response={200: list[schemas.EventOut], **refusals()})
@paginate(Paged)
def list_history(request: HttpRequest, submission_id: UUID) -> QuerySet[Event]:
    return version_for(request, submission_id).submission.events.select_related("actor")


@router.get(f"{ONE}/exports", response={200: dict[str, str], **refusals()})
def list_exports(request: HttpRequest, submission_id: UUID) -> dict[str, str]:
    """The label of each export, by its name."""
    version = version_for(request, submission_id)
    return {export.name: export.label for export in version.kind.exports(version)}


@router.get(f"{ONE}/exports/{{name}}", response=refusals(409), openapi_extra=binary(200))
def get_export(request: HttpRequest, submission_id: UUID, name: str) -> HttpResponseBase:
    return export_response(version_for(request, submission_id), name, public=False)
