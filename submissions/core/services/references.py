"""Changes to what a record refers to. They need no new version and no review, and each is in the history."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from django.conf import settings

from submissions.core.models import DoiState, Version
from submissions.core.people import User
from submissions.core.references import LISTS, Reference, read_doi
from submissions.core.refusals import Conflict, Forbidden, Invalid
from submissions.core.services.changes import insider, locked, record
from submissions.core.services.ownership import announce_change
from submissions.core.stale_edits import fingerprint

MOST_IN_A_LIST = 100


def registers_dois() -> bool:
    return all(
        (
            settings.METABOPORT_DATACITE_USER,
            settings.METABOPORT_DATACITE_PASSWORD,
            settings.METABOPORT_DATACITE_PREFIX,
        )
    )


def _require_author(user: User, version: Version) -> None:
    if not (insider(user, version).is_author or user.is_admin):
        raise Forbidden("Only its authors or an admin can change this.")
    if version.submission.withdrawn_at:
        raise Conflict("This record is withdrawn, so it cannot be changed.")


def _change(
    user: User, version: Version, name: str, change: Callable[[list[Reference]], list[Reference]]
) -> None:
    with locked(version):
        _require_author(user, version)
        kind, submission = LISTS[name], version.submission
        before = submission.references.get(name, [])
        after = list({fingerprint(one): one for one in change(before)}.values())
        if len(after) > MOST_IN_A_LIST:
            raise Invalid(f"Give at most {MOST_IN_A_LIST} of these.")
        if after == before:
            return
        submission.references |= {name: after}
        submission.save(update_fields=["references"])
        for verb, these, others in (("removed", before, after), ("added", after, before)):
            for one in (one for one in these if one not in others):
                record(version, user, "reference", f"{verb} the {kind.noun} {kind.show(one).text}")
        announce_change(version)


def set_references(user: User, version: Version, name: str, given: Sequence[Mapping[str, Any]]) -> None:
    _change(user, version, name, lambda _: list(map(LISTS[name].read, given[: MOST_IN_A_LIST + 1])))


def add_reference(user: User, version: Version, name: str, given: Mapping[str, Any]) -> None:
    _change(user, version, name, lambda before: [*before, LISTS[name].read(given)])


def remove_reference(user: User, version: Version, name: str, seen: str) -> None:
    """`seen` is its fingerprint, since its place in the list may have changed."""
    _change(user, version, name, lambda before: [one for one in before if str(fingerprint(one)) != seen])


def takes_external_doi(version: Version) -> bool:
    submission = version.submission
    return not submission.has_own_doi and (bool(submission.doi) or not registers_dois())


def set_external_doi(user: User, version: Version, given: str) -> None:
    """Empty text removes it."""
    with locked(version):
        _require_author(user, version)
        submission, doi = version.submission, given.strip() and read_doi(given)
        if doi == submission.doi:
            return
        if not takes_external_doi(version):
            raise Conflict("This site gives each accepted record its DOI. Add another as a related record.")
        submission.doi, submission.doi_state = doi, DoiState.EXTERNAL if doi else ""
        submission.save(update_fields=["doi", "doi_state"])
        record(version, user, "doi", f"set the DOI to {doi}" if doi else "removed the DOI")
        announce_change(version)
