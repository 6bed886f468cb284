"""Who sees what, and who may do what. Every read of a submission starts here."""

from collections.abc import Collection
from dataclasses import dataclass
from uuid import UUID

from django.db.models import Exists, OuterRef, Q, QuerySet
from django.http import HttpRequest
from django.utils import timezone

from submissions.core.models import Coauthor, Group, Membership, ReviewerLink, State, Version
from submissions.core.people import User, signed_in, staff
from submissions.core.refusals import NotFound, Withdrawn

LINKS_IN_SESSION = "reviewer_links"


def _versions() -> QuerySet[Version]:
    return Version.objects.select_related("submission")


def _authored_by(user: User) -> Q:
    shared = Coauthor.objects.filter(user=user).values("submission")
    return Q(submission__owner=user) | Q(submission__in=shared)


def live_links() -> QuerySet[ReviewerLink]:
    return ReviewerLink.objects.filter(
        revoked_at=None, expires_at__gt=timezone.now(), submission__withdrawn_at=None
    )


def visible_versions(user: User | None, links: Collection[int] = ()) -> QuerySet[Version]:
    """The versions whose private side this person can see. Publication adds none."""
    if user is not None and user.is_curator:
        return _versions()
    allowed = Q(pk__in=[])
    if user is not None:
        allowed = _authored_by(user) | Q(
            submission__group__in=Membership.objects.filter(user=user).values("group")
        )
    if links:
        opened = live_links().filter(pk__in=links)
        allowed |= Q(
            Exists(opened.filter(submission=OuterRef("submission"), version_number=OuterRef("number")))
        )
    return _versions().filter(allowed)


def own_versions(user: User) -> QuerySet[Version]:
    """The current version of each record that the user owns or co-authors."""
    return visible_versions(user).filter(_authored_by(user), is_current=True)


def public_versions() -> QuerySet[Version]:
    return _versions().filter(state=State.PUBLIC)


def version_for(request: HttpRequest, submission_id: UUID, *, reviewers: bool = False) -> Version:
    """A record's current version. With `reviewers`, or else the version of the reviewer link last opened."""
    user = signed_in(request) if request.user.is_authenticated else None
    version = visible_versions(user).filter(submission=submission_id, is_current=True).first()
    if version is None and reviewers:
        opened = request.session.get(LINKS_IN_SESSION, [])
        links = live_links().filter(submission=submission_id, pk__in=opened).values_list("pk", flat=True)
        last = sorted(links, key=opened.index)[-1:]
        version = visible_versions(None, last).filter(submission=submission_id).first()
    if version is None:
        raise NotFound
    return version


def published_version(accession: str, *, or_withdrawn: bool = False) -> Version:
    """The version that `ACCESSION.N` names, or the newest published one of `ACCESSION`."""
    name, dot, number = accession.partition(".")
    if not name.isprintable() or (dot and not (number.isascii() and number.isdigit() and len(number) < 10)):
        raise NotFound
    # A version that was withdrawn before it was ever public has no notice, since its title is private.
    found = _versions().filter(
        state__in=[State.PUBLIC, State.WITHDRAWN], published_at__isnull=False, submission__accession=name
    )
    version = (found.filter(number=int(number)) if dot else found).order_by("-number").first()
    if version is None:
        raise NotFound
    if version.state == State.WITHDRAWN and not or_withdrawn:
        raise Withdrawn(version)
    return version


def deciders(version: Version) -> QuerySet[User]:
    return staff(admins_only=version.kind.needs_admin)


@dataclass(frozen=True)
class Standing:
    """What one person is to one version. The state is not considered, except by `can_edit`."""

    is_owner: bool = False
    """The owner, or a manager of its group, who can do all the same."""
    is_author: bool = False
    is_staff: bool = False
    is_admin: bool = False
    decides: bool = False
    can_edit: bool = False
    is_member: bool = False
    """Of its group. That alone only lets them read."""
    is_manager: bool = False

    @property
    def is_insider(self) -> bool:
        """Whether the user is an author, of its group or staff, and did not just come by a reviewer link."""
        return self.is_involved or self.is_staff

    @property
    def is_involved(self) -> bool:
        """Whether it is their own work, or their group's."""
        return self.is_author or self.is_member

    @property
    def can_comment(self) -> bool:
        return self.is_author or self.is_staff


def standing(user: User | None, version: Version) -> Standing:
    if user is None or not user.is_authenticated:
        return Standing()
    group = version.submission.group_id
    membership = Membership.objects.filter(group=group, user=user).first() if group else None
    is_manager = bool(membership and membership.is_manager)
    is_owner = is_manager or version.submission.owner_id == user.pk
    is_author = is_owner or version.submission.coauthors.filter(user=user).exists()
    decides = user.is_admin if version.kind.needs_admin else user.is_curator
    if decides and (is_author or membership):
        # A lab's only curator would otherwise never get their own work out.
        decides = not deciders(version).exclude(pk__in=involved(version)).exists()
    return Standing(
        is_owner=is_owner,
        is_author=is_author,
        is_member=membership is not None,
        is_manager=is_manager,
        is_staff=user.is_curator,
        is_admin=user.is_admin,
        decides=decides,
        can_edit=is_author and version.is_editable,
    )


def authors(version: Version) -> QuerySet[User]:
    """Who is told of it: the owner and the co-authors, and the group's managers if the owner is gone."""
    accepted = Coauthor.objects.filter(submission=version.submission_id, user__isnull=False).values("user")
    people = Q(pk=version.submission.owner_id) | Q(pk__in=accepted)
    if version.submission.group_id and not version.submission.owner.is_active:
        people |= Q(pk__in=managers(version.submission.group_id))
    return User.objects.filter(people, is_active=True)


def involved(version: Version) -> QuerySet[User]:
    """The authors, and everyone in its group."""
    group = version.submission.group_id
    members = (
        Q(pk__in=Membership.objects.filter(group=group, user__isnull=False).values("user")) if group else Q()
    )
    return User.objects.filter(Q(pk__in=authors(version)) | members, is_active=True)


def managers(group_id: int) -> QuerySet[User]:
    return User.objects.filter(
        is_active=True, memberships__group=group_id, memberships__is_manager=True
    ).order_by("memberships__pk")


def own_groups(user: User) -> QuerySet[Group]:
    return Group.objects.filter(memberships__user=user)


def visible_groups(user: User) -> QuerySet[Group]:
    """Those whose members, methods and usage this person can see."""
    return Group.objects.all() if user.is_admin else own_groups(user)


def group_for(user: User, group_id: int) -> Group:
    group = visible_groups(user).filter(pk=group_id).first()
    if group is None:
        raise NotFound("You are in no such group.")
    return group


def manages(user: User, group: Group) -> bool:
    """An admin does too, since a group may lose its last manager."""
    return user.is_admin or group.memberships.filter(user=user, is_manager=True).exists()


def group_versions(user: User, group: Group) -> QuerySet[Version]:
    return visible_versions(user).filter(submission__group=group, is_current=True)


def public_group(user: User | None, group_id: int) -> Group:
    """A group is private until one of its records is public."""
    if public_versions().filter(submission__group=group_id).exists():
        return Group.objects.get(pk=group_id)
    if user is None:
        raise NotFound
    return group_for(user, group_id)
