import pytest

from submissions.core.models import Submission, Version
from submissions.core.refusals import Conflict, Forbidden, NotFound
from submissions.core.services import drafts, sharing, workflow
from tests.support.in_process.portal import (
    accept,
    example_files,
    make_draft,
    publish,
    send,
    settle,
    submit,
    upload,
)


@pytest.fixture
def draft(researcher):
    return make_draft(researcher)


def history(version):
    return list(version.submission.events.order_by("pk").values_list("action", flat=True))


def test_a_round_of_review_leads_to_publication_and_is_all_in_the_history(draft, researcher, curator):
    steps = [
        (researcher, "submit", "submitted"),
        (curator, "request-changes", "changes-requested"),
        (researcher, "submit", "submitted"),
        (curator, "accept", "accepted"),
        (researcher, "release", "public"),
        (researcher, "withdraw", "withdrawn"),
    ]
    for user, action, state in steps:
        workflow.act(user, draft, action, comment=f"On {action}")
        assert Version.objects.get().state == state
    assert history(draft) == ["create", "upload", *(action for _, action, _ in steps)]
    assert draft.submission.events.get(action="request-changes").comment == "On request-changes"
    assert draft.versioned_accession == "MTBP1.1"


DECISIONS = ["request-changes", "reject", "accept"]
ALLOWED = {
    "draft": {"owner": ["submit"]},
    "changes-requested": {"owner": ["submit"]},
    "submitted": {"owner": ["reopen"], "curator": DECISIONS, "admin": DECISIONS},
    "accepted": {"owner": ["release", "reopen"]},
    "rejected": {},
    "public": {"owner": ["withdraw"], "admin": ["withdraw"]},
    "withdrawn": {},
}


def test_each_state_allows_each_role_exactly_its_actions(draft, researcher, curator, admin, make_user):
    coauthor, stranger = make_user(), make_user()
    draft.submission.coauthors.create(email=coauthor.email, user=coauthor, secret_hash="used")
    people = {"owner": researcher, "coauthor": coauthor, "curator": curator, "admin": admin}
    for state, allowed in ALLOWED.items():
        Version.objects.update(state=state)
        draft.refresh_from_db()
        for role, user in people.items():
            assert workflow.available_actions(user, draft) == allowed.get(role, []), (state, role)
            for action in workflow.ACTIONS.keys() - allowed.get(role, []):
                with pytest.raises((Forbidden, Conflict)):
                    workflow.act(user, draft, action)
        for action in workflow.ACTIONS:
            with pytest.raises(NotFound):
                workflow.act(stranger, draft, action)
        assert Version.objects.get().state == state


def test_submitting_needs_a_clean_report_of_the_current_revision(draft):
    sdrf = example_files("study")["study.sdrf.txt"]
    send(draft, "study.sdrf.txt", sdrf.replace(b"raw/drought_1.mzML", b"raw/lost.mzML"))
    with pytest.raises(Conflict, match="not finished"):
        submit(draft)
    settle(draft)
    with pytest.raises(Conflict, match="1 error to fix"):
        submit(draft)
    upload(draft, {"study.sdrf.txt": sdrf})
    assert submit(draft).state == "submitted"


def test_content_is_frozen_in_review_and_free_again_once_reopened(draft, researcher, curator):
    accept(draft, curator)
    with pytest.raises(Conflict, match="accepted"):
        send(draft, "notes.txt", b"late")
    with pytest.raises(Conflict):
        drafts.update_details(researcher, draft, title="Late")
    with pytest.raises(Conflict):
        drafts.delete_draft(researcher, draft)
    workflow.act(researcher, draft, "reopen")
    drafts.update_details(researcher, draft, title="In time")
    assert (draft.state, draft.title) == ("draft", "In time")
    assert accept(draft, curator).accession == "MTBP1"


def test_a_decision_on_an_older_revision_is_refused(draft, researcher, curator):
    seen = submit(draft).revision
    workflow.act(researcher, draft, "reopen")
    drafts.update_details(researcher, draft, title="Changed while the curator read")
    submit(draft)
    with pytest.raises(Conflict, match="changed meanwhile"):
        workflow.act(curator, draft, "accept", revision=seen)


def test_a_curator_decides_on_their_own_work_only_if_nobody_else_can(curator, make_user):
    own = submit(make_draft(curator))
    assert "accept" in workflow.available_actions(curator, own)
    colleague = make_user("curator")
    with pytest.raises(Forbidden):
        workflow.act(curator, own, "accept")
    with pytest.raises(Conflict, match="may not decide"):
        workflow.assign(colleague, own, curator)
    workflow.act(colleague, own, "accept")
    assert (own.state, own.assignee) == ("accepted", colleague)


def test_the_accession_of_a_deleted_record_is_not_given_again(draft, researcher, curator, settings):
    settings.METABOPORT_ACCESSION_PREFIX = "LAB"
    assert accept(draft, curator).accession == "LAB1"
    workflow.act(researcher, draft, "reopen")
    drafts.delete_draft(researcher, draft)
    assert not Submission.objects.exists()
    assert accept(make_draft(researcher), curator).accession == "LAB2"


def test_only_the_owner_deletes_a_draft(draft, researcher, curator, make_user):
    coauthor = make_user()
    _, link = sharing.invite(researcher, draft, coauthor.email)
    sharing.accept_invitation(coauthor, link.split("/")[-2])
    for user in (coauthor, curator):
        with pytest.raises(Forbidden):
            drafts.delete_draft(user, draft)
    with pytest.raises(Forbidden):
        drafts.update_details(curator, draft, title="A curator's title")


def test_a_new_version_is_private_until_its_own_review_and_leaves_the_old_one_alone(
    draft, researcher, curator, client
):
    first = publish(draft, curator)
    files = client.get("/api/v1/public/MTBP1/files").json()
    second = drafts.start_new_version(researcher, first)
    idf = example_files("study")["study.idf.txt"].replace(b"ten days of drought", b"a dry spell")
    assert upload(second, {"study.idf.txt": idf}).valid
    with pytest.raises(Conflict, match="under way"):
        drafts.start_new_version(researcher, second)
    assert client.get("/api/v1/public/MTBP1").json()["title"] == first.title
    assert client.get("/api/v1/public/MTBP1.2").status_code == 404

    publish(second, curator)
    assert client.get("/api/v1/public/MTBP1").json()["title"].endswith("a dry spell")
    assert client.get("/api/v1/public/MTBP1.1").json()["title"] == first.title
    assert client.get("/api/v1/public/MTBP1.1/files").json() == files
    assert client.get("/api/v1/public").json()["count"] == 1
    assert "There is a newer version" in client.get("/records/MTBP1.1").text


def test_discarding_the_draft_of_a_new_version_keeps_the_public_one(draft, researcher, curator, client):
    drafts.delete_draft(researcher, drafts.start_new_version(researcher, publish(draft, curator)))
    assert list(Version.objects.values_list("number", "state", "is_current")) == [(1, "public", True)]
    answer = client.get("/records/MTBP1/files/raw/drought_1.mzML")
    assert answer.getvalue() == example_files("study")["raw/drought_1.mzML"]
