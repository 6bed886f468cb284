"""The one thing that a submission needs next."""

from collections.abc import Sequence
from typing import NamedTuple

from django.template.defaultfilters import date, pluralize
from django.urls import reverse

from submissions.core.kinds import Step
from submissions.core.mail import sends_mail
from submissions.core.models import State, Version


class NextStep(NamedTuple):
    text: str
    tone: str = "accent"
    action: str = ""
    url: str = ""


def next_step(version: Version, *, is_owner: bool, checking: bool, steps: Sequence[Step] = ()) -> NextStep:
    """`steps` are those of the kind's own that should be taken before the report is worth reading."""
    if version.is_editable:
        return _in_draft(version, is_owner, checking, steps)
    manage = _url("workspace:manage", version)
    day = date(version.hold_until, "j F Y")
    if version.state == State.SUBMITTED:
        text = f"It is waiting for {'an admin' if version.kind.needs_admin else 'a curator'}."
        if version.hold_has_passed:
            text += f" Its hold date, {day}, has passed, so it becomes public as soon as it is accepted."
            return NextStep(text, "warning", "Move the date" * is_owner, manage)
        return NextStep(text + " The authors get an e-mail with the decision." * sends_mail(), "info")
    if version.state == State.ACCEPTED:
        if version.hold_has_passed:
            text = f"Its hold date, {day}, has come, so it becomes public in a moment."
        elif version.hold_until:
            text = f"It stays private until {day}, unless it is released sooner."
        else:
            text = "It stays private until its owner releases it."
        doi = f", with the DOI {version.submission.doi}" * version.submission.has_own_doi
        return NextStep(
            f"Accepted as {version.accession}{doi}. {text}", "success", "Release" * is_owner, manage
        )
    if version.state == State.PUBLIC:
        page = reverse("catalog:record", args=[version.accession])
        doi = f", DOI {version.cited_doi}" * bool(version.cited_doi)
        return NextStep(
            f"Cite it as {version.versioned_accession}{doi}.", "success", "Open the public page", page
        )
    if version.state == State.REJECTED:
        return NextStep("It was rejected.", "error", "Read the decision", _url("workspace:overview", version))
    return NextStep("The record was withdrawn. Its public address shows only a notice.", "")


def _in_draft(version: Version, is_owner: bool, checking: bool, steps: Sequence[Step]) -> NextStep:
    untouched = version.decided_at is not None and version.updated_at <= version.decided_at
    if version.state == State.CHANGES_REQUESTED and untouched:
        text = "The review asks for changes. Make them, then submit again."
        return NextStep(text, "warning", "Read the request", _url("review:comments", version))
    step = next((step for step in steps if step.done is False and not step.is_optional), None)
    if step and step.before_files:
        return NextStep(f"Next: {step.label}.", action="Continue", url=step.url)
    if checking and version.revision > 1:
        return NextStep("Unpacking and checking the latest changes…", "info")
    if not version.file_count:
        return NextStep(
            "Next: upload the files.", action="Upload files", url=_url("workspace:files", version)
        )
    if step:
        return NextStep(f"Next: {step.label}.", action="Continue", url=step.url)
    if errors := version.error_count:
        text = f"The check found {errors:,} error{pluralize(errors)} to fix."
        return NextStep(text, "error", "Open the report", _url("workspace:report", version))
    if not is_owner:
        return NextStep("The check found no errors. The owner can submit it.", "success")
    return NextStep(
        "The check found no errors.", "success", "Go on to submit", _url("workspace:submit", version)
    )


def _url(name: str, version: Version) -> str:
    return reverse(name, args=[version.submission_id])
