"""Mail is queued like any other work, so it goes out only after a commit, and survives an outage."""

import re
import smtplib
import uuid
from collections.abc import Iterable

from django.conf import settings
from django.core.mail import send_mail

from submissions.core.jobs.queue import Task, enqueue
from submissions.core.jobs.runner import Refused, Undeliverable
from submissions.core.links import Page, link_to
from submissions.core.models import Job, Version
from submissions.core.people import User
from submissions.core.refusals import Conflict, NotFound

SEND = Task("mail")

_ENHANCED_STATUS = re.compile(r"\d{3} #?(5\.\d+\.\d+)")
# Of RFC 3463 and RFC 7505: no such mailbox or system, bad syntax, moved, takes no mail, disabled.
_BAD_ADDRESS_STATUSES = ("5.1.1", "5.1.2", "5.1.3", "5.1.6", "5.1.10", "5.2.1")
_BAD_ADDRESS_WORDS = re.compile(
    r"(no such|unknown|invalid) (user|mailbox|recipient)|(user|mailbox|recipient) (unknown|not found)", re.I
)


def sends_mail() -> bool:
    """Whether the site has a mail server. Without one it writes its messages into a folder."""
    return not settings.EMAIL_BACKEND.endswith("FolderBackend")


def write_to(address: str, subject: str, body: str, about: str = "") -> None:
    subject = " ".join(f"[{settings.METABOPORT_SITE_NAME}] {subject}".split())[:200]
    enqueue(
        SEND,
        subject=uuid.uuid4().hex,
        payload={"to": address, "subject": subject, "body": body, "about": about},
    )


def notify(
    people: Iterable[User],
    version: Version,
    news: str,
    text: str,
    *,
    actor: User | None = None,
    page: Page = Page.OVERVIEW,
    about: str = "",
) -> None:
    """Tell people, but not the actor, about a submission."""
    link = link_to(page, version.submission_id)
    name = f"{version.title} ({version.accession})" if version.accession else version.title
    for person in people:
        if person != actor:
            write_to(person.email, f"{news}: {version.title}", f"{name}\n\n{text.strip()}\n\n{link}\n", about)


def recall_mail(about: str) -> None:
    """Remove the mails with this `about` that have not gone out yet."""
    Job.objects.filter(task=SEND.name, payload__about=about).delete()


def dismiss_mail(job_id: int) -> None:
    """Give up on a mail. Any other job has to be done."""
    job = Job.objects.filter(pk=job_id).first()
    if job is None:
        raise NotFound("There is no such job. It may be done.")
    if job.task != SEND.name or job.is_running:
        raise Conflict("Only a mail that is not being sent can be dismissed.")
    job.delete()


def deliver(job: Job) -> None:
    try:
        send_mail(job.payload["subject"], job.payload["body"], None, [job.payload["to"]])
    except smtplib.SMTPRecipientsRefused as refusal:
        ((code, words),) = refusal.recipients.values()
        if code < 500:
            raise
        answer = f"{code} {words.decode(errors='replace')}"
        if _is_bad_address(answer):
            raise Undeliverable(f"The mail server knows no such address: {answer}") from refusal
        raise Refused(f"The mail server answered: {answer}") from refusal
    except smtplib.SMTPResponseException as refusal:
        if refusal.smtp_code < 500:
            raise
        raise Refused(f"The mail server answered: {refusal}") from refusal


def _is_bad_address(answer: str) -> bool:
    """Servers also wait until the recipient is named to refuse the sender, the greeting or relaying."""
    if status := _ENHANCED_STATUS.match(answer):
        return status[1] in _BAD_ADDRESS_STATUSES
    return _BAD_ADDRESS_WORDS.search(answer) is not None
