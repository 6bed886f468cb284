"""What is public stays as it is, what is withdrawn stays so, and nothing is public before its day."""

import io
import zipfile
from datetime import timedelta

import pytest
import time_machine
from django.test import Client
from django.utils import timezone

from submissions.core.refusals import Conflict
from submissions.core.services import drafts, holds, sharing, workflow
from submissions.files.uploads.removal import remove_path
from tests.support.files.studies import CONTACT, Study
from tests.support.in_process.client import Api
from tests.support.in_process.pages import visit
from tests.support.in_process.portal import accept, make_draft, publish, settle, submit, upload
from tests.support.in_process.tables import Tables

RELEASE_DATE = "Public Release Date"
RUN = "raw/drought_1.mzML"


def in_days(days):
    return timezone.localdate() + timedelta(days=days)


def after(days, version):
    with time_machine.travel(timezone.now() + timedelta(days=days)):
        holds.attend_to_hold_dates()
        settle(version)
    return version.state


def dated(owner, day):
    return make_draft(owner, files=Study().set_field(RELEASE_DATE, str(day)).files())


def reviewer_of(version):
    client = Client()
    client.get(sharing.create_reviewer_link(version.submission.owner, version)[1])
    return client


@pytest.mark.parametrize("stage", ["draft", "submitted", "accepted"])
def test_a_withdrawal_ends_the_version_that_is_under_way(researcher, curator, client, stage):
    second = drafts.start_new_version(researcher, publish(make_draft(researcher), curator))
    Tables(second).set_field("Study Title", "Never to be seen")
    settle(second)
    holds.set_hold_date(researcher, second, in_days(5))
    reviewer = reviewer_of(second)
    {"draft": str, "submitted": submit, "accepted": lambda version: accept(version, curator)}[stage](second)

    workflow.act(researcher, second, "withdraw", comment="Consent was withdrawn.")

    assert after(10, second) == "withdrawn"
    assert workflow.available_actions(researcher, second) == workflow.available_actions(curator, second) == []
    assert "Make it public now" not in visit(researcher, second, "manage/").text
    notice = client.get("/records/MTBP1")
    assert (notice.status_code, "Never to be seen" in notice.text) == (410, False)
    assert (
        client.get("/records/MTBP1.2").status_code == client.get("/api/v1/public/MTBP1.2").status_code == 404
    )
    assert reviewer.get(f"/submissions/{second.submission_id}/download/{RUN}").status_code == 404
    for refused in (sharing.create_reviewer_link, drafts.start_new_version):
        with pytest.raises(Conflict):
            refused(researcher, second)
    assert Tables(second).get(f"/files/{RUN}") == Study().data[RUN]


def test_a_reviewer_link_shows_the_version_that_it_was_made_for(researcher, curator):
    first = make_draft(researcher)
    early, preview = reviewer_of(first), f"/submissions/{first.submission_id}/preview/"
    second = drafts.start_new_version(researcher, publish(first, curator))
    Tables(second).set_field("Study Title", "The second draft")
    upload(second, {"new.txt": b"new"})
    late = reviewer_of(second)

    assert (
        "reading version 1 through" in early.get(preview).text
        and "The second draft" not in early.get(preview).text
    )
    assert early.get(f"/submissions/{first.submission_id}/download/new.txt").status_code == 404
    assert (
        "reading version 2 through" in late.get(preview).text and "The second draft" in late.get(preview).text
    )

    drafts.delete_draft(researcher, second)
    first.refresh_from_db()
    drafts.start_new_version(researcher, first)
    assert late.get(preview).status_code == 404


def test_a_reviewer_gets_the_maf_and_all_files_without_an_address(researcher):
    version = make_draft(researcher)
    Tables(version).set("maf", 2, "metabolite_identification", f"Ask {CONTACT}")
    settle(version)
    reviewer, address = reviewer_of(version), f"/submissions/{version.submission_id}/"

    assert f"{address}download/study.maf.txt" in reviewer.get(f"{address}files/").text
    maf = reviewer.get(f"{address}download/study.maf.txt").getvalue()
    everything = zipfile.ZipFile(io.BytesIO(reviewer.get(f"{address}download.zip").getvalue()))

    assert b"Ask [address removed]" in maf
    assert sorted(everything.namelist()) == sorted(f"study/{path}" for path in Study().files())
    assert (
        everything.read("study/study.maf.txt") == maf and everything.read(f"study/{RUN}") == Study().data[RUN]
    )
    assert not any(CONTACT.encode() in everything.read(name) for name in everything.namelist())
    assert reviewer.get(f"{address}download/study.idf.txt").status_code == 403


def test_a_second_version_changes_nothing_that_the_first_shows(researcher, curator, client):
    first, api = publish(make_draft(researcher), curator), Api()

    def shown():
        record = api("GET", "/public/MTBP1.1")
        page = visit(None, "/records/MTBP1.1")
        links = [link["href"] for link in page.html.select("a[href^='/compounds/'], a[href^='/search?']")]
        opened = {link: client.get(link).status_code for link in links}
        return record | {"versions": []}, api("GET", "/public/MTBP1.1/exports/datacite")["subjects"], opened

    before, second = shown(), drafts.start_new_version(researcher, first)
    study = (
        Study()
        .set_column("Characteristics[organism]", "Homo sapiens")
        .set_column("Characteristics[taxonomy_id]", "9606")
    )
    study.maf = study.maf[:2]
    upload(second, study.files())
    publish(second, curator)

    assert shown() == before
    assert before[0]["facets"]["organism"] == ["Solanum lycopersicum"] and set(before[2].values()) == {200}
    dropped = Study().maf[2][Study().maf[0].index("metabolite_identification")]
    assert [
        api("GET", f"/public?{query}")["count"]
        for query in ("organism=Solanum lycopersicum", f"metabolite={dropped}")
    ] == [0, 0]
    assert "Earlier version" in client.get(f"/compounds/{dropped}").text


@pytest.mark.parametrize("said", ["2099-01-01", "", "after acceptance"])
def test_a_release_date_that_cannot_be_the_hold_date_removes_the_earlier_one(researcher, curator, said):
    version = dated(researcher, in_days(30))
    assert version.hold_until == in_days(30)
    Tables(version).set_field(RELEASE_DATE, said)
    settle(version)
    assert version.hold_until is None
    assert f"removed the hold date {in_days(30)}" in visit(researcher, version).text


def test_a_date_set_in_the_portal_outlasts_the_removal_and_return_of_the_idf(researcher):
    version = dated(researcher, in_days(30))
    holds.set_hold_date(researcher, version, in_days(300))
    idf = Tables(version).get("/files/study.idf.txt")
    remove_path(researcher, version, "study.idf.txt")
    settle(version)
    upload(version, {"study.idf.txt": idf})
    assert version.hold_until == in_days(300)


def test_a_check_that_ends_late_does_not_bring_back_the_date_said_before(researcher):
    version = make_draft(researcher)
    Tables(version).set_field(RELEASE_DATE, str(in_days(30)))
    holds.set_hold_date(researcher, version, in_days(300))
    settle(version)
    assert version.hold_until == in_days(300)
    Tables(version).set_field(RELEASE_DATE, str(in_days(20)))
    settle(version)
    assert version.hold_until == in_days(20)


def test_everyone_is_told_that_a_date_which_passed_in_review_publishes_at_once(
    researcher, curator, mailoutbox
):
    version = submit(dated(researcher, in_days(3)))
    with time_machine.travel(timezone.now() + timedelta(days=5)):
        assert "public as soon as it is accepted" in visit(researcher, version).text
        review = visit(curator, version, "review/")
        assert "Accepting makes it public within seconds" in review.text
        assert "It becomes public now" in review.press("Accept and publish").message
        assert "private until" not in visit(researcher, version).text
        settle(version)
    (mail,) = [mail for mail in mailoutbox if "Accepted" in mail.subject]
    assert "becomes public now" in mail.body and "private until" not in mail.body


def test_submit_names_each_file_whose_address_would_be_public(researcher):
    version = make_draft(researcher, files=Study().files() | {"README.md": f"Ask {CONTACT}".encode()})
    assert (
        "1 file holds an e-mail address that would become public. README.md"
        in visit(researcher, version, "submit/").text
    )
