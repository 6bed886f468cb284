"""Exceptions: a researcher asks that an error be let through, and a curator decides."""

from django.utils import timezone

from submissions.core import text
from submissions.core.access import authors, deciders
from submissions.core.links import Page
from submissions.core.mail import notify
from submissions.core.models import State, Version, Waiver
from submissions.core.people import User
from submissions.core.refusals import Conflict, Forbidden, Invalid
from submissions.core.services.changes import editing, insider, locked, record, revise
from submissions.core.services.reports import latest_report
from validators.rules import Severity


def request_waiver(user: User, version: Version, *, rule: str, value: str, reason: str) -> Waiver:
    with editing(user, version):
        _require_error(version, rule, value)
        reason = text.paragraphs(reason, "the reason why this is right as it is", required=True)
        asked = {"status": Waiver.Status.REQUESTED, "requested_by": user, "request_reason": reason}
        waiver, _ = version.waivers.update_or_create(
            rule=rule, value=value, defaults=asked | {"is_needed": True}
        )
        record(version, user, "request-waiver", f"asked for an exception to {waiver}", reason)
        news = f"{user.display_name} asks for an exception to {waiver}.\n\n{reason}"
        waiting = deciders(version).filter(pk__in=[version.assignee_id]) or deciders(version)
        notify(waiting, version, "Exception requested", news, actor=user, page=Page.REVIEW)
        return waiver


def decide_waiver(user: User, version: Version, *, rule: str, value: str, grant: bool, reason: str) -> Waiver:
    """Grant or refuse an exception, asked for or not. Refusing one that was granted takes it back."""
    with locked(version):
        if not insider(user, version).decides:
            raise Forbidden(
                "Only someone who may decide on this submission can grant or refuse an exception."
            )
        if not (version.is_editable or version.state == State.SUBMITTED):
            raise Conflict("The review of this submission is over.")
        if text.storable([rule, value]) != [rule, value] or not version.waivers.filter(
            rule=rule, value=value
        ):
            _require_error(version, rule, value)
        decision = {
            "status": Waiver.Status.GRANTED if grant else Waiver.Status.REFUSED,
            "decided_by": user,
            "decided_at": timezone.now(),
            "decision_reason": text.paragraphs(reason, "the reason for your decision", required=True),
        }
        waiver, _ = version.waivers.update_or_create(rule=rule, value=value, defaults=decision)
        said = f"{waiver.status} an exception to {waiver}"
        record(version, user, "waive" if grant else "refuse-waiver", said, waiver.decision_reason)
        revise(version)
        news = f"{user.display_name} {said}.\n\n{waiver.decision_reason}"
        notify(authors(version), version, f"Exception {waiver.status}", news, actor=user)
        return waiver


def _require_error(version: Version, rule: str, value: str) -> None:
    report = latest_report(version)
    errors = [finding for finding in report.findings if finding.severity is Severity.ERROR] if report else []
    if not any((finding.rule, finding.value or "") == (rule, value) for finding in errors):
        raise Invalid("The report has no error with this rule and this value.")
