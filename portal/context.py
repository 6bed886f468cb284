"""What every template knows."""

from django.conf import settings
from django.http import HttpRequest


def site(request: HttpRequest) -> dict[str, str]:
    return {"site_name": settings.METABOPORT_SITE_NAME, "site_url": settings.METABOPORT_URL}
