"""Mail is owed like any other work, so it goes out only after a commit, and survives an outage."""

import logging
import smtplib
import uuid
from collections.abc import Iterable

from django.conf import settings
from django.core.mail import send_mail
from django.urls import reverse

from submissions.core.jobs.ledger import Task, owe
from submissions.core.models import Job, Version
from submissions.core.people import User

log = logging.getLogger(__name__)

SEND = Task("mail")


def absolute_url(path: str) -> str:
    return f"{settings.METABOPORT_URL.rstrip('/')}{path}"


def write_to(address: str, subject: str, body: str) -> None:
    subject = " ".join(f"[{settings.METABOPORT_SITE_NAME}] {subject}".split())[:200]
    owe(SEND, subject=uuid.uuid4().hex, payload={"to": address, "subject": subject, "body": body})


def notify(
    people: Iterable[User],
    version: Version,
    news: str,
    text: str,
    *,
    actor: User | None = None,
    page: str = "workspace:overview",
) -> None:
    """Tell people, but not the actor, about a submission. `page` names a URL that takes its id."""
    link = absolute_url(reverse(page, args=[version.submission_id]))
    name = f"{version.title} ({version.accession})" if version.accession else version.title
    for person in people:
        if person != actor:
            write_to(person.email, f"{news}: {version.title}", f"{name}\n\n{text.strip()}\n\n{link}\n")


def deliver(job: Job) -> None:
    try:
        send_mail(job.payload["subject"], job.payload["body"], None, [job.payload["to"]])
    except smtplib.SMTPRecipientsRefused as refusal:
        if any(code < 500 for code, _ in refusal.recipients.values()):
            raise
        log.warning("The mail server refuses an address for good: %s", refusal)
