"""The caller's own account, and for admins everybody's. Tokens are made in the browser alone."""

from datetime import datetime

from django.db.models import Q, QuerySet
from django.http import HttpRequest
from ninja import Field, Router, Schema, Status
from ninja.pagination import paginate
from pydantic import StrictBool

from portal.accounts import services
from portal.accounts.forms import ProfileForm
from portal.accounts.models import ApiToken, Role, User
from submissions.core.http import Changes, Paged, form_refusal, refusals
from submissions.core.models import Version
from submissions.core.people import require_admin, signed_in
from submissions.core.refusals import Conflict, NotFound
from submissions.core.schemas import SubmissionOut
from submissions.core.services.ownership import owned_by
from submissions.core.text import storable

router = Router(tags=["Accounts"])


class UserOut(Schema):
    id: int
    email: str
    name: str
    affiliation: str
    orcid: str
    role: Role
    is_active: bool


class ProfileChanges(Changes):
    name: str | None = None
    affiliation: str | None = None
    orcid: str | None = None


class AccessChanges(Changes):
    role: Role | None = None
    is_active: StrictBool | None = None
    hand_over_to: str = Field("", description="The address of the account that takes all its submissions.")


class TokenOut(Schema):
    id: int
    name: str
    ending: str = Field(description="Its last characters.")
    created_at: datetime = Field(validation_alias="created")
    last_used_at: datetime | None = Field(validation_alias="last_used")


def admin_of(request: HttpRequest) -> User:
    user = signed_in(request)
    require_admin(user)
    return user


@router.get("/me", response={200: UserOut, **refusals()})
def get_profile(request: HttpRequest) -> User:
    """Whose token this is."""
    return signed_in(request)


@router.patch("/me", response={200: UserOut, **refusals()})
def change_profile(request: HttpRequest, changes: ProfileChanges) -> User:
    """Fields that are left out stay as they are."""
    user = signed_in(request)
    now = {"name": user.display_name, "affiliation": user.affiliation, "orcid": user.orcid}
    given = storable(changes.model_dump(exclude_none=True))
    form = ProfileForm(now | given, instance=user)
    if not form.is_valid():
        raise form_refusal(form)
    services.update_profile(user, {name: form.cleaned_data[name] for name in given})
    user.refresh_from_db()
    return user


@router.get("/me/tokens", response={200: list[TokenOut], **refusals()})
@paginate(Paged)
def list_tokens(request: HttpRequest) -> QuerySet[ApiToken]:
    """A token cannot make another, so one that has leaked ends with its revocation."""
    return signed_in(request).tokens.all()


@router.delete("/me/tokens/{int:token_id}", response={204: None, **refusals()})
def revoke_token(request: HttpRequest, token_id: int) -> Status[None]:
    services.revoke_token(signed_in(request), token_id)
    return Status(204, None)


@router.get("/users", response={200: list[UserOut], **refusals()})
@paginate(Paged)
def list_users(request: HttpRequest, q: str = "", role: Role | None = None) -> QuerySet[User]:
    """For admins. `q` is part of an address, a name or an affiliation."""
    admin_of(request)
    text = storable(q).strip()
    matches = Q(email__icontains=text) | Q(name__icontains=text) | Q(affiliation__icontains=text)
    return User.objects.filter(matches, Q(role=role) if role else Q()).order_by("pk")


def _account(user_id: int) -> User:
    user = User.objects.filter(pk=user_id).first()
    if user is None:
        raise NotFound("There is no such account.")
    return user


@router.get("/users/{int:user_id}/submissions", response={200: list[SubmissionOut], **refusals()})
@paginate(Paged)
def list_owned(request: HttpRequest, user_id: int) -> QuerySet[Version]:
    """For admins: what an account owns."""
    admin_of(request)
    return owned_by(_account(user_id))


@router.patch("/users/{int:user_id}", response={200: UserOut, **refusals(409)})
def change_user(request: HttpRequest, user_id: int, changes: AccessChanges) -> User:
    """For admins. An account that is not active can neither sign in nor use a token."""
    admin, user = admin_of(request), _account(user_id)
    access = {"role": user.role, "is_active": user.is_active} | changes.model_dump(exclude_none=True)
    try:
        services.change_access(
            admin=admin,
            user=user,
            role=str(access["role"]),
            is_active=bool(access["is_active"]),
            hand_over_to=changes.hand_over_to,
        )
    except services.LastAdmin:
        raise Conflict("You are the only admin. Make someone else an admin first.") from None
    return user
