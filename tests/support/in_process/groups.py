from submissions.core.services import groups, ownership
from tests.support.in_process.portal import make_draft


def join(manager, group, user, is_manager=False):
    """Returns the membership's id."""
    membership, link = groups.invite_member(manager, group, user.email, is_manager=is_manager)
    groups.join(user, link.split("/")[-2])
    return membership.pk


def lab_of(manager, *members, name="Example Lab"):
    group = groups.create_group(manager, name)
    for member in members:
        join(manager, group, member)
    return group


def draft_in(group, owner, kind="study", **options):
    version = make_draft(owner, kind, **options)
    ownership.set_group(owner, version, group.pk)
    return version
