"""Comments and assignments, beside edits, uploads, versions and changing roles."""

from datetime import timedelta

import pytest
from django.utils import timezone

from portal.accounts.services import change_access
from submissions.core.services import drafts, holds, waivers, workflow
from submissions.files.uploads.renaming import rename_path
from submissions.review import comments
from tests.support.files.studies import Study
from tests.support.in_process.client import Api
from tests.support.in_process.pages import visit
from tests.support.in_process.portal import make_draft, publish, settle, submit, upload
from tests.support.in_process.tables import Tables
from validators.report import Place

AGE, SDRF = "Characteristics[age]", "study.sdrf.txt"
COLUMN = Study().index(AGE) + 1


@pytest.fixture
def tables(researcher, curator):
    """With a comment on the age of the sample in row 4."""
    tables = Tables(version := make_draft(researcher))
    comments.start_thread(curator, version, "How old?", Place(SDRF, "", 4, column_number=COLUMN))
    tables.version = version
    return tables


def place(tables):
    thread = tables.get("/threads")["items"][-1]
    return thread["row"], thread["column_number"]


def reshape(op, at):
    return {"op": op, "at": at, "count": 1}


def row_at(number, cells):
    return {"op": "set", "cells": [[number, column, text] for column, text in enumerate(cells, 1)]}


def test_a_comment_follows_inserted_and_deleted_rows_and_columns(tables):
    tables.edit("sdrf", reshape("insert-rows", 2), reshape("insert-columns", 2))
    assert place(tables) == (5, COLUMN + 1)
    tables.edit("sdrf", reshape("delete-rows", 2), reshape("delete-rows", 2))
    tables.set("sdrf", 3, AGE, "7 weeks")
    assert place(tables) == (3, COLUMN + 1)


def test_a_comment_follows_a_row_that_is_pasted_elsewhere_or_uploaded_in_another_order(tables):
    rows = Study().sdrf
    tables.edit("sdrf", row_at(4, rows[6]), row_at(7, rows[3]))
    assert place(tables) == (7, COLUMN)
    newer = Study().add_column("Characteristics[sex]", "female", after="Source Name")
    newer.sdrf[1:] = reversed(newer.sdrf[1:])
    upload(tables.version, {SDRF: newer.files()[SDRF]})
    assert place(tables) == (5, COLUMN + 1)


def test_a_comment_on_a_deleted_row_points_at_no_other_and_returns_with_an_undo(tables, researcher):
    tables.edit("sdrf", reshape("delete-rows", 4))
    assert place(tables) == (None, COLUMN)
    assert f"On {SDRF}, a deleted row, {AGE}" in visit(researcher, tables.version, "comments/").text
    tables.edit("sdrf", reshape("insert-rows", 4), row_at(4, Study().sdrf[3]))
    assert place(tables) == (4, COLUMN)


def test_a_comment_follows_its_file(tables, researcher):
    rename_path(researcher, tables.version, SDRF, "leaves.sdrf.txt")
    assert (
        visit(researcher, tables.version, "comments/")
        .follow("Open the cell")
        .url.endswith(f"row=4&column={COLUMN}")
    )


def test_a_comment_that_is_typed_while_rows_move_lands_on_the_chosen_cell(tables, curator):
    page = visit(curator, tables.version, f"comments/?file={SDRF}&row=6&column=1")
    tables.edit("sdrf", reshape("insert-rows", 2))
    page.press("Add the comment", text="And this one?")
    assert place(tables) == (7, 1)


def test_its_writer_or_an_admin_removes_a_comment(tables, researcher, curator, admin, mailoutbox):
    version = tables.version
    settle(version)
    slip = comments.start_thread(curator, version, "Meant for staff.")
    route = f"{tables.route}/threads/{slip.pk}/comments/{slip.comments.get().pk}"
    Api(researcher)("DELETE", route, status=403)
    Api(curator)("DELETE", route)
    settle(version)
    assert not any("Meant for staff" in mail.body for mail in mailoutbox)
    assert "Remove the comment by Example Curator" not in visit(researcher, version, "comments/").buttons
    visit(admin, version, "comments/").press("Remove the comment by Example Curator")
    assert tables.get("/threads")["count"] == 0


def test_a_new_version_shows_the_earlier_comments_but_no_note(tables, researcher, curator):
    comments.start_thread(curator, tables.version, "Between us.", staff_only=True)
    second = drafts.start_new_version(researcher, publish(tables.version, curator))
    text = visit(researcher, second, "comments/").text
    assert "Version 1" in text and "How old?" in text and "Between us." not in text
    (thread,) = tables.get("/threads")["items"]
    assert len(tables.post(f"/threads/{thread['id']}/comments", {"text": "Six weeks."})["comments"]) == 2


def test_a_second_claim_takes_nothing(researcher, curator, make_user, mailoutbox):
    version, colleague = submit(make_draft(researcher)), make_user("curator")
    queues = [visit(user, "/review/") for user in (curator, colleague)]
    queues[0].press(f"Claim {version.title}")
    assert "has taken it meanwhile" in queues[1].press(f"Claim {version.title}").message
    settle(version)
    assert version.assignee == curator

    visit(colleague, version, "review/").press("Assign", assignee=colleague.pk)
    settle(version)
    assert version.assignee == colleague
    assert [mail.to for mail in mailoutbox if "No longer assigned" in mail.subject] == [[curator.email]]


@pytest.mark.parametrize(
    "access", [{"role": "researcher", "is_active": True}, {"role": "curator", "is_active": False}]
)
def test_a_former_curator_s_submissions_return_to_the_queue(researcher, curator, admin, access):
    version = submit(make_draft(researcher))
    workflow.assign(curator, version, curator)
    change_access(admin=admin, user=curator, **access)
    assert [item["assignee"] for item in Api(admin)("GET", "/queue")["items"]] == [None]


def test_a_request_for_an_exception_is_in_the_queue_only_while_its_error_is(researcher, curator):
    files, run = Study().files(), "raw/drought_1.mzML"
    data = files.pop(run)
    version = make_draft(researcher, files=files)
    waivers.request_waiver(researcher, version, rule="sdrf.file-missing", value=run, reason="It is lost.")
    assert Api(curator)("GET", "/queue")["count"] == 1
    upload(version, {run: data})
    assert Api(curator)("GET", "/queue")["count"] == 0
    assert "No longer needed" in visit(curator, version, "review/").text


def test_the_comparison_names_a_new_hold_date(researcher, curator):
    version = submit(make_draft(researcher))
    workflow.act(curator, version, "request-changes", comment="Not yet.")
    day = timezone.localdate() + timedelta(days=9)
    holds.set_hold_date(researcher, version, day)
    assert Tables(version).get("/changes")["details"] == [{"name": "Hold date", "old": "", "new": str(day)}]


def test_a_rejected_second_version_does_not_hide_the_public_first(researcher, curator):
    second = drafts.start_new_version(researcher, publish(make_draft(researcher), curator))
    settle(second)
    workflow.act(curator, submit(second), "reject", comment="Nothing is new.")
    assert "Version 1 is public: MTBP1.1" in visit(researcher, "/submissions/").text
