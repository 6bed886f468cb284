"""Signing in with ORCID, against a local server that answers as ORCID's token and record routes do."""

import json
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from urllib.parse import parse_qsl, urlsplit

import pytest
from allauth.socialaccount.providers.orcid.views import OrcidOAuth2Adapter
from django.contrib.auth import get_user
from django.test import Client

from portal.accounts.models import User

pytestmark = pytest.mark.django_db

ID = "0000-0000-0000-001X"
PROVIDERS = {"orcid": {"APP": {"client_id": "APP-1", "secret": "secret"}}}


class Orcid(BaseHTTPRequestHandler):
    def do_POST(self):
        form = dict(parse_qsl(self.rfile.read(int(self.headers["Content-Length"])).decode()))
        if [form.get(name) for name in ("client_id", "client_secret", "code")] == ["APP-1", "secret", "good"]:
            self.answer(200, {"access_token": "token", "token_type": "bearer", "orcid": ID})
        else:
            self.answer(400, {"error": "invalid_grant"})

    def do_GET(self):
        if self.server.person is None or self.path != f"/v3.0/{ID}/record":
            self.answer(503, {"response-code": 503})
        else:
            self.answer(200, {"orcid-identifier": {"path": ID}, "person": self.server.person})

    def answer(self, status, body):
        self.send_response(status)
        self.send_header("Content-Type", "application/json")
        self.end_headers()
        self.wfile.write(json.dumps(body).encode())


@pytest.fixture
def orcid(settings, monkeypatch):
    settings.SOCIALACCOUNT_PROVIDERS = PROVIDERS
    with HTTPServer(("127.0.0.1", 0), Orcid) as server:
        server.person = {
            "name": {"given-names": {"value": "Example"}, "family-name": {"value": "Researcher"}}
        }
        url = f"http://127.0.0.1:{server.server_port}"
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.setattr(OrcidOAuth2Adapter, "access_token_url", f"{url}/oauth/token")
        monkeypatch.setattr(OrcidOAuth2Adapter, "profile_url", f"{url}/v3.0/%s/record")
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()


def visit_orcid(client, process="login", **answer):
    """Leave for ORCID, and come back with its answer."""
    leaving = urlsplit(client.post(f"/accounts/orcid/login/?process={process}").url)
    query = {"state": dict(parse_qsl(leaving.query))["state"], **(answer or {"code": "good"})}
    return client.get("/accounts/orcid/login/callback/", query, follow=True)


def test_orcid_is_offered_only_where_configured(client, settings):
    assert "/accounts/orcid/" not in client.get("/accounts/login/").text
    assert client.post("/accounts/orcid/login/").status_code == 404

    settings.SOCIALACCOUNT_PROVIDERS = PROVIDERS
    assert "/accounts/orcid/login/" in client.get("/accounts/login/").text
    target = urlsplit(client.post("/accounts/orcid/login/").url)
    assert (target.netloc, dict(parse_qsl(target.query))["client_id"]) == ("orcid.org", "APP-1")


def test_a_first_sign_in_fills_in_name_and_id_and_the_second_asks_nothing(client, orcid):
    form = visit_orcid(client)
    assert 'value="Example Researcher"' in form.text
    client.post(form.request["PATH_INFO"], {"name": "Example Researcher", "email": "new@example.org"})
    user = get_user(client)
    assert (user.orcid, user.name, user.role) == (ID, "Example Researcher", "researcher")

    visit_orcid(again := Client())
    assert get_user(again) == user


def test_an_account_connects_its_id_which_signs_in_until_the_account_is_deactivated(client, orcid, curator):
    client.force_login(curator)
    visit_orcid(client, "connect")
    visit_orcid(again := Client())
    assert (get_user(again), get_user(again).orcid) == (curator, ID)

    User.objects.update(is_active=False)
    visit_orcid(refused := Client())
    assert "_auth_user_id" not in refused.session


def test_neither_the_same_address_nor_a_typed_id_opens_an_account(client, orcid, make_user):
    admin = make_user("admin", orcid=ID)
    orcid.person["emails"] = {"email": [{"email": admin.email, "verified": True}]}
    form = visit_orcid(client)
    client.post(form.request["PATH_INFO"], {"name": "Example", "email": admin.email})
    assert not get_user(client).is_authenticated
    assert User.objects.count() == 1


def test_closed_sign_up_holds_for_orcid_too(client, orcid, settings):
    settings.METABOPORT_SIGNUP = "closed"
    assert "Sign Up Closed" in visit_orcid(client).text


@pytest.mark.parametrize(
    ("answer", "says"),
    [
        ({"error": "access_denied"}, "Cancelled"),
        ({"code": "stale"}, "did not sign you in"),
        ({"code": "good"}, "did not sign you in"),
    ],
    ids=["declined", "refused", "no record"],
)
def test_a_sign_in_that_fails_at_orcid_says_so(client, orcid, answer, says):
    orcid.person = None
    assert says in visit_orcid(client, **answer).text
    assert not get_user(client).is_authenticated
