"""Mail at each step, through a real SMTP server."""

import email
import email.policy

import pytest
from aiosmtpd.controller import Controller
from django.utils import timezone

from submissions.core.models import Job
from submissions.core.services import drafts, sharing, waivers, workflow
from submissions.review.comments import start_thread
from tests.support.in_process.client import Api
from tests.support.in_process.pages import visit
from tests.support.in_process.portal import example_files, make_draft, send, settle, submit, upload
from tests.support.servers.processes import free_port


class Inbox:
    def __init__(self):
        self.messages = []
        self.port = free_port()
        self.server = Controller(self, hostname="127.0.0.1", port=self.port)
        self.is_busy = False
        self.refusal = None

    async def handle_RCPT(self, server, session, envelope, address, options):
        if self.is_busy:
            return "451 Try again later"
        self.greeting = session.host_name
        if self.refusal:
            return self.refusal
        if address.startswith("gone"):
            return "550 No such user"
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):
        self.messages.append(email.message_from_bytes(envelope.content, policy=email.policy.default))
        return "250 OK"

    def news(self, version):
        """Who has been told what since the last call."""
        settle(version)
        messages, self.messages = self.messages, []
        return sorted(
            (one["To"].split("@")[0], one["Subject"].split("] ")[1].split(":")[0]) for one in messages
        )


@pytest.fixture
def inbox(settings):
    inbox = Inbox()
    settings.EMAIL_BACKEND = "portal.mail.SmtpBackend"
    settings.EMAIL_HOST, settings.EMAIL_PORT = "127.0.0.1", inbox.port
    inbox.server.start()
    yield inbox
    inbox.server.stop()


def test_each_step_tells_whoever_must_act_next(inbox, researcher, curator, admin):
    files = example_files("study")
    missing = {"raw/drought_1.mzML": files.pop("raw/drought_1.mzML")}
    error = {"rule": "sdrf.file-missing", "value": "raw/drought_1.mzML"}
    version = make_draft(researcher, files=files)

    sharing.invite(researcher, version, "guest@example.org")
    assert inbox.news(version) == [("guest", "Invitation to edit")]
    waivers.request_waiver(researcher, version, **error, reason="It is lost.")
    assert inbox.news(version) == [("admin", "Exception requested"), ("curator", "Exception requested")]
    waivers.decide_waiver(curator, version, **error, grant=False, reason="Look again.")
    assert inbox.news(version) == [("researcher", "Exception refused")]
    upload(version, missing)
    submit(version)
    assert inbox.news(version) == [("admin", "Waiting for review"), ("curator", "Waiting for review")]
    workflow.assign(admin, version, curator)
    assert inbox.news(version) == [("curator", "Assigned to you")]
    start_thread(admin, version, "Between us.", staff_only=True)
    assert [who for who, _ in inbox.news(version)] == ["curator"]
    start_thread(curator, version, "Which cultivar?")
    assert [who for who, _ in inbox.news(version)] == ["researcher"]
    workflow.act(curator, version, "request-changes", comment="Name the cultivar.")
    settle(version)
    assert "Name the cultivar." in inbox.messages[0].get_content()
    assert f"/submissions/{version.submission_id}/" in inbox.messages[0].get_content()
    assert inbox.news(version) == [("researcher", "Changes requested")]
    submit(version)
    assert inbox.news(version) == [("curator", "Waiting for review")]
    workflow.act(curator, version, "accept")
    assert inbox.news(version) == [("researcher", "Accepted")]
    workflow.act(researcher, version, "release")
    workflow.act(admin, version, "withdraw", comment="Asked for by the owner.")
    assert inbox.news(version) == [("researcher", "Withdrawn")]


def test_mail_waits_for_a_busy_server_and_gives_up_on_a_dead_address(inbox, researcher):
    version = drafts.create_submission(researcher, kind="study", title="Waiting")
    sharing.invite(researcher, version, "guest@example.org")
    sharing.invite(researcher, version, "gone@example.org")
    inbox.is_busy = True
    assert inbox.news(version) == []
    inbox.is_busy = False
    Job.objects.update(not_before=timezone.now())
    assert inbox.news(version) == [("guest", "Invitation to edit")]
    assert [(job.payload["to"], job.failed) for job in Job.objects.filter(task="mail")] == [
        ("gone@example.org", True)
    ]


@pytest.mark.parametrize(
    "refusal",
    [
        "550 5.7.1 relaying denied",
        "504 5.5.2 <web>: Helo command rejected: need fully-qualified hostname",
        "553 5.1.8 Sender address rejected",
        "554 No, thanks",
    ],
)
def test_a_refusal_that_is_not_about_the_address_is_listed_and_tried_again(inbox, researcher, admin, refusal):
    version = drafts.create_submission(researcher, kind="study", title="Waiting")
    sharing.invite(researcher, version, "guest@example.org")
    inbox.refusal = refusal
    assert inbox.news(version) == []
    (job,) = Api(admin)("GET", "/jobs")["items"]
    assert (job["recipient"], job["subject"]) == (
        "guest@example.org",
        "[Metaboport] Invitation to edit: Waiting",
    )
    assert refusal in job["error"]

    inbox.refusal = None
    Job.objects.update(not_before=timezone.now())
    assert inbox.news(version) == [("guest", "Invitation to edit")]
    assert Api(admin)("GET", "/jobs")["count"] == 0


def test_an_admin_sees_and_dismisses_a_mail_to_a_bad_address(inbox, researcher, admin):
    version = drafts.create_submission(researcher, kind="study", title="Waiting")
    _, link = sharing.invite(researcher, version, "guest@example.org")
    inbox.refusal = "550 5.1.1 Recipient address rejected"
    settle(version)
    job = Job.objects.get(task="mail", failed=True)
    Api(researcher)("DELETE", f"/jobs/{job.pk}", status=403)
    page = visit(admin, "/admin/jobs/")
    assert "guest@example.org[Metaboport] Invitation to edit: Waiting" in page.text and link not in page.text
    assert "will not be sent" in page.press("Dismiss").message
    assert not Job.objects.filter(task="mail").exists()

    send(version, "notes.bin", b"notes")
    Api(admin)("DELETE", f"/jobs/{Job.objects.get(task='unpack').pk}", status=409)


@pytest.mark.parametrize(("host", "greeting"), [("data.example.org",) * 2, ("127.0.0.1", "[127.0.0.1]")])
def test_the_site_greets_with_its_own_name(inbox, researcher, settings, host, greeting):
    settings.METABOPORT_HOST = host
    version = drafts.create_submission(researcher, kind="study")
    sharing.invite(researcher, version, "guest@example.org")
    settle(version)
    assert inbox.greeting == greeting
