"""Hold dates: an accepted version goes public on its day."""

from datetime import date, timedelta

from django.db.models import F, Q
from django.utils import timezone

from submissions.core.access import authors
from submissions.core.jobs.queue import Task, enqueue, report_is_pending
from submissions.core.kinds import all_kinds
from submissions.core.mail import notify
from submissions.core.models import Job, State, Version
from submissions.core.people import User
from submissions.core.refusals import Conflict, Forbidden, Invalid
from submissions.core.services.changes import insider, locked, record
from submissions.core.services.publication import prepare_publication, switch_to_public

RELEASE = Task("release")
LONGEST_HOLD_YEARS = 3
REMINDER_BEFORE = timedelta(days=14)
# The request that accepts a library also publishes it. After this long, a job does.
TIME_TO_PUBLISH = timedelta(minutes=2)


def latest_hold_date() -> date:
    today = timezone.localdate()
    day = 28 if (today.month, today.day) == (2, 29) else today.day
    return today.replace(year=today.year + LONGEST_HOLD_YEARS, day=day)


def is_possible_hold_date(day: date) -> bool:
    return timezone.localdate() < day <= latest_hold_date()


def set_hold_date(user: User, version: Version, day: date | None) -> None:
    """Set the release date. Without one, an accepted version stays private until its owner releases it."""
    with locked(version):
        is_owner = insider(user, version).is_owner
        if not (is_owner or (user.is_admin and day is None)):
            raise Forbidden("Only the owner can set the hold date. An admin can only remove it.")
        if day == version.hold_until:
            _note_during_check(version)
            return
        if version.kind.public_on_acceptance:
            raise Conflict("This kind of submission becomes public when it is approved, so it has no hold.")
        if version.state in (State.PUBLIC, State.WITHDRAWN, State.REJECTED):
            raise Conflict(f"This submission is {version.get_state_display().lower()}, so it has no hold.")
        if day is not None and not is_possible_hold_date(day):
            raise Invalid(f"Choose a hold date between tomorrow and {latest_hold_date()}.")
        version.hold_until = day
        version.save()
        _note_during_check(version)
        record(version, user, "hold", f"set the hold date to {day}" if day else "removed the hold date")
        if not is_owner:
            news = f"{user.display_name} has removed its hold date, so it stays private until it is released."
            notify(authors(version), version, "Hold date removed", news, actor=user)


def _note_during_check(version: Version) -> None:
    if report_is_pending(version):
        version.hold_set_during_check = True
        version.save(update_fields=["hold_set_during_check"])


def follow_release_date(version: Version, day: date | None) -> None:
    """A sheet's release date has changed to `day`. The hold never ends earlier than the author last said."""
    before = version.hold_until
    if day is not None and day <= timezone.localdate():
        # Sheets are often reused with an old date, which is no wish to publish at once.
        return
    wanted = day if day and is_possible_hold_date(day) else None
    if version.hold_set_during_check and wanted:
        # Which of the two was said last is not known, so the later holds. No date is the latest of all.
        wanted = before and max(before, wanted)
    if wanted == before:
        return
    version.hold_until = wanted
    if wanted:
        record(version, None, "hold", f"set the hold date to {wanted}, the sheet's release date")
    else:
        why = f"is more than {LONGEST_HOLD_YEARS} years ahead" if day else "is empty or no date"
        record(version, None, "hold", f"removed the hold date {before}, since the sheet's release date {why}")


def attend_to_hold_dates() -> None:
    """Queue the releases that are due, also those missed while the site was down, and send reminders."""
    today = timezone.localdate()
    held = Version.objects.filter(state=State.ACCEPTED).select_related("submission")
    interrupted = Q(
        submission__kind__in=[kind.name for kind in all_kinds() if kind.public_on_acceptance],
        decided_at__lt=timezone.now() - TIME_TO_PUBLISH,
    )
    for version in held.filter(Q(hold_until__lte=today) | interrupted).exclude(jobs__task=RELEASE.name):
        enqueue(RELEASE, version)
    soon = held.filter(hold_until__gt=today, hold_until__lte=today + REMINDER_BEFORE)
    for version in soon.exclude(reminded_of=F("hold_until")):
        with locked(version):
            if version.hold_until and version.reminded_of != version.hold_until:
                version.reminded_of = version.hold_until
                version.save()
                news = f"It becomes public on {version.hold_until}. Its owner can move that date until then."
                notify(authors(version), version, "Soon public", news)


def release_on_hold_date(job: Job) -> None:
    version = job.version
    assert version is not None
    if not _is_due(version):
        return
    publication = prepare_publication(version)
    with locked(version):
        if _is_due(version) and publication.is_valid_for(version):
            reason = "" if version.kind.public_on_acceptance else "Its hold date has come."
            switch_to_public(version, publication, None, reason)


def _is_due(version: Version) -> bool:
    return version.state == State.ACCEPTED and (version.hold_has_passed or version.kind.public_on_acceptance)
