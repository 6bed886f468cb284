"""Processes that are killed, and messages that come twice."""

import os
import signal
import socket
from contextlib import contextmanager
from urllib.parse import urlsplit

import httpx
import pytest

from submissions.core.jobs.runner import STRIKES
from tests.faults.stage import CHUNK, Deposit, Gate, errors_of, site_with_gates
from tests.support.servers import api as calls
from tests.support.servers.processes import family_of, kill_all, running_processes, wait_until

pytestmark = pytest.mark.slow

SEND_AGAIN = """
import portal.celery
from submissions.core.jobs.queue import send
from submissions.core.models import Job
send([Job(pk=job["id"], queue=job["queue"]) for job in jobs] * 5)
"""


@contextmanager
def worker_killed(site, stage, pid):
    """Kill the whole worker that the process belongs to. On the full stack, the other must take over."""
    if site.stack == "embedded":
        site.kill(stage)
        yield
        return
    part = next(part for part in ("worker1", "worker2") if pid in family_of(site.servers[part].process.pid))
    site.kill(part)
    try:
        yield
    finally:
        site.start(part)


@pytest.mark.parametrize("stage", ["unpack", "check"])
def test_a_worker_is_killed_in_the_middle(victim, stage):
    deposit = Deposit(victim)
    with Gate(victim, stage, deposit.marker) as gate:
        deposit.upload()
        with worker_killed(victim, stage, gate.reached()):
            assert deposit.api.get(f"{deposit.path}/report").status_code == 202
            assert gate.reached(2) != gate.reached(1)
    deposit.assert_whole()


def test_a_check_that_hangs_is_ended_and_tried_again(tmp_path):
    with site_with_gates("embedded", tmp_path, METABOPORT_CHECK_SECONDS=15) as site:
        deposit = Deposit(site)
        with Gate(site, "check", deposit.marker) as gate:
            deposit.upload()
            hanging = gate.reached()
            wait_until(lambda: hanging not in running_processes(), "the check to be ended")
            gate.reached(2)
        deposit.assert_whole()


def test_the_web_process_is_killed_within_a_chunk(victim):
    deposit = Deposit(victim, marker_size=48 << 20)
    transfer, acknowledged = deposit.begin(), 1_000_003
    transfer.send(acknowledged)
    rest, web = deposit.archive[acknowledged:], urlsplit(victim.urls[0])
    headers = {
        **CHUNK,
        "Host": web.netloc,
        "Authorization": deposit.api.headers["Authorization"],
        "Upload-Offset": acknowledged,
        "Content-Length": len(rest),
    }
    lines = [f"PATCH {urlsplit(transfer.url).path} HTTP/1.1", *(f"{k}: {v}" for k, v in headers.items())]
    part = "web" if victim.stack == "embedded" else "web1"
    with socket.create_connection((web.hostname, web.port)) as connection:
        # Far more than sockets buffer, so the server is storing the chunk when this returns.
        connection.sendall("\r\n".join([*lines, "", ""]).encode() + rest[: 40 << 20])
        victim.kill(part)
    try:
        transfer.api = deposit.api = victim.api(deposit.account)
        assert transfer.offset() == acknowledged
        transfer.send()
        deposit.assert_whole()
    finally:
        if victim.stack == "full":
            victim.start(part)


def test_every_process_is_killed_at_once(victim):
    unpacking, uploading = Deposit(victim), Deposit(victim)
    transfer = uploading.begin()
    transfer.send(1000)
    parts = [part for part in victim.servers if part != "s3"]
    with Gate(victim, "unpack", unpacking.marker) as gate:
        unpacking.upload()
        gate.reached()
        for part in parts:
            victim.kill(part)
    for part in parts:
        victim.start(part)
    unpacking.api = victim.api(unpacking.account)
    transfer.api = uploading.api = victim.api(uploading.account)
    assert transfer.offset() == 1000
    transfer.send()
    unpacking.assert_whole()
    uploading.assert_whole()


@pytest.mark.parametrize("stage", ["unpack", "check"])
@pytest.mark.stack("full")
def test_a_task_is_delivered_again_while_it_runs_and_afterwards(victim, stage):
    deposit = Deposit(victim)
    with Gate(victim, stage, deposit.marker) as gate:
        deposit.upload()
        gate.reached()
        jobs = deposit.jobs()
        victim.evaluate(SEND_AGAIN, jobs=jobs)
        # The queues keep their order, so the copies have been taken once a later deposit is through.
        Deposit(victim).upload().report()
        assert len(gate.arrivals) == 1
    deposit.assert_whole()
    victim.evaluate(SEND_AGAIN, jobs=jobs)
    Deposit(victim).upload().report()
    deposit.assert_whole()


@pytest.mark.stack("full")
def test_two_workers_unpack_one_upload_since_the_first_seemed_dead(victim):
    deposit = Deposit(victim)
    forget_lease = (
        "from submissions.core.models import Job\n"
        "Job.objects.filter(version__submission=id, task='unpack').update(lease=None, leased_until=None)"
    )
    with Gate(victim, "unpack", deposit.marker) as gate:
        deposit.upload()
        gate.reached()
        victim.evaluate(forget_lease, id=deposit.id)
        assert gate.reached(2) != gate.reached(1)
    deposit.assert_whole()


@pytest.mark.stack("full")
def test_a_chunk_is_delivered_twice(victim):
    deposit = Deposit(victim)
    transfer = deposit.begin()
    assert [transfer.patch(0, 1000).status_code for _ in range(2)] == [204, 409]
    assert [transfer.patch(1000).status_code for _ in range(2)] == [204, 409]
    deposit.assert_whole()


@pytest.mark.parametrize(
    ("stage", "error"),
    [("unpack", ("engine.inspection-failed", "fatal.bin")), ("check", ("engine.check-failed", None))],
)
@pytest.mark.stack("embedded")
def test_a_file_that_kills_its_worker_each_time_ends_as_a_finding(victim, stage, error):
    deposit = Deposit(victim).upload()
    deposit.report()
    with Gate(victim, stage, "fatal.bin", "kill") as gate:
        assert errors_of(calls.upload(deposit.api, deposit.id, {"fatal.bin": b"\1\2\3"})) == [error]
        assert len(gate.arrivals) == STRIKES
        assert [job["failed"] for job in deposit.jobs() if job["task"] != "derive"] == [True]
        assert deposit.api.post(f"{deposit.path}/actions/submit").status_code == 409
        assert deposit.api.delete(f"{deposit.path}/files/fatal.bin").status_code == 204
        deposit.assert_whole(uploaded="uploaded 2 files")


def pool_of(site, part):
    return family_of(site.pid_of(part))[1:]


def test_idle_processes_of_the_embedded_pools_are_killed(tmp_path):
    with site_with_gates("embedded", tmp_path, METABOPORT_STALL_SECONDS=3600) as site:
        Deposit(site).upload().assert_whole()
        workers = [site.pid_of(part) for part in ("check", "unpack")]
        kill_all([*pool_of(site, "check"), *pool_of(site, "unpack")])
        Deposit(site).upload().assert_whole()
        assert [site.pid_of(part) for part in ("check", "unpack")] == workers


def test_a_queue_that_stands_still_shows_in_the_health_check_and_recovers(tmp_path):
    with site_with_gates("embedded", tmp_path, METABOPORT_STALL_SECONDS=10) as site:
        deposit = Deposit(site)
        supervisor, frozen = site.servers["serve"].process.pid, family_of(site.pid_of("unpack"))
        # With the supervisor, which would otherwise restart it before the test has looked.
        for pid in (supervisor, *frozen):
            os.kill(pid, signal.SIGSTOP)
        deposit.upload()
        health = f"{site.url}/healthz"
        wait_until(lambda: httpx.get(health).json().get("queue unpack") == "stalled", "the health check")
        assert (httpx.get(health).status_code, httpx.get(f"{health}?only=web").status_code) == (503, 200)

        os.kill(supervisor, signal.SIGCONT)
        deposit.assert_whole()
        assert not set(frozen) & set(running_processes())
        wait_until(lambda: httpx.get(health).status_code == 200, "the health check")


def test_orderly_restarts_do_not_fail_an_unpacking(tmp_path):
    with site_with_gates("embedded", tmp_path) as site:
        deposit = Deposit(site)
        with Gate(site, "unpack", deposit.marker) as gate:
            deposit.upload()
            for restarts in range(1, STRIKES + 1):
                gate.reached(restarts)
                site.stop("serve")
                site.start("serve")
        deposit.api = site.api(deposit.account)
        deposit.assert_whole()
