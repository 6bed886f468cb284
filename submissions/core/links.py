"""Links to pages of the apps above this one, for mail and the API. Settings say where those pages are."""

from enum import StrEnum

from django.conf import settings
from django.urls import reverse


class Page(StrEnum):
    OVERVIEW = "overview"
    REVIEW = "review"
    COMMENTS = "comments"
    SET_ASIDE_EDITS = "set-aside-edits"
    INVITATION = "invitation"
    GROUP_INVITATION = "group-invitation"
    REVIEWER_LINK = "reviewer-link"


def absolute_url(path: str) -> str:
    return f"{settings.METABOPORT_URL.rstrip('/')}{path}"


def link_to(page: Page, key: object) -> str:
    """`key` is a submission's id, or the secret of an invitation or a reviewer link."""
    return absolute_url(reverse(settings.METABOPORT_PAGES[page], args=[key]))
