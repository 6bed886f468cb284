"""The limits, as a site applies them across the uploads of a submission."""

import io
from dataclasses import replace

import pytest

from submissions.core.refusals import TooLarge
from submissions.files.uploads import receiving
from tests.support.files.studies import zipped
from tests.support.in_process.portal import make_draft, send, settle
from validators.limits import GIB

pytestmark = pytest.mark.django_db


@pytest.fixture
def draft(researcher):
    return make_draft(researcher, files={})


@pytest.fixture
def limit(settings):
    def limit(**limits):
        settings.METABOPORT_LIMITS = replace(settings.METABOPORT_LIMITS, **limits)

    return limit


def limits_met(report):
    return [(finding.rule, finding.file) for finding in report.findings if finding.rule.startswith("limit.")]


def test_an_upload_past_the_default_limit_is_refused_before_its_first_byte(researcher, draft):
    with pytest.raises(TooLarge, match=r"500\.0\sGi?B"):
        receiving.begin_upload(researcher, draft, name="a.raw", size=500 * GIB + 1)
    assert not draft.uploads.exists()


def test_a_body_longer_than_was_declared_is_not_read_to_its_end(researcher, draft):
    begun, body = receiving.begin_upload(researcher, draft, name="a.raw", size=10), io.BytesIO(bytes(1000))
    with pytest.raises(TooLarge):
        receiving.receive(researcher, begun, 0, iter(lambda: body.read(8), b""))
    assert (body.tell(), draft.uploads.get().offset) == (16, 0)


def test_unfinished_uploads_count_towards_a_submissions_size(researcher, draft, limit):
    limit(submission_bytes=100)
    receiving.begin_upload(researcher, draft, name="a.raw", size=60)
    with pytest.raises(TooLarge, match="One submission"):
        send(draft, "b.raw", bytes(41))
    send(draft, "b.raw", bytes(40))


@pytest.mark.parametrize(
    ("limits", "rule"),
    [({"submission_bytes": 15_000}, "limit.submission-size"), ({"members": 15}, "limit.members")],
)
def test_archives_that_fit_alone_do_not_fit_together(draft, limit, limits, rule):
    limit(**limits)
    for name in "ab":
        send(draft, f"{name}.zip", zipped({f"{name}{number}": bytes(1000) for number in range(10)}))
    assert limits_met(settle(draft)) == [(rule, "b.zip")]
