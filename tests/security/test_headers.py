"""What users name and write never becomes a header, and what they upload never becomes a page."""

from email.message import Message
from urllib.parse import quote, urlsplit

import pytest
from django.test import Client

from submissions.core.jobs.runner import run_all
from submissions.core.refusals import Refusal
from submissions.core.services import sharing, workflow
from tests.support.in_process.portal import example_files, make_draft, publish, send, submit

pytestmark = pytest.mark.django_db

SCRIPT = "<script>document.title = 'ran'</script>"
PAGES = {
    "page.html": f"<!doctype html>{SCRIPT}",
    "drawing.svg": f'<svg xmlns="http://www.w3.org/2000/svg">{SCRIPT}</svg>',
    "page.xml": f'<html xmlns="http://www.w3.org/1999/xhtml">{SCRIPT}</html>',
    'a"; filename="b.html': SCRIPT,
    "a%0d%0aSet-Cookie: a=b\u2028é.html": SCRIPT,
}
BREAKS = ["\r\n", "\n", "\r", "\x0b", "\x85", "\u2028"]


def test_an_uploaded_page_is_a_download_under_its_own_name_by_every_route(researcher, admin, client):
    files = {name: text.encode() for name, text in PAGES.items()}
    version = make_draft(researcher, "library", example_files("library") | files)
    reviewer, draft = Client(), f"/submissions/{version.submission_id}"
    reviewer.get(urlsplit(sharing.create_reviewer_link(researcher, version)[1]).path)
    client.force_login(researcher)

    def assert_downloads(client, folder):
        for name, data in files.items():
            for headers in ({}, {"Range": "bytes=0-"}):
                answer = client.get(f"{folder}/{quote(name)}", headers={"Accept": "text/html", **headers})
                parsed = Message()
                parsed["Content-Disposition"] = answer["Content-Disposition"]
                assert (parsed.get_content_disposition(), parsed.get_filename()) == ("attachment", name)
                assert (answer["Content-Type"], answer.getvalue()) == ("application/octet-stream", data)
                assert answer["X-Content-Type-Options"] == "nosniff"
                assert "default-src 'self'" in answer["Content-Security-Policy"]

    assert_downloads(client, f"/api/v1{draft}/files")
    assert_downloads(client, f"{draft}/download")
    assert_downloads(reviewer, f"{draft}/download")
    accession = publish(version, admin).accession
    assert_downloads(Client(), f"/records/{accession}/files")
    assert_downloads(Client(), f"/api/v1/public/{accession}/files")


@pytest.mark.parametrize("name", ["a\r\nSet-Cookie: a=b", "a\0b", "../a", "/etc/a", "C:\\a", "a/../../b"])
def test_a_name_that_is_no_plain_path_is_refused(researcher, name):
    with pytest.raises(Refusal, match="file name"):
        send(make_draft(researcher, files={}), name, b"1")


def test_line_breaks_add_no_header_and_no_recipient_to_mail(make_user, curator, mailoutbox):
    text = "".join(f"a{mark}Bcc: other@example.org{mark}" for mark in BREAKS)
    owner = make_user(name=text)
    version = submit(make_draft(owner, title=text))
    sharing.invite(owner, version, "coauthor@example.org")
    workflow.act(curator, version, "request-changes", comment=text)
    with pytest.raises(Refusal):
        sharing.invite(owner, version, "a@example.org\r\nBcc: other@example.org")
    run_all()
    recipients = sorted(address for message in mailoutbox for address in message.recipients())
    assert recipients == sorted([owner.email, curator.email, "coauthor@example.org"])
    for message in mailoutbox:
        head = message.message().as_bytes().partition(b"\n\n")[0]
        assert not [line for line in head.splitlines() if line.lower().startswith(b"bcc")]
