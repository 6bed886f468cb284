from typing import Any
from uuid import UUID

from django.db.models import QuerySet
from django.http import HttpRequest
from ninja import Query, Router, Status
from ninja.pagination import paginate

from submissions.core.access import version_for
from submissions.core.http import Paged, form_refusal, refusals
from submissions.core.models import Coauthor, ReviewerLink, Version, Waiver
from submissions.core.people import signed_in, staff
from submissions.core.refusals import Invalid, NotFound
from submissions.core.schemas import SubmissionOut
from submissions.core.services import sharing, waivers, workflow
from submissions.core.text import storable
from submissions.files.models import Snapshot
from submissions.review import comments, schemas
from submissions.review.changes import Changes, changes_since, earlier_submissions
from submissions.review.models import Thread
from submissions.review.queue import QueueFilter, require_staff
from validators.report import Place

router = Router(tags=["Review"])
ONE = "/submissions/{uuid:submission_id}"
SHARING = ["Sharing"]


@router.get("/queue", response={200: list[schemas.QueueItem], **refusals()})
@paginate(Paged)
def list_queue(request: HttpRequest, query: Query[schemas.QueueQuery]) -> QuerySet[Version]:
    """For curators and admins. By default what needs a curator, the longest wait first."""
    chosen = QueueFilter(signed_in(request), query.model_dump())
    if not chosen.is_valid():
        raise form_refusal(chosen.form)
    versions: QuerySet[Version] = chosen.qs
    return versions


@router.put(f"{ONE}/assignee", response={204: None, **refusals(409)})
def assign(request: HttpRequest, submission_id: UUID, to: schemas.Assignment) -> Status[None]:
    user, version = signed_in(request), version_for(request, submission_id)
    require_staff(user)
    assignee = staff().filter(email=storable(to.email or "").lower()).first()
    if to.email and assignee is None:
        raise Invalid("No curator or admin has this address.")
    workflow.assign(user, version, assignee)
    return Status(204, None)


@router.get(f"{ONE}/changes", response={200: schemas.ChangesOut, **refusals()})
def get_changes(request: HttpRequest, submission_id: UUID, since: int | None = None) -> Changes:
    """What differs from the last time that it was submitted, or from the time that `since` names."""
    version = version_for(request, submission_id)
    earlier = earlier_submissions(version)
    snapshot = (earlier if since is None else earlier.filter(pk=since)).first()
    if snapshot is None:
        raise NotFound("There is no earlier submission to compare with.")
    return changes_since(version, snapshot)


@router.get(f"{ONE}/snapshots", response={200: list[schemas.SnapshotOut], **refusals()})
@paginate(Paged)
def list_snapshots(request: HttpRequest, submission_id: UUID) -> QuerySet[Snapshot]:
    """The earlier times that it was submitted, the newest first."""
    return earlier_submissions(version_for(request, submission_id))


@router.get(f"{ONE}/threads", response={200: list[schemas.ThreadOut], **refusals()})
@paginate(Paged)
def list_threads(request: HttpRequest, submission_id: UUID) -> QuerySet[Thread]:
    """Those of all versions, the open ones first. Authors are not shown the notes for staff."""
    return comments.visible_threads(signed_in(request), version_for(request, submission_id))


@router.post(f"{ONE}/threads", response={201: schemas.ThreadOut, **refusals()})
def start_thread(request: HttpRequest, submission_id: UUID, new: schemas.NewThread) -> Status[Thread]:
    """On the submission; with `file` on a file; with `row` and `column_number` too, on a cell."""
    user, version = signed_in(request), version_for(request, submission_id)
    at = Place(new.file, new.sheet, new.row, column_number=new.column_number)
    return Status(201, comments.start_thread(user, version, new.text, at, staff_only=new.staff_only))


@router.post(f"{ONE}/threads/{{int:thread_id}}/comments", response={201: schemas.ThreadOut, **refusals()})
def reply(request: HttpRequest, submission_id: UUID, thread_id: int, new: schemas.Reply) -> Status[Thread]:
    version = version_for(request, submission_id)
    return Status(201, comments.reply(signed_in(request), version, thread_id, new.text))


@router.delete(
    f"{ONE}/threads/{{int:thread_id}}/comments/{{int:comment_id}}", response={204: None, **refusals()}
)
def remove_comment(
    request: HttpRequest, submission_id: UUID, thread_id: int, comment_id: int
) -> Status[None]:
    """For its writer, or an admin."""
    comments.remove_comment(signed_in(request), version_for(request, submission_id), thread_id, comment_id)
    return Status(204, None)


@router.patch(f"{ONE}/threads/{{int:thread_id}}", response={200: schemas.ThreadOut, **refusals()})
def resolve_thread(
    request: HttpRequest, submission_id: UUID, thread_id: int, to: schemas.Resolution
) -> Thread:
    return comments.set_resolved(
        signed_in(request), version_for(request, submission_id), thread_id, to.resolved
    )


@router.get(f"{ONE}/waivers", response={200: list[schemas.WaiverOut], **refusals()})
@paginate(Paged)
def list_waivers(request: HttpRequest, submission_id: UUID) -> QuerySet[Waiver]:
    return version_for(request, submission_id).waivers.select_related("decided_by")


@router.post(f"{ONE}/waivers", response={201: schemas.WaiverOut, **refusals(409)})
def request_waiver(request: HttpRequest, submission_id: UUID, new: schemas.WaiverRequest) -> Status[Waiver]:
    """Ask for an exception to an error of the report."""
    user, version = signed_in(request), version_for(request, submission_id)
    waiver = waivers.request_waiver(user, version, rule=new.rule, value=new.value or "", reason=new.reason)
    return Status(201, waiver)


@router.put(f"{ONE}/waivers", response={200: schemas.WaiverOut, **refusals(409)})
def decide_waiver(request: HttpRequest, submission_id: UUID, to: schemas.WaiverDecision) -> Waiver:
    """Grant or refuse an exception, asked for or not."""
    user, version = signed_in(request), version_for(request, submission_id)
    return waivers.decide_waiver(
        user, version, rule=to.rule, value=to.value or "", grant=to.status == "granted", reason=to.reason
    )


@router.get(f"{ONE}/coauthors", response={200: list[schemas.CoauthorOut], **refusals()}, tags=SHARING)
@paginate(Paged)
def list_coauthors(request: HttpRequest, submission_id: UUID) -> QuerySet[Coauthor]:
    return version_for(request, submission_id).submission.coauthors.select_related("user")


@router.post(f"{ONE}/coauthors", response={201: schemas.NewCoauthor, **refusals(409)}, tags=SHARING)
def invite(request: HttpRequest, submission_id: UUID, new: schemas.Invitation) -> Status[dict[str, Any]]:
    coauthor, url = sharing.invite(signed_in(request), version_for(request, submission_id), new.email)
    return Status(201, {"id": coauthor.pk, "email": coauthor.email, "user": None, "url": url})


@router.post("/invitations/accept", response={200: SubmissionOut, **refusals(409)}, tags=SHARING)
def accept_invitation(request: HttpRequest, invitation: schemas.InvitationLink) -> Version:
    """Makes the caller a co-author."""
    return sharing.accept_invitation(signed_in(request), invitation.url.strip("/ ").rpartition("/")[2])


@router.delete(f"{ONE}/coauthors/{{int:coauthor_id}}", response={204: None, **refusals()}, tags=SHARING)
def remove_coauthor(request: HttpRequest, submission_id: UUID, coauthor_id: int) -> Status[None]:
    sharing.remove_coauthor(signed_in(request), version_for(request, submission_id), coauthor_id)
    return Status(204, None)


@router.get(f"{ONE}/reviewer-links", response={200: list[schemas.LinkOut], **refusals()}, tags=SHARING)
@paginate(Paged)
def list_reviewer_links(request: HttpRequest, submission_id: UUID) -> QuerySet[ReviewerLink]:
    return version_for(request, submission_id).submission.reviewer_links.all()


@router.post(f"{ONE}/reviewer-links", response={201: schemas.NewLink, **refusals()}, tags=SHARING)
def create_reviewer_link(
    request: HttpRequest, submission_id: UUID, new: schemas.LinkRequest
) -> Status[dict[str, Any]]:
    user, version = signed_in(request), version_for(request, submission_id)
    link, url = sharing.create_reviewer_link(user, version, label=new.label, days=new.days)
    return Status(201, schemas.LinkOut.from_orm(link).model_dump() | {"url": url})


@router.delete(f"{ONE}/reviewer-links/{{int:link_id}}", response={204: None, **refusals()}, tags=SHARING)
def revoke_reviewer_link(request: HttpRequest, submission_id: UUID, link_id: int) -> Status[None]:
    sharing.revoke_reviewer_link(signed_in(request), version_for(request, submission_id), link_id)
    return Status(204, None)
