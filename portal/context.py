"""What every template knows."""

from django.conf import settings
from django.http import HttpRequest

from submissions.core.mail import sends_mail


def site(request: HttpRequest) -> dict[str, object]:
    return {
        "site_name": settings.METABOPORT_SITE_NAME,
        "site_url": settings.METABOPORT_URL,
        "sends_mail": sends_mail(),
    }
