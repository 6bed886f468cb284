"""Requests that meet each other, on SQLite and on PostgreSQL behind two web processes."""

import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.faults.stage import Deposit, Gate, Transfer, errors_of
from tests.support.files.studies import zipped
from tests.support.servers import api as calls
from tests.support.servers.processes import wait_until

pytestmark = pytest.mark.slow

ROUNDS = 4
MAIL_IS_SENT = (
    "from submissions.core.models import Job\nresult = not Job.objects.filter(task='mail').exists()"
)


def at_once(*requests):
    start = threading.Barrier(len(requests))

    def go(request):
        start.wait()
        return request()

    with ThreadPoolExecutor(len(requests)) as threads:
        return list(threads.map(go, requests))


def action(api, deposit, name):
    return lambda: api.post(f"{deposit.path}/actions/{name}", json={"comment": "A reason."}).status_code


def checked(site):
    deposit = Deposit(site, marker_size=100).upload()
    assert deposit.report()["valid"]
    return deposit


def submitted(site):
    deposit = checked(site)
    calls.act(deposit.api, deposit.id, "submit")
    return deposit


def state_of(deposit):
    return deposit.api.get(deposit.path).json()


@pytest.fixture(scope="module")
def curators(victim):
    return [victim.api(victim.add_user("curator")) for _ in range(2)]


@pytest.mark.parametrize("second", ["accept", "reject", "request-changes"])
def test_of_two_curators_who_decide_at_once_one_wins(victim, curators, second):
    deposit, names = submitted(victim), ["accept", second]
    statuses = at_once(*(action(api, deposit, name) for api, name in zip(curators, names, strict=True)))
    assert sorted(statuses) == [200, 409]
    winner, after = names[statuses.index(200)], state_of(deposit)
    states = {"accept": "accepted", "reject": "rejected", "request-changes": "changes-requested"}
    assert (after["state"], after["accession"] is not None) == (states[winner], winner == "accept")
    assert [event["action"] for event in deposit.items("history") if event["action"] in states] == [winner]
    wait_until(lambda: victim.evaluate(MAIL_IS_SENT), "the mail")
    assert len(victim.mail(deposit.account.email)) == 1


def test_no_accession_is_given_twice_or_skipped(victim, curators):
    deposits = [submitted(victim) for _ in range(6)]
    statuses = at_once(*(action(api, deposit, "accept") for deposit in deposits for api in curators))
    assert sorted(statuses) == [200] * 6 + [409] * 6
    numbers = {int(state_of(deposit)["accession"].removeprefix("MTBP")): deposit for deposit in deposits}
    assert sorted(numbers) == list(range(min(numbers), min(numbers) + 6))

    newest = numbers[max(numbers)]
    calls.act(newest.api, newest.id, "reopen")
    assert newest.api.delete(newest.path).status_code == 204
    assert calls.act(curators[0], submitted(victim).id, "accept")["accession"] == f"MTBP{max(numbers) + 1}"


def removal(deposit, api):
    return lambda: api.delete(f"{deposit.path}/files/raw/watered_1.mzML").status_code


def last_chunk(deposit, api):
    transfer = Transfer(api, deposit.id, "study.sdrf.txt", b"Source Name\tNonsense\n")
    return lambda: transfer.patch(0).status_code


@pytest.mark.parametrize("edit", [removal, last_chunk])
def test_an_edit_that_races_a_submit_never_reaches_review_unchecked(victim, edit):
    for _ in range(ROUNDS):
        deposit = checked(victim)
        spoil = edit(deposit, victim.api(deposit.account))
        statuses = at_once(action(deposit.api, deposit, "submit"), spoil)
        outcome = (*statuses, state_of(deposit)["state"], deposit.report()["valid"])
        assert outcome in [(200, 409, "submitted", True), (409, 204, "draft", False)]


def test_of_two_requests_with_the_same_chunk_one_counts(victim):
    deposit = Deposit(victim)
    transfer = deposit.begin()
    for start, end in [(0, 1000), (1000, 500_000), (500_000, None)]:
        statuses = at_once(*[lambda start=start, end=end: transfer.patch(start, end).status_code] * 4)
        assert sorted(statuses) == [204, 409, 409, 409]
    deposit.assert_whole()


def test_a_file_is_removed_while_it_is_being_checked(victim):
    deposit = checked(victim)
    with Gate(victim, "check", "notes.txt") as gate:
        Transfer(deposit.api, deposit.id, "notes.txt", b"notes").send()
        gate.reached()
        assert removal(deposit, deposit.api)() == 204
        assert action(deposit.api, deposit, "submit")() == 409
    assert [rule for rule, _ in errors_of(deposit.report())] == ["sdrf.file-missing"]
    kept = deposit.files.keys() - {"raw/watered_1.mzML"}
    assert {file["path"] for file in deposit.items("files")} == {*kept, "notes.txt"}


@pytest.mark.parametrize("stage", ["unpack", "check"])
def test_an_archive_is_removed_while_a_worker_has_it(victim, stage):
    deposit = Deposit(victim)
    empty = deposit.report()
    with Gate(victim, stage, deposit.marker) as gate:
        deposit.upload()
        gate.reached()
        assert deposit.api.delete(f"{deposit.path}/files/study.zip").status_code == 204
    assert (deposit.report(), deposit.items("files"), deposit.items("uploads")) == (empty, [], [])
    deposit.upload().report()
    assert {file["path"] for file in deposit.items("files")} == set(deposit.files)
    assert "A job crashed" not in victim.log()


@pytest.mark.parametrize("stage", ["unpack", "check"])
def test_a_draft_is_deleted_while_a_worker_has_it(victim, stage):
    deposit = Deposit(victim)
    with Gate(victim, stage, deposit.marker) as gate:
        deposit.upload()
        gate.reached()
        assert deposit.api.delete(deposit.path).status_code == 204
    Deposit(victim).upload().assert_whole()
    assert (deposit.api.get(deposit.path).status_code, deposit.jobs()) == (404, [])
    assert "A job crashed" not in victim.log()


def test_the_later_upload_of_a_name_stands_though_the_earlier_is_unpacked_last(victim):
    deposit = Deposit(victim)
    with Gate(victim, "unpack", "earlier.bin") as gate:
        Transfer(deposit.api, deposit.id, "study.zip", zipped({"earlier.bin": b"\1"})).send()
        gate.reached()
        deposit.upload().report()
    deposit.assert_whole(uploaded="uploaded 2 files")
