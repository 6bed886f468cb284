"""What all services share: the lock, the history and the revision."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta

from django.db import transaction
from django.utils import timezone

from submissions.core.access import Standing, standing
from submissions.core.jobs.queue import CHECK, enqueue
from submissions.core.models import Event, Submission, Version
from submissions.core.people import User
from submissions.core.refusals import Conflict, Forbidden, NotFound

RUN_OF_EDITS = timedelta(minutes=10)


@contextmanager
def locked(version: Version) -> Iterator[None]:
    """A transaction in which nobody else changes the record. `version` is read afresh."""
    with transaction.atomic():
        submission = (
            Submission.objects.select_for_update(no_key=True).filter(pk=version.submission_id).first()
        )
        try:
            version.refresh_from_db()
        except Version.DoesNotExist:
            raise NotFound from None
        if submission is None:
            raise NotFound
        version.submission = submission
        yield


def insider(user: User, version: Version) -> Standing:
    found = standing(user, version)
    if not found.is_insider:
        raise NotFound
    return found


def require_editable(user: User, version: Version) -> None:
    if not insider(user, version).is_author:
        raise Forbidden("Only the owner, the co-authors and the group's managers can change a submission.")
    if not version.is_editable:
        state = version.get_state_display().lower()
        raise Conflict(f"This submission is {state}, so it cannot be changed. Only a draft can.")


@contextmanager
def editing(user: User, version: Version) -> Iterator[None]:
    """`locked`, for a user who may change the content now."""
    with locked(version):
        require_editable(user, version)
        yield


def note_public_change(submission: Submission) -> None:
    submission.public_changed_at = timezone.now()
    submission.save(update_fields=["public_changed_at"])


def record(version: Version, actor: User | None, action: str, text: str, comment: str = "") -> None:
    """Write history. `text` completes a sentence that starts with the actor's name."""
    Event.objects.create(
        submission_id=version.submission_id,
        version_number=version.number,
        actor=actor,
        action=action,
        text=text,
        comment=comment,
    )


def record_edit(
    version: Version, actor: User, action: str, text: str, many: str | None = None, *, count: int = 1
) -> None:
    """Write an edit into the history, where a run of like edits shares one line.

    Without `many` only edits of the same text are alike. It is the text for several, with {} for the count.
    """
    now = timezone.now()
    last = Event.objects.filter(submission=version.submission_id).first()
    alike = last and (last.actor_id, last.action, last.version_number) == (actor.pk, action, version.number)
    if last and alike and now - last.at < RUN_OF_EDITS and (many or last.text == text):
        last.count += count
        last.text = many.format(f"{last.count:,}") if many else text
        last.at = now
        last.save()
    else:
        Event.objects.create(
            submission_id=version.submission_id,
            version_number=version.number,
            actor=actor,
            action=action,
            text=many.format(f"{count:,}") if many and count > 1 else text,
            count=count,
        )


def revise(version: Version, *, check: bool = True) -> None:
    """Raise the revision and save. An edit that no rule can see keeps its report: `check=False`."""
    keeps_report = version.is_checked and not check
    version.revision += 1
    version.updated_at = timezone.now()
    if keeps_report:
        version.checked_revision = version.revision
    else:
        enqueue(CHECK, version)
    version.save()
