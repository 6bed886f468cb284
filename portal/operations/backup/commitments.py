"""What a site has promised since its backup was written. Restoring that backup must not take it back."""

from dataclasses import dataclass
from datetime import date, datetime
from typing import Self
from uuid import UUID

from django.utils import timezone

from submissions.core.models import AccessionCounter, ReviewerLink, State, Submission, Version
from submissions.core.rows import batches
from submissions.core.services.accessions import skip_published_numbers
from submissions.core.services.workflow import withdraw_record


@dataclass(frozen=True)
class Commitments:
    counters: list[AccessionCounter]
    withdrawals: dict[UUID, tuple[datetime, str]]
    holds: dict[UUID, date | None]
    """Of each record whose newest version is not public: the day on which it will be, if there is one."""
    revoked_links: list[str]

    @classmethod
    def of_site(cls) -> Self:
        current = Version.objects.filter(is_current=True)
        withdrawn = current.filter(state=State.WITHDRAWN)
        return cls(
            list(AccessionCounter.objects.all()),
            {
                version.submission_id: (version.withdrawn_at, version.withdrawal_reason)
                for version in withdrawn
                if version.withdrawn_at
            },
            {
                submission: day if state == State.ACCEPTED else None
                for submission, state, day in current.filter(published_at=None).values_list(
                    "submission", "state", "hold_until"
                )
            },
            list(ReviewerLink.objects.exclude(revoked_at=None).values_list("secret_hash", flat=True)),
        )

    def apply(self) -> None:
        for counter in self.counters:
            if not AccessionCounter.objects.filter(pk=counter.pk, last__gte=counter.last).exists():
                counter.save()
        unpublished = Version.objects.filter(is_current=True, published_at=None, submission__accession__gt="")
        for version in unpublished.select_related("submission"):
            skip_published_numbers(version)
            day = self.holds.get(version.submission_id, version.hold_until)
            if (
                version.state == State.ACCEPTED
                and version.hold_until
                and (not day or day > version.hold_until)
            ):
                version.hold_until = day
                version.save(update_fields=["hold_until"])
        for keys in batches(self.withdrawals):
            for submission in Submission.objects.filter(pk__in=keys, withdrawn_at=None):
                withdraw_record(submission, *self.withdrawals[submission.pk])
        for hashes in batches(self.revoked_links):
            ReviewerLink.objects.filter(secret_hash__in=hashes, revoked_at=None).update(
                revoked_at=timezone.now()
            )
