from datetime import timedelta

import pytest
from django.test import Client
from django.utils import timezone

from portal.accounts.models import User
from submissions.core.refusals import TooLarge
from submissions.core.services import drafts, holds, sharing, workflow
from tests.support.in_process import portal
from tests.support.in_process.client import Api, route_of
from tests.support.in_process.groups import draft_in, join, lab_of
from tests.support.in_process.libraries import client_of


@pytest.fixture
def manager(make_user):
    return make_user()


@pytest.fixture
def lab(manager, researcher):
    return lab_of(manager, researcher)


def test_a_hand_over_moves_every_version_and_tells_both(researcher, curator, make_user, mailoutbox):
    heir, version = make_user(), portal.publish(portal.make_draft(researcher), curator)
    route, to = route_of(version), {"email": heir.email.upper()}
    sharing.accept_invitation(heir, sharing.invite(researcher, version, heir.email)[1].split("/")[-2])
    for other in (curator, heir):
        Api(other)("PUT", f"{route}/owner", to, status=403)
    unconfirmed = User.objects.create(email="unconfirmed@example.org")
    for email in ("nobody@example.org", unconfirmed.email, "no address"):
        Api(researcher)("PUT", f"{route}/owner", {"email": email}, status=422)
    portal.settle(version)
    mailoutbox.clear()
    assert Api(researcher)("PUT", f"{route}/owner", to, status=200)["accession"] == version.accession
    portal.settle(version)
    assert sorted(mail.to[0] for mail in mailoutbox) == sorted([researcher.email, heir.email])
    Api(researcher)("GET", route, status=404)
    assert Api(heir)("GET", f"{route}/history")["items"][0]["action"] == "hand-over"
    assert Api(heir)("GET", f"{route}/coauthors")["count"] == 0
    assert Api(heir)("POST", f"{route}/versions")["version"] == 2


def test_an_admin_revokes_a_link_and_clears_a_hold_but_sets_none(researcher, curator, admin):
    version, day = (
        portal.accept(portal.make_draft(researcher), curator),
        timezone.localdate() + timedelta(days=9),
    )
    holds.set_hold_date(researcher, version, day)
    link, address = sharing.create_reviewer_link(researcher, version)
    Api(admin)("PATCH", route_of(version), {"hold_until": str(day + timedelta(days=1))}, status=403)
    Api(curator)("PATCH", route_of(version), {"hold_until": None}, status=403)
    assert Api(admin)("PATCH", route_of(version), {"hold_until": None})["hold_until"] is None
    sharing.revoke_reviewer_link(admin, version, link.pk)
    assert Client().get(address).status_code == 404


def test_deactivating_shows_what_is_owned_and_asks_who_takes_it(researcher, admin, make_user):
    version, group, heir = portal.make_draft(researcher), lab_of(researcher), make_user()
    client, page = client_of(admin), f"/admin/users/{researcher.pk}/"
    asked = client.post(page, {"role": "researcher"}, follow=True).text
    assert version.title in asked
    assert "also manages Example Lab" in asked
    assert client.post(page, {"role": "researcher", "hand_over_to": "nobody@example.org"}).status_code == 422
    assert User.objects.get(pk=researcher.pk).is_active
    assert Api(admin)("GET", f"/users/{researcher.pk}/submissions")["count"] == 1
    assert not Api(admin)(
        "PATCH", f"/users/{researcher.pk}", {"is_active": False, "hand_over_to": heir.email}
    )["is_active"]
    assert Api(heir)("POST", f"{route_of(version)}/actions/submit")["state"] == "submitted"
    Api(heir)("PATCH", f"/groups/{group.pk}", {"name": "Ours"})


def test_a_manager_goes_on_when_the_owner_is_gone(lab, manager, researcher, curator, mailoutbox):
    version = draft_in(lab, researcher)
    User.objects.filter(pk=researcher.pk).update(is_active=False)
    workflow.act(manager, version, "submit")
    workflow.act(curator, version, "accept")
    workflow.act(manager, version, "release")
    portal.settle(version)
    assert [mail.to for mail in mailoutbox if "Accepted" in mail.subject] == [[manager.email]]
    assert drafts.start_new_version(manager, version).number == 2


def test_the_group_keeps_what_was_put_into_it(lab, manager, researcher, make_user):
    version, private = draft_in(lab, researcher), portal.make_draft(researcher, files={})
    own, boss, members = Api(researcher), Api(manager), f"/groups/{lab.pk}/members"
    own("PUT", f"{route_of(version)}/group", {"group_id": None}, status=403)
    own("PUT", f"{route_of(private)}/group", {"group_id": lab_of(make_user(), name="Other").pk}, status=422)
    assert [one["id"] for one in boss("GET", f"/groups/{lab.pk}/submissions")["items"]] == [
        str(version.submission_id)
    ]
    first, second = (one["id"] for one in own("GET", members)["items"])
    own("DELETE", f"{members}/{first}", status=403)
    boss("DELETE", f"{members}/{first}", status=409)
    boss("PATCH", f"{members}/{first}", {"is_manager": False}, status=409)
    boss("DELETE", f"/groups/{lab.pk}", status=409)
    own("DELETE", f"{members}/{second}")
    own("GET", route_of(version), status=404)
    own("GET", route_of(private))
    assert boss("GET", "/submissions")["count"] == 1


def test_an_invitation_admits_one_person_for_a_month(lab, manager, make_user, time_machine):
    first, late = (
        Api(manager)("POST", f"/groups/{lab.pk}/members", {"email": f"{n}@example.org"})["url"] for n in "ab"
    )
    assert Api(make_user())("POST", "/group-invitations/accept", {"url": first})["name"] == "Example Lab"
    Api(make_user())("POST", "/group-invitations/accept", {"url": first}, status=404)
    time_machine.move_to(timezone.now() + timedelta(days=31))
    Api(make_user())("POST", "/group-invitations/accept", {"url": late}, status=404)


def test_nobody_decides_on_their_groups_work_while_another_could(lab, manager, researcher, curator, admin):
    version = portal.submit(draft_in(lab, researcher))
    workflow.assign(curator, version, curator)
    Api(admin)("POST", f"{route_of(version)}/threads", {"text": "Xylophone", "staff_only": True})
    join(manager, lab, curator)
    version.refresh_from_db()
    assert version.assignee is None
    assert "Xylophone" not in str(Api(curator)("GET", f"{route_of(version)}/threads"))
    Api(curator)("POST", f"{route_of(version)}/actions/accept", status=403)
    join(manager, lab, admin)
    Api(curator)("POST", f"{route_of(version)}/actions/accept")


def test_a_quota_is_the_groups_only_once_an_admin_has_set_one(lab, manager, researcher, admin, settings):
    settings.METABOPORT_QUOTA_BYTES = 100
    first, second = (draft_in(lab, owner, files={}) for owner in (researcher, manager))
    with pytest.raises(TooLarge, match="owner's quota"):
        portal.send(first, "a.raw", bytes(101))
    Api(manager)("PATCH", f"/groups/{lab.pk}", {"quota_bytes": 500}, status=403)
    Api(admin)("PATCH", f"/groups/{lab.pk}", {"quota_bytes": 500})
    first, second = (type(one).objects.get(pk=one.pk) for one in (first, second))
    portal.send(first, "a.raw", bytes(400))
    with pytest.raises(TooLarge, match="group's quota"):
        portal.send(second, "b.raw", bytes(101))
    portal.send(portal.make_draft(researcher, files={}), "c.raw", bytes(100))


def test_a_group_is_public_with_its_first_record_and_its_facet_follows_it(lab, manager, researcher, curator):
    version, page = portal.accept(draft_in(lab, researcher), curator), f"/groups/{lab.pk}/"
    assert Client().get(page).status_code == 404
    Api()("GET", f"/public-groups/{lab.pk}", status=404)
    workflow.act(manager, version, "release")
    shown = Client().get(page).text
    assert (version.title in shown, "@example.org" in shown) == (True, False)
    Api(manager)("PATCH", f"/groups/{lab.pk}", {"name": "Core Facility"})
    assert Api()("GET", "/facets")["group"] == [{"value": "Core Facility", "records": 1}]
    assert Api()("GET", "/public?group=Core%20Facility")["count"] == 1
    Api(manager)("PUT", f"{route_of(version)}/group", {"group_id": None})
    assert Api()("GET", "/facets")["group"] == []
