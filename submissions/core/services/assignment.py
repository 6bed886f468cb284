"""Who reviews a submission."""

from contextlib import suppress

from submissions.core.access import standing
from submissions.core.models import State, Version
from submissions.core.people import User
from submissions.core.refusals import NotFound
from submissions.core.services.changes import locked, record

UNDER_WAY = (State.DRAFT, State.CHANGES_REQUESTED, State.SUBMITTED, State.ACCEPTED)


def may_be_assigned(user: User, version: Version) -> bool:
    return user.is_active and standing(user, version).decides


def remove_assignments(user: User) -> None:
    """Put back in the queue whatever is assigned to someone who may no longer decide on it."""
    for version in user.assignments.filter(state__in=UNDER_WAY).select_related("submission").order_by("pk"):
        if may_be_assigned(user, version):
            continue
        with suppress(NotFound), locked(version):
            if version.assignee_id == user.pk:
                version.assignee = None
                version.save()
                record(
                    version, None, "assign", f"unassigned {user.display_name}, who may no longer decide on it"
                )
