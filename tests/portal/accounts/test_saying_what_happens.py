"""Pages that make a secret, revoke one, or speak of mail."""

import pytest
from django.contrib.sessions.models import Session

from portal.accounts.adapters import password_link
from portal.accounts.tokens import create_token
from submissions.core.services import drafts
from tests.support.in_process.pages import visit


@pytest.mark.parametrize(
    ("address", "button", "typed"),
    [
        ("/accounts/tokens/", "Create a token", {"name": "laptop"}),
        ("sharing/", "Invite to edit", {"email": "guest@example.org"}),
        ("sharing/", "Make a link", {}),
    ],
)
def test_reloading_makes_no_second_secret_and_does_not_show_the_first(researcher, address, button, typed):
    version = drafts.create_submission(researcher, kind="study")
    form = visit(researcher, address) if address.startswith("/") else visit(researcher, version, address)
    page = form.press(button, **typed)
    secret = page.html.select_one("[data-copy]")["data-copy"]
    assert page.response.wsgi_request.method == "GET"
    assert secret not in page.go(page.url).text
    assert not any(secret in str(session.get_decoded()) for session in Session.objects.all())


def test_a_password_reset_says_that_it_revokes_the_tokens(researcher):
    create_token(researcher, "laptop")
    form = visit(None, password_link(researcher))
    assert "also revokes all your API tokens" in form.text
    done = form.press("Change Password", password1="a quite new phrase", password2="a quite new phrase")
    assert "Your API token was revoked" in done.message


@pytest.mark.parametrize("address", ["/accounts/password/reset/done/", "/accounts/confirm-email/"])
def test_only_a_site_that_sends_mail_speaks_of_the_spam_folder(db, settings, address):
    assert "spam folder" in visit(None, address).text
    settings.EMAIL_BACKEND = "portal.mail.FolderBackend"
    text = visit(None, address).text
    assert "spam" not in text and "This site sends no e-mail" in text
