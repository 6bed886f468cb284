from typing import Any

from django.apps import AppConfig
from django.contrib import messages


def _revoke_tokens(request: Any, user: Any, **details: object) -> None:
    """A reset hands the account to the owner of its address, so whoever held it before is shut out."""
    from portal.accounts.services import revoke_all_tokens

    count = revoke_all_tokens(user)
    if count:
        revoked = "API token was" if count == 1 else f"{count} API tokens were"
        messages.warning(
            request, f"Your {revoked} revoked with the old password. Create new ones under API tokens."
        )


def _take_orcid(sociallogin: Any, **details: object) -> None:
    from portal.accounts.services import update_profile

    update_profile(sociallogin.user, {"orcid": sociallogin.account.uid})


class AccountsConfig(AppConfig):
    name = "portal.accounts"

    def ready(self) -> None:
        from allauth.account.signals import password_reset
        from allauth.socialaccount.signals import social_account_added

        password_reset.connect(_revoke_tokens)
        social_account_added.connect(_take_orcid)
