from datetime import datetime

from django.contrib.sitemaps import Sitemap
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from django.views.decorators.http import require_safe

from submissions.core.access import public_versions
from submissions.core.links import absolute_url
from submissions.core.models import Version


class Records(Sitemap[Version]):
    def items(self) -> QuerySet[Version]:
        listed = public_versions().filter(is_newest_public=True)
        return listed.only("published_at", "submission__accession").order_by("pk")

    def location(self, item: Version) -> str:
        return reverse("catalog:record", args=[item.accession])

    def lastmod(self, item: Version) -> datetime | None:
        return item.published_at


@require_safe
def robots(request: HttpRequest) -> HttpResponse:
    """Crawlers are welcome to the pages of records, but not to their data or to every mix of facets."""
    closed = ["/submissions/", "/accounts/", "/api/", "/search?", "/records/*/"]
    lines = ["User-agent: *", *(f"Disallow: {path}" for path in closed)]
    sitemap = f"Sitemap: {absolute_url(reverse('catalog:sitemap'))}"
    return HttpResponse("\n".join([*lines, sitemap, ""]), content_type="text/plain")
