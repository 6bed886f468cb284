"""Where the portal departs from allauth's defaults."""

import logging
from typing import Any

from allauth.account.adapter import DefaultAccountAdapter
from allauth.account.forms import default_token_generator
from allauth.account.utils import user_pk_to_url_str
from allauth.socialaccount.adapter import DefaultSocialAccountAdapter
from django.conf import settings
from django.contrib import messages
from django.core.exceptions import ObjectDoesNotExist
from django.http import Http404, HttpRequest
from django.urls import reverse

from portal.accounts.models import User

log = logging.getLogger(__name__)


def password_link(user: User) -> str:
    """A link that sets the user's password once."""
    return _reset_url(f"{user_pk_to_url_str(user)}-{default_token_generator.make_token(user)}")


def _reset_url(key: str) -> str:
    user_key, _, secret = key.partition("-")
    return settings.METABOPORT_URL + reverse("account_reset_password_from_key", args=[user_key, secret])


class AccountAdapter(DefaultAccountAdapter):  # type: ignore[misc]
    """Mailed links begin with METABOPORT_URL, never with the host that a request claims."""

    def is_open_for_signup(self, request: HttpRequest) -> bool:
        return settings.METABOPORT_SIGNUP == "open"

    def get_reset_password_from_key_url(self, key: str) -> str:
        return _reset_url(key)

    def get_email_confirmation_url(self, request: HttpRequest, emailconfirmation: Any) -> str:
        return settings.METABOPORT_URL + reverse("account_confirm_email", args=[emailconfirmation.key])

    def send_mail(self, template_prefix: str, email: str, context: dict[str, Any]) -> None:
        site = {"name": settings.METABOPORT_SITE_NAME, "domain": settings.METABOPORT_HOST}
        links = {
            "signup_url": settings.METABOPORT_URL + reverse("account_signup"),
            "password_reset_url": settings.METABOPORT_URL + reverse("account_reset_password"),
        }
        if "uid" in context:  # A reset mail, whose link is already ours and carries the key.
            del links["password_reset_url"]
        try:
            super().send_mail(template_prefix, email, {**context, **links, "current_site": site})
        except OSError:
            log.exception("Could not send account mail")
            messages.error(self.request, "The mail server did not take our message. Please try again later.")


class OrcidAdapter(DefaultSocialAccountAdapter):  # type: ignore[misc]
    def get_app(self, *arguments: Any, **options: Any) -> Any:
        try:
            return super().get_app(*arguments, **options)
        except ObjectDoesNotExist as error:
            raise Http404("Signing in with ORCID is not set up here.") from error

    def get_requests_session(self) -> Any:
        """allauth would take ORCID's error for the user's record, and fail on it with a server error."""
        session = super().get_requests_session()
        session.hooks["response"].append(lambda response, **_: response.raise_for_status())
        return session

    def populate_user(self, request: HttpRequest, sociallogin: Any, data: dict[str, str]) -> User:
        user: User = super().populate_user(request, sociallogin, data)
        user.name = f"{data.get('first_name', '')} {data.get('last_name', '')}".strip()[:200]
        user.orcid = sociallogin.account.uid
        return user

    def get_signup_form_initial_data(self, sociallogin: Any) -> dict[str, str]:
        return {**super().get_signup_form_initial_data(sociallogin), "name": sociallogin.user.name}
