"""The queue, the runner and the sweeper, with a handler that does what each test tells it."""

from datetime import timedelta
from types import SimpleNamespace

import pytest
from django.db import OperationalError, transaction
from django.db.models import F
from django.utils import timezone

from submissions.core.jobs import queue, runner
from submissions.core.jobs.queue import Handler, Task, enqueue
from submissions.core.models import Job
from tests.support.in_process.portal import make_draft

pytestmark = pytest.mark.django_db

WORK = Task("work")


class Killed(BaseException):
    """Leaves the runner as a kill does, with nothing recorded."""


@pytest.fixture
def work(monkeypatch):
    """Each run takes the next of `steps`, an error to raise or a function to call."""
    work = SimpleNamespace(steps=[], runs=0, told=0)

    def run(job):
        work.runs += 1
        step = work.steps.pop(0) if work.steps else lambda job: None
        if isinstance(step, BaseException):
            raise step
        step(job)

    def give_up(job):
        work.told += 1

    monkeypatch.setitem(queue.handlers, WORK.name, Handler(run, give_up))
    return work


@pytest.fixture
def sent(monkeypatch):
    """The id of each job that goes to the broker."""
    ids = []
    monkeypatch.setattr(queue.current_app, "send_task", lambda name, args, **options: ids.extend(args))
    return ids


def enqueued(subject="", version=None):
    enqueue(WORK, version, subject)
    return Job.objects.get(task=WORK.name, subject=subject)


def let_pass(seconds):
    times = ("not_before", "send_at", "leased_until")
    Job.objects.update(**{name: F(name) - timedelta(seconds=seconds) for name in times})


def die_in(job, work):
    work.steps = [Killed()]
    with pytest.raises(Killed):
        runner.run(job.pk)


def test_work_is_sent_once_and_only_after_its_commit(sent, django_capture_on_commit_callbacks):
    with django_capture_on_commit_callbacks(execute=True):
        job = enqueued()
        enqueued()
        with transaction.atomic():
            enqueued("undone")
            transaction.set_rollback(True)
        assert sent == []
    assert sent == [job.pk] == list(Job.objects.values_list("pk", flat=True))


def test_a_broken_broker_fails_no_caller(monkeypatch, django_capture_on_commit_callbacks):
    monkeypatch.setattr(queue.current_app, "send_task", lambda *_, **__: 1 / 0)
    with django_capture_on_commit_callbacks(execute=True):
        enqueued()
    assert queue.due_jobs().count() == 1


def test_a_message_that_comes_again_does_nothing_during_the_run_or_after_it(work):
    job = enqueued()
    work.steps = [lambda job: runner.run(job.pk)]
    runner.run(job.pk)
    runner.run(job.pk)
    assert (work.runs, Job.objects.count()) == (1, 0)


def test_work_that_is_queued_again_while_it_runs_runs_once_more(work):
    enqueued()
    work.steps = [lambda job: [enqueued(), enqueued()]]
    runner.run_all()
    assert (work.runs, Job.objects.count()) == (2, 0)


def test_the_sweeper_sends_a_dead_workers_job_when_its_lease_ends(work, sent, settings):
    job = enqueued()
    Job.objects.update(send_at=timezone.now() + timedelta(minutes=10))
    die_in(job, work)
    queue.send_overdue()
    assert sent == []
    let_pass(settings.METABOPORT_LEASE_SECONDS)
    queue.send_overdue()
    queue.send_overdue()
    assert sent == [job.pk]
    runner.run(job.pk)
    assert (work.runs, work.told, Job.objects.count()) == (2, 0, 0)


def test_a_job_that_waits_for_hours_is_sent_ever_more_rarely(sent):
    enqueued()
    for _ in range(120):
        let_pass(60)
        queue.send_overdue()
    assert 12 <= len(sent) <= 30


def test_a_worker_that_has_lost_its_lease_leaves_the_job_to_the_next(work, settings):
    def be_overtaken(job):
        let_pass(settings.METABOPORT_LEASE_SECONDS)
        die_in(job, work)

    work.steps = [be_overtaken]
    runner.run(enqueued().pk)
    assert Job.objects.get().is_running


def test_a_job_that_keeps_crashing_ends_and_can_be_queued_afresh(work):
    enqueued()
    work.steps = [ValueError("bad\0\ud800")] * runner.STRIKES
    runner.run_all()
    job = Job.objects.get()
    assert (work.runs, work.told, job.failed, job.error) == (runner.STRIKES, 1, True, "ValueError: bad?")
    enqueued()
    runner.run_all()
    assert not Job.objects.exists()


def test_a_job_ends_even_if_telling_the_user_crashes_too(monkeypatch):
    monkeypatch.setitem(queue.handlers, WORK.name, Handler(lambda job: 1 / 0, lambda job: 1 / 0))
    enqueued()
    runner.run_all()
    assert Job.objects.get().failed


def test_a_job_that_kills_its_machine_does_not_take_its_neighbour_to_the_end(work, settings):
    killer, neighbour = enqueued("killer"), enqueued("neighbour")
    for _ in range(runner.STRIKES - 1):
        die_in(killer, work)
        die_in(neighbour, work)
        let_pass(settings.METABOPORT_LEASE_SECONDS)
    die_in(killer, work)
    runner.run_all()
    assert work.runs == 2 * runner.STRIKES - 1
    let_pass(settings.METABOPORT_LEASE_SECONDS)
    runner.run_all()
    assert list(Job.objects.values_list("subject", "failed")) == [("killer", True)]
    assert work.told == 1


@pytest.mark.parametrize("outage", [OSError("no store"), OperationalError("no database")])
def test_an_outage_is_sat_out_and_a_lasting_one_is_told(work, researcher, outage):
    version = make_draft(researcher, files={})
    enqueued(version=version)
    work.steps = [outage] * (runner.SILENT_DELAYS + 1)
    for _ in range(runner.SILENT_DELAYS):
        runner.run_all()
        assert (work.told, queue.report_is_pending(version)) == (0, True)
        let_pass(runner.OUTAGE_WAIT)
    runner.run_all()
    assert (work.told, queue.report_is_pending(version)) == (1, False)
    let_pass(runner.OUTAGE_WAIT)
    runner.run_all()
    assert not Job.objects.exists()


def test_postponed_work_holds_no_report_until_it_is_queued_again(work, researcher):
    version = make_draft(researcher, files={})
    enqueued(version=version)
    work.steps = [runner.Postponed("no room")]
    runner.run_all()
    assert (queue.report_is_pending(version), queue.due_jobs().count()) == (False, 0)
    enqueued(version=version)
    assert (queue.report_is_pending(version), queue.due_jobs().count()) == (True, 1)


def test_upkeep_that_has_failed_is_scheduled_again(work):
    queue.schedule(WORK, timezone.now())
    work.steps = [ValueError()] * runner.STRIKES
    runner.run_all()
    queue.schedule(WORK, timezone.now() + timedelta(hours=1))
    assert not queue.due_jobs()
    let_pass(3600)
    runner.run_all()
    assert not Job.objects.exists()


def test_a_helper_process_that_dies_each_time_counts_as_a_crash(work):
    work.steps = [ChildProcessError("A helper process ended with code -9.")] * 10
    enqueue(WORK)
    runner.run_all()
    assert (work.runs, work.told, Job.objects.get().failed) == (runner.STRIKES, 1, True)


def test_orderly_stops_are_not_counted_but_the_crashes_between_them_are(work, monkeypatch):
    enqueue(WORK)
    job = Job.objects.get()
    for worker, is_orderly in enumerate([True, False, True, True, True, False]):
        monkeypatch.setenv(runner.WORKER_VARIABLE, str(worker))
        work.steps = [Killed()]
        with pytest.raises(Killed):
            runner.run(job.pk)
        runner.requeue_interrupted(str(worker) if is_orderly else "another")
        Job.objects.update(leased_until=None)
    assert (work.runs, Job.objects.get().strikes) == (6, 2)
