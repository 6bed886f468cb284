from datetime import timedelta

import pytest
from django.utils import timezone

from submissions.core.models import Version
from submissions.core.services import drafts
from tests.support.in_process.pages import visit

TITLES = ".queue tbody th a"


@pytest.fixture
def queue(researcher, curator, admin):
    for title, kind, state, days, assignee in [
        ("Barley", "peak-tables", "submitted", 10, None),
        ("Alkaloids", "library", "submitted", 3, None),
        ("Wheat", "study", "submitted", 1, curator),
        ("Returned", "study", "changes-requested", 40, curator),
        ("Unsent", "study", "draft", None, None),
    ]:
        version = drafts.create_submission(researcher, kind=kind, title=title)
        sent = days and timezone.now() - timedelta(days=days, hours=1)
        Version.objects.filter(pk=version.pk).update(state=state, submitted_at=sent, assignee=assignee)
    return visit(curator, "/review/")


def test_the_longest_wait_comes_first(queue):
    assert queue.texts(TITLES) == ["Barley", "Alkaloids", "Wheat"]
    assert queue.texts(".stat dd") == ["3", "2", "1", "1", "1 week"]


def test_each_filter_narrows_the_list(queue, curator):
    def found(**chosen):
        return queue.press("Filter", **chosen).texts(TITLES)

    assert found(kind="library") == ["Alkaloids"]
    assert found(age=7) == ["Barley"]
    assert found(state="any", assignee=curator.pk) == ["Returned", "Wheat"]
    assert found(state="draft") == ["Unsent"]
    assert found(q="whe") == ["Wheat"]
    assert queue.follow("Unassigned").texts(TITLES) == ["Barley", "Alkaloids"]


def test_a_heading_sorts_both_ways_and_keeps_the_filter(queue):
    page = queue.follow("Unassigned").follow("Submission")
    assert page.texts(TITLES) == ["Alkaloids", "Barley"]
    assert page.follow("Submission").texts(TITLES) == ["Barley", "Alkaloids"]


@pytest.mark.parametrize("query", ["sort=owner", "age=x", "assignee=99999999999999999999", "q=%00"])
def test_a_wrong_filter_is_named(queue, query):
    page = queue.go(f"?{query}")
    assert (page.status, page.texts(TITLES)) == (200, [])
    assert page.message


def test_claiming_and_assigning(queue, curator, admin):
    assert queue.buttons == ["Filter", "Claim Barley"]
    assert queue.press("Claim Barley").follow("Yours").texts(TITLES) == ["Barley", "Wheat"]
    library = queue.follow("Alkaloids")
    assert "needs an admin" in library.press("Assign", assignee=curator.pk).message
    assert library.press("Assign", assignee=admin.pk).value("assignee") == str(admin.pk)


def test_a_researcher_has_no_queue(researcher):
    assert visit(researcher, "/review/").status == 403
