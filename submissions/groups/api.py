from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from ninja import Field, Query, Router, Schema, Status
from ninja.pagination import paginate
from pydantic import StrictBool, StrictInt

from submissions.catalog.schemas import Year
from submissions.catalog.usage.tables import yearly_table
from submissions.core.access import group_for, group_versions, public_group, visible_groups
from submissions.core.http import Changes, Paged, binary, refusals
from submissions.core.models import Group, Membership, Version
from submissions.core.people import User, signed_in
from submissions.core.schemas import SubmissionOut
from submissions.core.services import groups as services
from submissions.groups import methods
from submissions.groups.models import Method

router = Router(tags=["Groups"])
ONE = "/groups/{int:group_id}"


class PublicGroup(Schema):
    id: int
    name: str
    description: str


class GroupOut(PublicGroup):
    quota_bytes: int | None


class NewGroup(Changes):
    name: str
    description: str = ""


class GroupChanges(Changes):
    name: str | None = None
    description: str | None = None
    quota_bytes: StrictInt | None = Field(None, ge=0, le=2**62, description="For admins. Null removes it.")


class GroupMemberOut(Schema):
    id: int
    email: str
    name: str | None = Field(description="Null until the invitation is accepted.")
    is_manager: bool

    @staticmethod
    def resolve_email(membership: Membership) -> str:
        return (membership.user or membership).email

    @staticmethod
    def resolve_name(membership: Membership) -> str | None:
        return membership.user.display_name if membership.user else None


class MemberRole(Changes):
    is_manager: StrictBool


class NewMember(Changes):
    email: str
    is_manager: StrictBool = False


class InvitedMember(Schema):
    id: int
    url: str = Field(description="The invitation, which cannot be shown again.")


class GroupInvitation(Changes):
    url: str


class MethodIn(Changes):
    kind: Method.Kind
    name: str
    values: dict[str, str] = Field(
        description="A protocol's `type`, `description`, `hardware` and `software`; or parameters."
    )


class MethodOut(Schema):
    id: int
    kind: Method.Kind
    name: str
    values: dict[str, str]


def _in(request: HttpRequest, group_id: int) -> tuple[User, Group]:
    return signed_in(request), group_for(signed_in(request), group_id)


@router.get("/groups", response={200: list[GroupOut], **refusals()})
@paginate(Paged)
def list_groups(request: HttpRequest) -> QuerySet[Group]:
    """The caller's, or for an admin all."""
    return visible_groups(signed_in(request))


@router.post("/groups", response={201: GroupOut, **refusals(409)})
def create_group(request: HttpRequest, new: NewGroup) -> Status[Group]:
    """The caller is its first manager."""
    return Status(201, services.create_group(signed_in(request), new.name, new.description))


@router.get("/public-groups/{int:group_id}", response={200: PublicGroup, **refusals()}, auth=None)
def get_public_group(request: HttpRequest, group_id: int) -> Group:
    """A group with a public record. `GET /public?group=NAME` lists those."""
    return public_group(None, group_id)


@router.get(ONE, response={200: GroupOut, **refusals()})
def get_group(request: HttpRequest, group_id: int) -> Group:
    return _in(request, group_id)[1]


@router.patch(ONE, response={200: GroupOut, **refusals(409)})
def change_group(request: HttpRequest, group_id: int, changes: GroupChanges) -> Group:
    user, group = _in(request, group_id)
    with transaction.atomic():
        services.update_group(user, group, name=changes.name, description=changes.description)
        if "quota_bytes" in changes.model_fields_set:
            services.set_quota(user, group, changes.quota_bytes)
    return group


@router.delete(ONE, response={204: None, **refusals(409)})
def delete_group(request: HttpRequest, group_id: int) -> Status[None]:
    services.delete_group(*_in(request, group_id))
    return Status(204, None)


@router.get(f"{ONE}/submissions", response={200: list[SubmissionOut], **refusals()})
@paginate(Paged)
def list_group_submissions(request: HttpRequest, group_id: int) -> QuerySet[Version]:
    return group_versions(*_in(request, group_id)).order_by("-submission__created_at", "-pk")


@router.get(f"{ONE}/members", response={200: list[GroupMemberOut], **refusals()})
@paginate(Paged)
def list_group_members(request: HttpRequest, group_id: int) -> QuerySet[Membership]:
    return _in(request, group_id)[1].memberships.select_related("user")


@router.post(f"{ONE}/members", response={201: InvitedMember, **refusals(409)})
def invite_member(request: HttpRequest, group_id: int, new: NewMember) -> Status[dict[str, Any]]:
    membership, url = services.invite_member(*_in(request, group_id), new.email, is_manager=new.is_manager)
    return Status(201, {"id": membership.pk, "url": url})


@router.post("/group-invitations/accept", response={200: GroupOut, **refusals(409)})
def join_group(request: HttpRequest, invitation: GroupInvitation) -> Group:
    return services.join(signed_in(request), invitation.url.strip("/ ").rpartition("/")[2])


@router.patch(f"{ONE}/members/{{int:membership_id}}", response={200: GroupMemberOut, **refusals(409)})
def change_member(request: HttpRequest, group_id: int, membership_id: int, role: MemberRole) -> Membership:
    return services.set_manager(*_in(request, group_id), membership_id, role.is_manager)


@router.delete(f"{ONE}/members/{{int:membership_id}}", response={204: None, **refusals(409)})
def remove_member(request: HttpRequest, group_id: int, membership_id: int) -> Status[None]:
    """What they own in the group passes to a manager."""
    services.remove_member(*_in(request, group_id), membership_id)
    return Status(204, None)


@router.get(f"{ONE}/methods", response={200: list[MethodOut], **refusals()})
@paginate(Paged)
def list_methods(request: HttpRequest, group_id: int) -> QuerySet[Method]:
    return _in(request, group_id)[1].methods.all()


@router.post(f"{ONE}/methods", response={201: MethodOut, **refusals(409)})
def add_method(request: HttpRequest, group_id: int, new: MethodIn) -> Status[Method]:
    return Status(201, methods.save_method(*_in(request, group_id), **new.model_dump()))


@router.put(f"{ONE}/methods/{{int:method_id}}", response={200: MethodOut, **refusals(409)})
def change_method(request: HttpRequest, group_id: int, method_id: int, new: MethodIn) -> Method:
    """The studies that took it keep their copy."""
    return methods.save_method(*_in(request, group_id), method_id=method_id, **new.model_dump())


@router.delete(f"{ONE}/methods/{{int:method_id}}", response={204: None, **refusals()})
def remove_method(request: HttpRequest, group_id: int, method_id: int) -> Status[None]:
    methods.remove_method(*_in(request, group_id), method_id)
    return Status(204, None)


@router.get(f"{ONE}/usage", response=refusals(), openapi_extra=binary(200))
def get_group_usage(request: HttpRequest, group_id: int, asked: Query[Year]) -> HttpResponse:
    """The yearly table, as TSV."""
    return yearly_table(asked.year, _in(request, group_id)[1])
