"""API tokens. Only a hash is stored; 256 random bits need neither salt nor a slow hash."""

import hashlib
import secrets
from datetime import timedelta

from django.utils import timezone

from portal.accounts.models import ApiToken, User

# Recording each use would turn every read into a write.
LAST_USED_PRECISION = timedelta(minutes=10)


def create_token(user: User, name: str) -> str:
    """Return the text of a new token, which cannot be had again."""
    text = "mtbp_" + secrets.token_urlsafe(32)
    ApiToken.objects.create(user=user, name=name, digest=_digest(text), ending=text[-4:])
    return text


def user_for_token(text: str) -> User | None:
    token = ApiToken.objects.select_related("user").filter(digest=_digest(text), user__is_active=True).first()
    if token is None:
        return None
    now = timezone.now()
    if token.last_used is None or now - token.last_used > LAST_USED_PRECISION:
        ApiToken.objects.filter(pk=token.pk).update(last_used=now)
    return token.user


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()
