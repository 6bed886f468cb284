from datetime import timedelta

import pytest
from django.utils import timezone

from submissions.core.models import Submission
from submissions.core.services import drafts
from tests.support.files.studies import RAW, Study
from tests.support.in_process import portal
from tests.support.in_process.pages import visit


@pytest.fixture
def draft(researcher):
    return portal.make_draft(researcher)


def in_days(days):
    return timezone.localdate() + timedelta(days=days)


def test_errors_stand_in_the_place_of_the_form(researcher):
    version = portal.make_draft(researcher, files=Study().set_cell(3, RAW, "absent.mzML").files())
    page = visit(researcher, version, "submit/")
    assert "The report has 1 error to fix." in page.text
    assert "Submit for review" not in page.buttons


def test_submitting_keeps_the_licence_the_hold_and_the_note(researcher, curator, draft):
    chosen = {"licence": "CC0-1.0", "hold_until": in_days(30), "comment": "The paper is in press."}
    assert (
        visit(researcher, draft, "submit/").press("Submit for review", **chosen).message
        == "Submitted for review."
    )
    draft.refresh_from_db()
    assert (draft.state, draft.licence, draft.hold_until) == ("submitted", "CC0-1.0", in_days(30))
    assert "Note from the authorsThe paper is in press." in visit(curator, draft, "review/").text


def test_a_refused_hold_date_changes_nothing_and_can_be_fixed(researcher, draft):
    page = visit(researcher, draft, "submit/")
    page = page.press("Submit for review", licence="CC0-1.0", hold_until=in_days(1200), comment="Kept")
    assert "Choose a hold date between" in page.message
    assert page.value("comment") == "Kept"
    draft.refresh_from_db()
    assert (draft.state, draft.licence) == ("draft", "CC-BY-4.0")
    assert page.press("Submit for review", hold_until="").message == "Submitted for review."


def test_nobody_submits_what_they_have_not_seen(researcher, draft):
    page = visit(researcher, draft, "submit/")
    drafts.update_details(researcher, draft, description="Changed by a co-author.")
    page = page.press("Submit for review")
    assert "has changed meanwhile" in page.message
    assert page.press("Submit for review").message == "Submitted for review."


def test_the_hold_date_can_be_moved_and_removed(researcher, curator, draft):
    page = visit(researcher, portal.accept(draft, curator), "manage/")
    page = page.press("Save the date", hold_until=in_days(400))
    assert page.value("hold_until") == str(in_days(400))
    assert "between tomorrow and" in page.press("Save the date", hold_until=in_days(-1)).message
    assert "year-month-day" in page.press("Save the date", hold_until="soon").message
    assert page.press("Save the date", hold_until="").message == "It has no hold date now."


def test_a_submission_is_reopened_and_deleted(researcher, draft):
    page = visit(researcher, portal.submit(draft), "manage/")
    assert "Delete the draft" not in page.buttons
    home = page.press("Reopen as a draft").follow("Manage").press("Delete the draft")
    assert (home.url, home.message) == ("/submissions/", "The draft is deleted.")
    assert not Submission.objects.exists()


def test_a_new_version_is_private_and_can_be_discarded(researcher, curator, draft):
    page = visit(researcher, portal.accept(draft, curator), "manage/").press("Make it public now")
    portal.settle(draft)
    page = page.follow("Manage").press("Start a new version").follow("Manage")
    assert page.texts("tbody .badge") == ["Draft", "Public"]
    assert visit(None, f"/records/{draft.accession}.2").status == 404
    assert page.press("Delete the draft").texts(".submission-row .badge") == ["Public"]


def test_withdrawal_leaves_a_notice_with_the_reason(researcher, curator, draft):
    page = visit(researcher, portal.publish(draft, curator), "manage/")
    page = page.press("Withdraw the record", comment="Samples were swapped.")
    assert page.follow("Manage").buttons == ["Start a new draft", "Hand it over"]
    assert "Samples were swapped." in visit(None, f"/records/{draft.accession}").text


def test_a_button_pressed_twice_explains_itself(researcher, curator, draft):
    page = visit(researcher, portal.accept(draft, curator), "manage/")
    page.press("Make it public now")
    assert "Its state is: public" in page.press("Make it public now").message
