from typing import Any

from django.apps import AppConfig


def _revoke_tokens(user: Any, **details: object) -> None:
    """A reset hands the account to the owner of its address, so whoever held it before is shut out."""
    user.tokens.all().delete()


def _take_orcid(sociallogin: Any, **details: object) -> None:
    sociallogin.user.orcid = sociallogin.account.uid
    sociallogin.user.save(update_fields=["orcid"])


class AccountsConfig(AppConfig):
    name = "portal.accounts"

    def ready(self) -> None:
        from allauth.account.signals import password_reset
        from allauth.socialaccount.signals import social_account_added

        password_reset.connect(_revoke_tokens)
        social_account_added.connect(_take_orcid)
