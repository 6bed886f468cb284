from datetime import timedelta

import pytest
from django.utils import timezone

from submissions.core.models import Version
from submissions.core.refusals import Forbidden, Invalid
from submissions.core.services import holds
from submissions.core.tasks import sweep
from tests.support.in_process.portal import accept, example_files, make_draft, settle
from tests.support.servers import api
from tests.support.servers.processes import wait_until


def in_days(days):
    return timezone.localdate() + timedelta(days=days)


def state_after_sweep(version):
    sweep()
    settle(version)
    return version.state


@pytest.fixture
def accepted(researcher, curator):
    return accept(make_draft(researcher), curator)


def test_the_owner_sets_a_date_within_three_years(accepted, researcher, curator):
    for day in (in_days(0), holds.latest_hold_date() + timedelta(days=1)):
        with pytest.raises(Invalid, match="between tomorrow and"):
            holds.set_hold_date(researcher, accepted, day)
    with pytest.raises(Forbidden):
        holds.set_hold_date(curator, accepted, in_days(30))
    holds.set_hold_date(researcher, accepted, holds.latest_hold_date())
    assert 1095 <= (Version.objects.get().hold_until - in_days(0)).days <= 1096


@pytest.mark.parametrize(
    ("days", "state"), [(None, "accepted"), (1, "accepted"), (0, "public"), (-40, "public")]
)
def test_a_record_is_released_on_its_day_or_as_soon_after_as_the_site_runs(accepted, days, state):
    Version.objects.update(hold_until=None if days is None else in_days(days))
    assert state_after_sweep(accepted) == state
    assert accepted.public_files.exists() == (state == "public")


def test_moving_the_date_stops_a_release_that_is_already_queued(accepted, researcher):
    Version.objects.update(hold_until=in_days(0))
    sweep()
    holds.set_hold_date(researcher, accepted, in_days(90))
    assert state_after_sweep(accepted) == "accepted"


def test_each_date_brings_one_reminder(accepted, researcher, mailoutbox):
    def reminders_after(days):
        holds.set_hold_date(researcher, accepted, in_days(days))
        state_after_sweep(accepted)
        return [message.to for message in mailoutbox if "Soon public" in message.subject]

    assert reminders_after(15) == []
    assert reminders_after(14) == reminders_after(14) == [[researcher.email]]
    assert len(reminders_after(3)) == 2


def test_a_running_site_releases_by_itself(site):
    owner = site.api(site.add_user())
    submission = api.create(owner)
    api.upload(owner, submission, example_files("study"))
    api.act(owner, submission, "submit")
    accession = api.act(site.api(site.add_user("curator")), submission, "accept")["accession"]
    assert site.api().get(f"/public/{accession}").status_code == 404
    site.evaluate(
        "from submissions.core.models import Version\n"
        "Version.objects.filter(submission=submission).update(hold_until=day)",
        submission=submission,
        day=str(in_days(-1)),
    )
    visitor = site.api()
    assert wait_until(lambda: visitor.get(f"/public/{accession}").status_code == 200, "the release")
