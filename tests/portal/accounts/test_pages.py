import pytest
from django.test import Client

from portal.accounts.tokens import create_token, user_for_token


def test_the_public_name_is_never_the_address(make_user):
    user = make_user(name="")
    assert "example.org" not in user.display_name + str(user)


@pytest.mark.parametrize(
    ("typed", "stored"),
    [("https://orcid.org/0000-0000-0000-001x", "0000-0000-0000-001X"), ("0000-0000-0000-0010", ""), ("", "")],
)
def test_the_profile_tidies_an_orcid_and_cannot_raise_a_role(client, researcher, typed, stored):
    client.force_login(researcher)
    answer = client.post("/accounts/profile/", {"name": "New Name", "orcid": typed, "role": "admin"})
    researcher.refresh_from_db()
    assert (researcher.orcid, researcher.role) == (stored, "researcher")
    assert ("not a valid ORCID" in answer.text) == bool(typed and not stored)


def test_only_its_owner_revokes_a_token(client, researcher, admin):
    text = create_token(researcher, "laptop")
    url = f"/accounts/tokens/{researcher.tokens.get().pk}/revoke/"
    client.force_login(admin)
    assert client.post(url).status_code == 404
    assert user_for_token(text) == researcher
    client.force_login(researcher)
    client.post(url)
    assert user_for_token(text) is None


def test_only_admins_manage_users(client, curator):
    assert client.get("/admin/users/").url.startswith("/accounts/login/")
    client.force_login(curator)
    assert client.get("/admin/users/").status_code == 403
    assert client.post(f"/admin/users/{curator.pk}/", {"role": "admin", "is_active": "on"}).status_code == 403


def test_deactivating_a_user_ends_their_session(client, admin, researcher):
    theirs = Client()
    theirs.force_login(researcher)
    client.force_login(admin)
    client.post(f"/admin/users/{researcher.pk}/", {"role": "researcher"})
    assert theirs.get("/accounts/profile/").status_code == 302


@pytest.mark.parametrize("change", [{"role": "curator", "is_active": "on"}, {"role": "admin"}])
def test_the_last_admin_stays(client, admin, make_user, change):
    client.force_login(admin)
    assert "only admin" in client.post(f"/admin/users/{admin.pk}/", change, follow=True).text
    admin.refresh_from_db()
    assert admin.is_admin and admin.is_active

    make_user("admin")
    client.post(f"/admin/users/{admin.pk}/", change)
    admin.refresh_from_db()
    assert not (admin.is_admin and admin.is_active)


def test_users_are_found_by_text_and_role(client, admin, researcher, make_user):
    marked = make_user("curator", name="<b>Example</b>", affiliation="Example Institute")
    client.force_login(admin)
    answer = client.get("/admin/users/?q=institute")
    assert list(answer.context["page"]) == [marked]
    assert "<b>" not in answer.text
    assert list(client.get("/admin/users/?role=researcher").context["page"]) == [researcher]
