import re

import pytest
from django.contrib.auth import get_user
from django.test import Client

from portal.accounts.models import User
from portal.accounts.tokens import create_token, user_for_token
from tests.support.servers.processes import free_port
from tests.support.servers.site import PASSWORD

pytestmark = pytest.mark.django_db


def sign_up(client, email="New@Example.org", **fields):
    return client.post(
        "/accounts/signup/", {"name": "Example Researcher", "email": email, "password1": PASSWORD, **fields}
    )


def link_in(message):
    return re.search(r"http\S+/accounts/\S+", message.body).group()


def test_sign_up_gives_a_researcher_whose_address_counts_once_confirmed(client, mailoutbox):
    sign_up(client, role="admin")
    user = get_user(client)
    assert (user.email, user.name, user.role) == ("new@example.org", "Example Researcher", "researcher")
    assert User.objects.with_verified_email("new@example.org") is None

    client.post(link_in(mailoutbox[0]))
    assert User.objects.with_verified_email(" NEW@example.org") == user


def test_an_address_has_one_account_whatever_its_case(client, researcher):
    sign_up(client, "Researcher@example.org")
    assert list(User.objects.all()) == [researcher]
    assert not get_user(client).is_authenticated


def test_an_address_cannot_be_changed_to_that_of_another_account(client, researcher):
    sign_up(Client())
    client.force_login(researcher)
    answer = client.post("/accounts/email/", {"email": "NEW@example.org", "action_add": ""})
    assert "Another account has this address" in answer.text


def test_sign_up_can_be_closed(client, settings):
    settings.METABOPORT_SIGNUP = "closed"
    sign_up(client)
    assert not User.objects.exists()


def test_a_reset_link_leads_to_the_site_works_once_and_revokes_tokens(
    client, researcher, mailoutbox, settings
):
    settings.ALLOWED_HOSTS = ["*"]
    token = create_token(researcher, "laptop")
    client.post("/accounts/password/reset/", {"email": researcher.email}, headers={"host": "other.example"})
    link = link_in(mailoutbox[0])
    assert link.startswith(f"{settings.METABOPORT_URL}/accounts/password/reset/key/")
    assert "other.example" not in mailoutbox[0].body

    client.post(client.get(link).url, {"password1": "a new pass phrase", "password2": "a new pass phrase"})
    researcher.refresh_from_db()
    assert researcher.check_password("a new pass phrase")
    assert user_for_token(token) is None
    assert Client().get(link).context["token_fail"]


def test_a_dead_mail_server_does_not_break_sign_up(client, settings):
    settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
    settings.EMAIL_HOST, settings.EMAIL_PORT = "127.0.0.1", free_port()
    assert sign_up(client).status_code == 302
    assert "The mail server did not take our message" in client.get("/accounts/profile/").text


def test_five_wrong_passwords_lock_that_account_but_no_other(client, researcher, curator):
    for _ in range(5):
        client.post("/accounts/login/", {"login": researcher.email, "password": "wrong"})
    assert (
        "Too many" in client.post("/accounts/login/", {"login": researcher.email, "password": PASSWORD}).text
    )
    client.post("/accounts/login/", {"login": curator.email.upper(), "password": PASSWORD})
    assert get_user(client) == curator


def test_sign_ups_from_one_address_are_limited(settings):
    settings.ACCOUNT_RATE_LIMITS = {**settings.ACCOUNT_RATE_LIMITS, "signup": "2/h/ip"}
    assert [sign_up(Client(), f"user{number}@example.org").status_code for number in range(3)] == [
        302,
        302,
        429,
    ]
    assert sign_up(Client(REMOTE_ADDR="192.0.2.7")).status_code == 302
