"""Walks every route as every role. A new route is walked without being listed here."""

import re
import uuid

import pytest
from django.apps import apps
from django.core import serializers
from django.test import Client

from portal.accounts.tokens import create_token
from submissions.core.services import drafts, groups, ownership, sharing, workflow
from submissions.files.models import Blob, DerivedData
from submissions.files.uploads.receiving import begin_upload
from submissions.groups.methods import save_method
from submissions.review import comments
from tests.support.in_process.groups import join, lab_of
from tests.support.in_process.portal import accept, make_draft, publish, settle
from tests.support.in_process.routes import all_calls

SECRET = "Zymurgy"
REMARK = "Quagmire"
NOTE = "Xylophone"
KINDS = [
    "study",
    *(pytest.param(kind, marks=pytest.mark.slow) for kind in ("library", "peak-tables", "ms-targeted")),
]
PARTS = {"table_id", "comment_id", "thread_id", "coauthor_id", "link_id", "key"}


@pytest.fixture(autouse=True)
def _no_rate_limit(settings):
    settings.METABOPORT_API_REQUESTS_PER_MINUTE = 1_000_000


class Private:
    """An unpublished submission with something in each of its parts, and the way to each."""

    def __init__(self, version, curator):
        self.version, self.owner = version, version.submission.owner
        drafts.update_details(self.owner, version, title=f"{SECRET} title", description=f"{SECRET} text")
        comments.start_thread(curator, version, NOTE, staff_only=True)
        link, self.reviewer_address = sharing.create_reviewer_link(self.owner, version)
        coauthor, self.invitation = sharing.invite(self.owner, version, "invited@example.org")
        self.group = lab_of(self.owner, name=f"{SECRET} lab")
        ownership.set_group(self.owner, version, self.group.pk)
        method = save_method(
            self.owner, self.group, kind="instrument", name=SECRET, values={"Instrument": "X"}
        )
        self.values = {
            "group_id": self.group.pk,
            "membership_id": self.group.memberships.get().pk,
            "method_id": method.pk,
            "search_id": uuid.uuid4(),
            "submission_id": version.submission_id,
            "accession": version.versioned_accession or "MTBP1",
            "path": version.files.order_by("-size").first().path,
            "table_id": version.tables.first().pk,
            "thread_id": comments.start_thread(self.owner, version, REMARK).pk,
            "coauthor_id": coauthor.pk,
            "link_id": link.pk,
            "key": begin_upload(self.owner, version, name=f"{SECRET}.zip", size=10).key,
            "extension": "tsv",
            "name": "submit",
            "term": "tryptophan",
            "reference": "MTBP1-000001",
        }
        self.query = {"path": self.values["path"], "text": "Some words."}

    def answers(self, client, calls, **values):
        for call in calls:
            answer = call.send(client, self.values | values, self.query)
            yield call, answer, answer.getvalue().decode(errors="replace")


@pytest.fixture(params=KINDS)
def private(request, researcher, curator):
    return Private(make_draft(researcher, request.param), curator)


def signed_in(user):
    client = Client()
    client.force_login(user)
    return client


def of_a_submission():
    return [call for call in all_calls() if "submission_id" in call.parameters and call.method != "OPTIONS"]


def of_a_group():
    return [call for call in all_calls() if "group_id" in call.parameters]


def reading(calls):
    return [call for call in calls if call.method == "GET"]


def stored():
    models = [model for model in apps.get_models() if model.__module__.startswith("submissions.")]
    # What a reviewer downloads is stored for the next one.
    models = [model for model in models if model not in (Blob, DerivedData)]
    return [serializers.serialize("json", model.objects.order_by("pk")) for model in models]


def is_turned_away(answer):
    sent_to_sign_in = answer.status_code == 302 and answer["Location"].startswith("/accounts/login/")
    return sent_to_sign_in or answer.status_code in (401, 404, 405)


def test_outsiders_are_turned_away_from_every_route_and_change_nothing(private, make_user):
    version, owner = private.version, private.owner
    former_coauthor, former_reviewer = make_user(), Client()
    sharing.accept_invitation(former_coauthor, private.invitation.split("/")[-2])
    sharing.remove_coauthor(owner, version, private.values["coauthor_id"])
    assert SECRET in former_reviewer.get(private.reviewer_address, follow=True).text
    sharing.revoke_reviewer_link(owner, version, private.values["link_id"])
    former_manager, invited = make_user(), make_user()
    groups.remove_member(owner, private.group, join(owner, private.group, former_manager, is_manager=True))
    groups.invite_member(owner, private.group, invited.email)
    lab_of(invited, name="Another lab")
    outsiders = {
        "a former manager": signed_in(former_manager),
        "another group's manager, who is only invited": signed_in(invited),
        "a visitor": Client(),
        "a token": Client(headers={"Authorization": f"Bearer {create_token(make_user(), 'test')}"}),
        "a former co-author": signed_in(former_coauthor),
        "a former reviewer": former_reviewer,
    }
    before = stored()

    admitted = [
        f"{who}: {call} gave {answer.status_code}"
        for who, client in outsiders.items()
        for call, answer, text in private.answers(client, of_a_submission() + of_a_group())
        if SECRET in text or not is_turned_away(answer)
    ]

    assert admitted == []
    assert stored() == before


def test_a_stranger_cannot_tell_a_private_submission_from_none(private, make_user):
    stranger, absent = signed_in(make_user()), uuid.uuid4()

    def seen(submission_id):
        answers = private.answers(stranger, of_a_submission(), submission_id=submission_id)
        varying = re.compile(rf"{submission_id}|\b[A-Za-z0-9]{{64}}\b")
        return {str(call): (answer.status_code, varying.sub("", text)) for call, answer, text in answers}

    assert seen(private.version.submission_id) == seen(absent)


def test_its_parts_cannot_be_reached_through_a_submission_of_ones_own(private, make_user):
    stranger = make_user()
    own = make_draft(stranger, private.version.submission.kind, files={})
    calls = [call for call in of_a_submission() if PARTS & set(call.parameters)]
    before = stored()

    answers = list(private.answers(signed_in(stranger), calls, submission_id=own.submission_id))

    assert len(answers) > len(PARTS)
    assert [str(call) for call, answer, _ in answers if not is_turned_away(answer)] == []
    assert stored() == before


def test_insiders_get_in_and_only_staff_read_the_notes(private, curator, admin):
    for user, reads_notes in ((private.owner, False), (curator, True), (admin, True)):
        answers = list(private.answers(signed_in(user), reading(all_calls())))
        everything = " ".join(text for *_, text in answers)
        assert (SECRET in everything, REMARK in everything, NOTE in everything) == (True, True, reads_notes)
        opened = {str(call) for call, answer, _ in answers if answer.status_code == 200}
        assert {"GET /submissions/<uuid:submission_id>/download/<path:path>"} < opened


def test_a_member_reads_all_but_the_notes_and_changes_nothing(private, make_user):
    member = make_user()
    join(private.owner, private.group, member)
    # Starting a draft of one's own from it is a way of reading.
    calls = [call for call in of_a_submission() if not call.pattern.endswith(("/copies", "/start-from/"))]
    before = stored()

    everything = " ".join(text for *_, text in private.answers(signed_in(member), calls))

    assert (SECRET in everything, REMARK in everything, NOTE in everything) == (True, True, False)
    assert stored() == before


def test_a_manager_opens_whatever_the_owner_does(private, make_user):
    manager = make_user()
    join(private.owner, private.group, manager, is_manager=True)

    def seen(user):
        return {
            str(call): answer.status_code
            for call, answer, _ in private.answers(signed_in(user), reading(of_a_submission()))
        }

    assert seen(manager) == seen(private.owner)


def test_a_reviewer_only_reads_and_sees_no_address_or_comment(private):
    reviewer = Client()
    reviewer.get(private.reviewer_address)
    before = stored()

    answers = list(private.answers(reviewer, all_calls()))

    assert any(SECRET in text for *_, text in answers)
    for word in (REMARK, NOTE, "researcher@example.org", "invited@example.org"):
        assert [str(call) for call, _, text in answers if word in text] == []
    assert stored() == before


@pytest.mark.parametrize("stage", ["on hold", "second version"])
def test_no_open_page_shows_what_is_not_published(stage, researcher, curator, make_user):
    version = make_draft(researcher)
    if stage == "second version":
        version = drafts.start_new_version(researcher, publish(version, curator))
        settle(version)
    private = Private(version, curator)
    if stage == "second version":
        groups.update_group(researcher, private.group, name="A lab with a public record")
    assert accept(version, curator).state == "accepted"
    calls = [call for call in reading(all_calls()) if "submission_id" not in call.parameters]

    for client in (Client(), signed_in(make_user())):
        for accession in (version.accession, version.versioned_accession):
            answers = list(private.answers(client, calls, accession=accession))
            assert [str(call) for call, _, text in answers if SECRET in text] == []
        assert client.get("/api/v1/public", {"q": SECRET}).json()["count"] == 0

    workflow.act(researcher, version, "release")
    assert any(SECRET in text for *_, text in private.answers(Client(), calls, accession=version.accession))
