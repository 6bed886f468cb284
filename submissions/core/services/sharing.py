"""Co-authors, who edit, and reviewer links, which only show."""

import hashlib
import secrets
from datetime import timedelta

from django.core.exceptions import ValidationError
from django.core.validators import validate_email
from django.http import HttpRequest
from django.utils import timezone

from submissions.core import mail, text
from submissions.core.access import LINKS_IN_SESSION, live_links
from submissions.core.links import Page, link_to
from submissions.core.models import Coauthor, ReviewerLink, Version
from submissions.core.people import User
from submissions.core.refusals import Conflict, Forbidden, Invalid, NotFound
from submissions.core.services.assignment import remove_assignments
from submissions.core.services.changes import insider, locked, record

INVITATION_LASTS = timedelta(days=30)
MOST_COAUTHORS = 50
LONGEST_LINK_DAYS = 366


def hashed(secret: str) -> str:
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()


def tidy_email(email: str) -> str:
    email = text.line(email, "the address", longest=254).lower()
    try:
        validate_email(email)
    except ValidationError:
        raise Invalid("That is not an e-mail address.") from None
    return email


def _require_owner(user: User, version: Version) -> None:
    if not insider(user, version).is_owner:
        raise Forbidden("Only the owner can share a submission.")


def invite(user: User, version: Version, email: str) -> tuple[Coauthor, str]:
    """Mail an invitation, and return it with its link.

    The link admits whoever opens it, since the address of an account proves nothing unless it is verified.
    """
    with locked(version):
        _require_owner(user, version)
        email = tidy_email(email)
        coauthors = version.submission.coauthors
        if email == user.email.lower() or coauthors.filter(email=email, user__isnull=False).exists():
            raise Conflict(f"{email} can already edit this submission.")
        if coauthors.exclude(email=email).count() >= MOST_COAUTHORS:
            raise Conflict(f"At most {MOST_COAUTHORS} people can be invited to one submission.")
        secret = secrets.token_urlsafe(32)
        fresh = {"secret_hash": hashed(secret), "invited_at": timezone.now()}
        coauthor, _ = coauthors.update_or_create(email=email, defaults=fresh)
        link = link_to(Page.INVITATION, secret)
        body = (
            f"{user.display_name} invites you to edit this submission:\n\n{version.title}\n\n"
            f"To accept, open this link within {INVITATION_LASTS.days} days and sign in:\n\n{link}\n"
        )
        mail.write_to(email, f"Invitation to edit: {version.title}", body)
        record(version, user, "invite", f"invited {email} to edit")
        return coauthor, link


def open_invitation(secret: str) -> tuple[Coauthor, Version]:
    """The invitation with this secret and the version that it leads to, while it is unused and fresh."""
    fresh = Coauthor.objects.filter(user=None, invited_at__gt=timezone.now() - INVITATION_LASTS)
    coauthor = fresh.filter(secret_hash=hashed(secret)).first()
    if coauthor is None:
        raise NotFound("This invitation has been used, has expired or was taken back.")
    return coauthor, coauthor.submission.versions.get(is_current=True)


def accept_invitation(user: User, secret: str) -> Version:
    _, version = open_invitation(secret)
    with locked(version):
        coauthor, _ = open_invitation(secret)
        if version.submission.owner_id == user.pk or version.submission.coauthors.filter(user=user).exists():
            raise Conflict("You can already edit this submission. The invitation is for somebody else.")
        coauthor.user = user
        coauthor.save()
        record(version, user, "join", "joined as a co-author")
        remove_assignments(user)
    return version


def remove_coauthor(user: User, version: Version, coauthor_id: int) -> None:
    with locked(version):
        _require_owner(user, version)
        coauthor = version.submission.coauthors.filter(pk=coauthor_id).first()
        if coauthor is None:
            raise NotFound
        coauthor.delete()
        record(version, user, "uninvite", f"removed {coauthor.email} from the co-authors")


def create_reviewer_link(
    user: User, version: Version, *, label: str = "", days: int = 180
) -> tuple[ReviewerLink, str]:
    """Return the link and its address, which cannot be shown again."""
    with locked(version):
        _require_owner(user, version)
        if version.submission.withdrawn_at:
            raise Conflict("This record is withdrawn, so it cannot be shown to reviewers.")
        if not 0 < days <= LONGEST_LINK_DAYS:
            raise Invalid(f"A reviewer link can last from 1 to {LONGEST_LINK_DAYS} days.")
        secret = secrets.token_urlsafe(32)
        link = version.submission.reviewer_links.create(
            version_number=version.number,
            label=text.line(label, "the label", longest=200),
            secret_hash=hashed(secret),
            expires_at=timezone.now() + timedelta(days=days),
        )
        record(version, user, "link", f"made a reviewer link that lasts until {link.expires_at.date()}")
        return link, link_to(Page.REVIEWER_LINK, secret)


def revoke_reviewer_link(user: User, version: Version, link_id: int) -> None:
    with locked(version):
        if not user.is_admin:
            _require_owner(user, version)
        if not version.submission.reviewer_links.filter(pk=link_id).update(revoked_at=timezone.now()):
            raise NotFound
        record(version, user, "unlink", "revoked a reviewer link")


def open_reviewer_link(request: HttpRequest, secret: str) -> ReviewerLink:
    """Admit this browser to the pages that call `version_for` with `reviewers`, while the link lives."""
    link = live_links().filter(secret_hash=hashed(secret)).first()
    if link is None:
        raise NotFound("This reviewer link has expired or was revoked, or the record was withdrawn.")
    earlier = [pk for pk in request.session.get(LINKS_IN_SESSION, ()) if pk != link.pk]
    request.session[LINKS_IN_SESSION] = [*earlier, link.pk]
    return link
