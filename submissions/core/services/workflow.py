"""The states of a version, and the actions that lead from one to the next."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from django.utils import timezone

from submissions.core import signals, text
from submissions.core.access import Standing, authors, deciders, standing
from submissions.core.jobs.queue import DERIVE_REQUIRED, report_is_pending
from submissions.core.links import Page
from submissions.core.mail import notify
from submissions.core.models import State, Submission, Version
from submissions.core.people import User
from submissions.core.refusals import Conflict, Forbidden, NotFound
from submissions.core.services.accessions import give_accession
from submissions.core.services.assignment import may_be_assigned
from submissions.core.services.changes import insider, locked, record
from submissions.core.services.publication import Publication, prepare_publication, switch_to_public
from submissions.core.stale_edits import require_unchanged


@dataclass(frozen=True)
class Taking:
    """Who takes an action, on what, and with which words."""

    user: User
    version: Version
    comment: str
    options: Mapping[str, Any]
    publication: Publication | None = None

    def record(self, action: str, text: str) -> None:
        record(self.version, self.user, action, text, self.comment)

    def tell_authors(self, news: str, text: str) -> None:
        notify(authors(self.version), self.version, news, f"{text}\n\n{self.comment}", actor=self.user)


def blockers(version: Version) -> list[str]:
    """What stands between this version and review, or between review and acceptance."""
    if report_is_pending(version):
        return ["The check of the latest changes has not finished yet."]
    errors = version.error_count
    found = [f"The report has {errors:,} error{'s' if errors > 1 else ''} to fix."] if errors else []
    if version.jobs.filter(task=DERIVE_REQUIRED.name).exists():
        return [*found, "Part of the submission could not be built from its files. An admin can try again."]
    return [*found, *version.kind.blockers(version)]


def _require_no_blockers(version: Version) -> None:
    if found := blockers(version):
        raise Conflict(" ".join(found))


def _submit(taking: Taking) -> None:
    version = taking.version
    _require_no_blockers(version)
    version.state, version.submitted_at = State.SUBMITTED, timezone.now()
    version.save()
    taking.record("submit", "submitted it for review")
    signals.submitted.send(Version, version=version)
    waiting = deciders(version).filter(pk__in=[version.assignee_id]) or deciders(version)
    news = f"{taking.user.display_name} submitted this for review.\n\n{taking.comment}"
    notify(waiting, version, "Waiting for review", news, actor=taking.user, page=Page.REVIEW)


def _decide(taking: Taking, state: State) -> None:
    taking.version.state, taking.version.decided_at = state, timezone.now()
    taking.version.assignee = taking.version.assignee or taking.user
    taking.version.save()


def _request_changes(taking: Taking) -> None:
    _decide(taking, State.CHANGES_REQUESTED)
    taking.record("request-changes", "asked for changes")
    taking.tell_authors("Changes requested", "The review asks for changes. Make them, then submit again.")


def _reject(taking: Taking) -> None:
    _decide(taking, State.REJECTED)
    taking.record("reject", "rejected it")
    taking.tell_authors("Rejected", "This submission was rejected.")


def _accept(taking: Taking) -> None:
    version = taking.version
    _require_no_blockers(version)
    give_accession(version.submission)
    _decide(taking, State.ACCEPTED)
    taking.record("accept", f"accepted it as {version.versioned_accession}")
    version.kind.accepted(version, taking.user, taking.options)
    signals.accepted.send(Version, version=version)
    if version.kind.public_on_acceptance:
        return
    if version.hold_has_passed:
        fate = f"Its hold date, {version.hold_until}, has come, so it becomes public now."
    elif version.hold_until:
        fate = f"It is private until {version.hold_until}, or until its owner releases it."
    else:
        fate = "It is private until its owner releases it."
    if version.submission.has_own_doi:
        fate += f" Its DOI is {version.submission.doi}, which works once it is public."
    taking.tell_authors("Accepted", f"It is accepted as {version.accession}. {fate}")


def publish(version: Version, actor: User | None, comment: str = "") -> None:
    """Prepare and switch in one call, for a caller that already holds the version's lock."""
    switch_to_public(version, prepare_publication(version), actor, comment)


def _release(taking: Taking) -> None:
    if not (taking.publication and taking.publication.is_valid_for(taking.version)):
        raise Conflict("The submission has changed meanwhile. Look at it again first.")
    switch_to_public(taking.version, taking.publication, taking.user, taking.comment)


def _reopen(taking: Taking) -> None:
    taking.version.state = State.DRAFT
    taking.version.save()
    taking.record("reopen", "reopened it as a draft")
    assigned = deciders(taking.version).filter(pk__in=[taking.version.assignee_id])
    notify(
        assigned, taking.version, "Reopened", "Its owner has taken it back to change it.", actor=taking.user
    )


def withdraw_record(submission: Submission, when: datetime, reason: str) -> None:
    """End every version, also one that is under way, so that none can become public. The caller locks."""
    submission.withdrawn_at, submission.public_changed_at = when, timezone.now()
    submission.save(update_fields=["withdrawn_at", "public_changed_at"])
    for version in submission.versions.exclude(state=State.WITHDRAWN):
        was_public = version.state == State.PUBLIC
        version.state, version.is_newest_public, version.hold_until = State.WITHDRAWN, False, None
        version.withdrawn_at, version.withdrawal_reason = when, reason
        version.save()
        if was_public:
            signals.withdrawn.send(Version, version=version)


def _withdraw(taking: Taking) -> None:
    withdraw_record(taking.version.submission, timezone.now(), taking.comment)
    taking.version.refresh_from_db()
    taking.record("withdraw", f"withdrew {taking.version.accession}")
    taking.tell_authors("Withdrawn", "Its files are no longer public. A notice stays at its address.")


@dataclass(frozen=True)
class Action:
    take: Callable[[Taking], None]
    is_for: Callable[[Standing], bool]
    not_yours: str
    fits: Callable[[Version], bool]
    needs: str


def _state_in(*states: State) -> Callable[[Version], bool]:
    return lambda version: version.state in states


def _can_be_reopened(version: Version) -> bool:
    is_on_hold = version.state == State.ACCEPTED and not version.kind.public_on_acceptance
    return version.state == State.SUBMITTED or is_on_hold


def _decision(take: Callable[[Taking], None]) -> Action:
    not_yours = (
        "A curator decides on a submission, an admin on a library, and nobody on their own or their group's."
    )
    return Action(take, lambda who: who.decides, not_yours, _state_in(State.SUBMITTED), "in review")


ACTIONS = {
    "submit": Action(
        _submit,
        lambda who: who.is_owner,
        "Only the owner can submit.",
        lambda version: version.is_editable,
        "a draft",
    ),
    "request-changes": _decision(_request_changes),
    "reject": _decision(_reject),
    "accept": _decision(_accept),
    "release": Action(
        _release,
        lambda who: who.is_owner,
        "Only the owner can release a submission before its hold date.",
        _state_in(State.ACCEPTED),
        "accepted",
    ),
    "reopen": Action(
        _reopen,
        lambda who: who.is_owner,
        "Only the owner can reopen a submission.",
        _can_be_reopened,
        "in review or accepted",
    ),
    "withdraw": Action(
        _withdraw,
        lambda who: who.is_owner or who.is_admin,
        "Only the owner or an admin can withdraw a record.",
        lambda version: version.submission.versions.filter(state=State.PUBLIC).exists(),
        "public",
    ),
}


def available_actions(user: User | None, version: Version) -> list[str]:
    """The actions that are this user's and fit the state. `blockers` may still stop some."""
    who = standing(user, version)
    return [name for name, action in ACTIONS.items() if action.is_for(who) and action.fits(version)]


def act(
    user: User,
    version: Version,
    name: str,
    *,
    comment: str = "",
    options: Mapping[str, Any] | None = None,
    revision: int | None = None,
) -> None:
    """Take an action. With `revision`, refuse unless that is still the content which the user saw."""
    if name not in ACTIONS:
        raise NotFound(f"There is no such action. The actions are: {', '.join(ACTIONS)}.")
    action, publication = ACTIONS[name], None
    if name == "release":
        with locked(version):
            _require_possible(action, user, version, revision)
        publication = prepare_publication(version)
    with locked(version):
        _require_possible(action, user, version, revision)
        action.take(
            Taking(user, version, text.paragraphs(comment, "the comment"), options or {}, publication)
        )
    if name == "accept" and version.kind.public_on_acceptance:
        # Its public copy needs the accession and the ids that accepting gave. If this fails, a job retries.
        publication = prepare_publication(version)
        with locked(version):
            if publication.is_valid_for(version):
                switch_to_public(version, publication, user)


def _require_possible(action: Action, user: User, version: Version, revision: int | None) -> None:
    if not action.is_for(insider(user, version)):
        raise Forbidden(action.not_yours)
    if not action.fits(version):
        state = version.get_state_display().lower()
        raise Conflict(f"For this, the submission must be {action.needs}. Its state is: {state}.")
    require_unchanged(revision, version.revision, "The submission has", "Look at it again first.")


def assign(user: User, version: Version, assignee: User | None, *, seen: Collection[int | None] = ()) -> None:
    """`seen` holds the id of the assignee that the user saw, or None for nobody. Another is not replaced."""
    with locked(version):
        if not insider(user, version).is_staff:
            raise Forbidden("Only curators and admins assign submissions.")
        if assignee is not None and not may_be_assigned(assignee, version):
            raise Conflict(f"{assignee.display_name} may not decide on this submission.")
        before = version.assignee
        if before == assignee:
            return
        if before and seen and before.pk not in seen:
            raise Conflict(
                f"{before.display_name} has taken it meanwhile. You can reassign it on its review page."
            )
        version.assignee = assignee
        version.save()
        said = f"assigned it to {assignee.display_name}" if assignee else "left it unassigned"
        record(version, user, "assign", said)
        if assignee:
            news = f"{user.display_name} asks you to review this."
            notify([assignee], version, "Assigned to you", news, actor=user, page=Page.REVIEW)
        if before:
            news = f"{user.display_name} {said}."
            notify([before], version, "No longer assigned to you", news, actor=user, page=Page.REVIEW)
