"""Redis, PostgreSQL and S3 go away in the middle of things, and come back."""

import time
from contextlib import contextmanager

import httpx
import pytest

from tests.faults.stage import LEASE_SECONDS, Deposit, Gate
from tests.support.servers import api as calls
from tests.support.servers.processes import wait_until
from tests.support.servers.site import answers

pytestmark = [pytest.mark.slow, pytest.mark.parametrize("victim", ["full"], indirect=True)]

WORKERS = ("worker1", "worker2")


@contextmanager
def away(site, part, probe):
    site.stop(part) if part == "postgres" else site.kill(part)
    try:
        health = httpx.get(f"{site.url}/healthz", timeout=120, trust_env=False)
        assert (health.status_code, health.json()[probe]) == (503, "failing")
        yield
    finally:
        site.start(part)
        wait_until(lambda: all(map(answers, site.urls)), "the site to be healthy")


def test_redis_is_restarted_empty_with_work_in_its_queues(victim):
    for worker in WORKERS:
        victim.kill(worker)
    try:
        deposit = Deposit(victim).upload()
        victim.kill("redis")
        victim.start("redis")
    finally:
        for worker in WORKERS:
            victim.start(worker)
    deposit.assert_whole()


def test_uploads_go_on_while_redis_is_away_and_the_workers_find_it_again(victim):
    running, later = Deposit(victim), Deposit(victim)
    with Gate(victim, "unpack", running.marker) as gate:
        running.upload()
        gate.reached()
        with away(victim, "redis", "broker"):
            later.upload()
    running.assert_whole()
    later.assert_whole()


@pytest.mark.parametrize(("part", "probe"), [("postgres", "database"), ("s3", "storage")])
def test_a_service_is_away_for_longer_than_a_lease(victim, part, probe):
    unpacking, checking, uploading = (Deposit(victim) for _ in range(3))
    transfer = uploading.begin()
    transfer.send(1000)
    gates = [Gate(victim, "unpack", unpacking.marker), Gate(victim, "check", checking.marker)]
    for deposit, gate in zip((unpacking, checking), gates, strict=True):
        gate.close()
        deposit.upload()
        gate.reached()

    def waits():
        return victim.log().count("A job must wait")

    before = waits()
    with away(victim, part, probe):
        for gate in gates:
            gate.open()
        refusal = transfer.patch(1000)
        assert (refusal.status_code, "Retry-After" in refusal.headers) == (503, True)
        wait_until(lambda: waits() >= before + 2, "both jobs to meet the outage")
        time.sleep(LEASE_SECONDS)  # This is the fault itself, not a wait for something to happen.
    assert transfer.offset() == 1000
    transfer.send()
    for deposit in (unpacking, checking, uploading):
        deposit.assert_whole()


def test_a_release_that_meets_an_outage_of_s3_changes_nothing(victim):
    deposit, public = Deposit(victim).upload(), victim.api()
    deposit.report()
    calls.act(deposit.api, deposit.id, "submit")
    accession = calls.act(victim.api(victim.add_user("curator")), deposit.id, "accept")["accession"]
    with away(victim, "s3", "storage"):
        assert deposit.api.post(f"{deposit.path}/actions/release").status_code == 503
        assert public.get(f"/public/{accession}").status_code == 404
    wait_until(lambda: deposit.api.post(f"{deposit.path}/actions/release").status_code == 200)
    assert public.get(f"/public/{accession}/files/{deposit.marker}").content == deposit.files[deposit.marker]
    assert [event["action"] for event in deposit.items("history")].count("release") == 1
