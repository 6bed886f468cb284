"""The curators' queue: what is in it, and how it is filtered, sorted and counted."""

from datetime import timedelta
from typing import Any

import django_filters
from django import forms
from django.db.models import Count, Exists, F, Min, OuterRef, Q, QuerySet
from django.utils import timezone

from submissions.core.access import visible_versions
from submissions.core.kinds import all_kinds
from submissions.core.models import State, Version, Waiver
from submissions.core.models.records import EDITABLE_STATES
from submissions.core.people import User, staff
from submissions.core.refusals import Forbidden

# A draft that asks for an exception cannot be submitted until a curator answers.
NEEDS_CURATOR = Q(state=State.SUBMITTED) | Q(state__in=EDITABLE_STATES, asks_exception=True)
SORTS = {
    "title": "title",
    "kind": "submission__kind",
    "state": "state",
    "assignee": "assignee__name",
    "size": "total_size",
    "submitted": "submitted_at",
}
DEFAULTS = {"state": "waiting", "sort": "submitted"}


def require_staff(user: User) -> None:
    if not user.is_curator:
        raise Forbidden("Only curators and admins review submissions.")


def queue_for(user: User) -> QuerySet[Version]:
    require_staff(user)
    asked = Waiver.objects.filter(version=OuterRef("pk"), status=Waiver.Status.REQUESTED, is_needed=True)
    versions = visible_versions(user).filter(is_current=True).annotate(asks_exception=Exists(asked))
    return versions.select_related("assignee", "submission__owner").defer("metadata", "sheet_details")


def queue_counts(user: User) -> dict[str, Any]:
    return queue_for(user).aggregate(
        waiting=Count("pk", filter=NEEDS_CURATOR),
        unassigned=Count("pk", filter=NEEDS_CURATOR & Q(assignee=None)),
        mine=Count("pk", filter=NEEDS_CURATOR & Q(assignee=user)),
        with_authors=Count("pk", filter=Q(state=State.CHANGES_REQUESTED)),
        oldest=Min("submitted_at", filter=Q(state=State.SUBMITTED)),
    )


class QueueFilter(django_filters.FilterSet):  # type: ignore[misc]
    q = django_filters.CharFilter(
        label="Search",
        method="by_text",
        widget=forms.SearchInput({"placeholder": "Title, accession or owner"}),
    )
    state = django_filters.ChoiceFilter(
        label="State",
        method="by_state",
        empty_label=None,
        choices=[("waiting", "Needs a curator"), *State.choices, ("any", "Any")],
    )
    kind = django_filters.ChoiceFilter(
        "submission__kind",
        label="Kind",
        empty_label="Any",
        choices=lambda: [(kind.name, kind.label) for kind in all_kinds()],
    )
    assignee = django_filters.ModelChoiceFilter(
        label="Assignee",
        empty_label="Anyone",
        null_label="Nobody",
        queryset=lambda _: staff().order_by("name"),
    )
    age = django_filters.TypedChoiceFilter(
        label="Submitted",
        method="by_age",
        coerce=int,
        choices=[("", "Any time"), *((days, f"Over {days} days ago") for days in (2, 7, 14, 30))],
    )
    sort = django_filters.ChoiceFilter(
        method="in_order",
        widget=forms.HiddenInput,
        choices=[(sign + name, name) for name in SORTS for sign in ("", "-")],
    )

    def __init__(self, user: User, chosen: dict[str, Any]) -> None:
        super().__init__(DEFAULTS | {name: value for name, value in chosen.items() if value}, queue_for(user))

    def by_text(self, versions: QuerySet[Version], _: str, text: str) -> QuerySet[Version]:
        return versions.filter(
            Q(title__icontains=text)
            | Q(submission__accession__iexact=text)
            | Q(submission__owner__name__icontains=text)
            | Q(submission__owner__email__iexact=text)
        )

    def by_state(self, versions: QuerySet[Version], _: str, state: str) -> QuerySet[Version]:
        return versions.filter({"waiting": NEEDS_CURATOR, "any": Q()}.get(state, Q(state=state)))

    def by_age(self, versions: QuerySet[Version], _: str, days: int) -> QuerySet[Version]:
        return versions.filter(submitted_at__lt=timezone.now() - timedelta(days=days))

    def in_order(self, versions: QuerySet[Version], _: str, sort: str) -> QuerySet[Version]:
        field = F(SORTS[sort.lstrip("-")])
        return versions.order_by((field.desc if sort.startswith("-") else field.asc)(nulls_last=True), "pk")
