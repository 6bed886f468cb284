"""Logs, metrics and the page of jobs."""

import json
import logging
import sys
from datetime import timedelta

import httpx
import pytest
from django.utils import timezone
from prometheus_client.parser import text_string_to_metric_families

from portal.operations.logs import JsonFormatter, TextFormatter
from submissions.core.models import Job
from tests.support.in_process.portal import make_draft, send, settle
from tests.support.servers.api import create, upload
from tests.support.servers.processes import wait_until


def value_of(text, name, **labels):
    samples = (sample for family in text_string_to_metric_families(text) for sample in family.samples)
    return sum(
        sample.value for sample in samples if sample.name == name and labels.items() <= sample.labels.items()
    )


@pytest.fixture
def draft(researcher):
    """Its one upload waits to be unpacked."""
    version = make_draft(researcher, files={}, title="<i>Title</i>")
    send(version, "notes.bin", b"some notes")
    return version


def test_metrics_need_their_token(client, settings, draft):
    assert client.get("/metrics", headers={"Authorization": "Bearer "}).status_code == 404
    settings.METABOPORT_METRICS_TOKEN = "secret"
    assert client.get("/metrics", headers={"Authorization": "Bearer wrong"}).status_code == 404

    text = client.get("/metrics", headers={"Authorization": "Bearer secret"}).text
    assert value_of(text, "metaboport_jobs", queue="unpack", state="waiting") == 1
    assert value_of(text, "metaboport_submissions", kind="study", state="draft") == 1
    assert value_of(text, "metaboport_service_up") == 3


def test_health_names_the_service_that_fails(client, db, settings):
    (settings.METABOPORT_DATA / "files").write_text("A file, where the folder should be.")
    answer = client.get("/healthz")
    assert (answer.status_code, answer.json()) == (
        503,
        {"database": "ok", "storage": "failing", "broker": "ok"},
    )


def test_a_name_cannot_forge_a_log_line():
    record = logging.makeLogRecord({"msg": "got %s", "args": ("a\nERROR \x1b[2J",), "submission": "1"})
    assert TextFormatter().format(record).endswith(r"got a\nERROR \x1b[2J submission=1")


def test_only_an_admin_sees_and_retries_a_failed_job(client, admin, curator, draft):
    Job.objects.filter(task="unpack").update(failed=True, strikes=3, error="<b>Crashed</b>")
    retry = f"/admin/jobs/{Job.objects.get(task='unpack').pk}/retry/"
    client.force_login(curator)
    assert (client.get("/admin/jobs/").status_code, client.post(retry).status_code) == (403, 403)

    client.force_login(admin)
    page = client.get("/admin/jobs/").text
    assert "&lt;b&gt;Crashed" in page and "&lt;i&gt;Title" in page
    client.post(retry)
    settle(draft)
    assert [file.path for file in draft.files.all()] == ["notes.bin"]
    assert "It may be done" in client.post(retry, follow=True).text


def test_the_page_warns_when_no_worker_takes_the_jobs(client, admin, draft):
    client.force_login(admin)
    assert "Check that the workers" not in client.get("/admin/jobs/").text
    Job.objects.update(not_before=timezone.now() - timedelta(minutes=5))
    assert "Check that the workers" in client.get("/admin/jobs/").text


@pytest.mark.slow
def test_a_real_site_logs_by_submission_and_adds_up_its_processes(new_site):
    site = new_site(
        METABOPORT_LOG_FORMAT="json", METABOPORT_LOG_LEVEL="info", METABOPORT_METRICS_TOKEN="secret"
    )
    account = site.add_user()
    submission = create(site.api(account))
    upload(site.api(account), submission, {"private-name.txt": b"some notes"})
    for _ in range(20):
        assert site.api(account).get(f"/submissions/{submission}/files/private-name.txt").status_code == 200

    def loggers():
        lines = [json.loads(line) for line in site.log().splitlines() if line.startswith("{")]
        return {line["logger"] for line in lines if line.get("submission") == submission}

    wait_until(lambda: {"portal.operations.middleware", "submissions.core.jobs.runner"} <= loggers())
    assert "private-name" not in site.log() and account.token not in site.log()
    text = httpx.get(f"{site.url}/metrics", headers={"Authorization": "Bearer secret"}).text
    route = "/api/v1/submissions/<submission_id>/files/<path>"
    assert value_of(text, "metaboport_requests_total", route=route, status="200") == 20


@pytest.mark.parametrize("formatter", [TextFormatter, JsonFormatter])
@pytest.mark.parametrize(
    "address",
    [
        "/shared/Se-cr_et/",
        "/invitations/Se-cr_et/",
        "/accounts/password/reset/key/1-Se-cr_et/",
        "/accounts/confirm-email/MQ:1a:Se-cr_et/",
        "/accounts/login/?next=%2Finvitations%2FSe-cr_et%2F",
    ],
)
def test_no_log_line_holds_the_secret_of_a_link(formatter, address):
    try:
        raise ValueError(address)
    except ValueError:
        record = logging.makeLogRecord(
            {"msg": "Internal Server Error: %s", "args": (address,), "exc_info": sys.exc_info()}
        )
    line = formatter().format(record)
    assert "Se-cr_et" not in line and line.count("<secret>") >= 2


@pytest.mark.slow
def test_a_site_that_fails_on_a_reviewer_link_does_not_log_it(new_site):
    site = new_site()
    site.evaluate(
        "from django.db import connection; connection.cursor().execute('DROP TABLE core_reviewerlink')"
    )
    assert httpx.get(f"{site.url}/shared/Se-cr_et/").status_code == 500
    wait_until(lambda: "/shared/<secret>/" in site.log())
    assert "Se-cr_et" not in site.log()
