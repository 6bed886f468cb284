"""Ways onto a private record for people who do not own it. Secrets are stored as hashes."""

from django.conf import settings
from django.db import models
from django.utils import timezone

from submissions.core.models.records import Submission


class Coauthor(models.Model):
    """An invitation to edit. `user` is whoever accepted it."""

    submission = models.ForeignKey(Submission, models.CASCADE, related_name="coauthors")
    email = models.EmailField()
    user = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.CASCADE, null=True, blank=True, related_name="coauthorships"
    )
    secret_hash = models.CharField(max_length=64, unique=True)
    invited_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["id"]
        constraints = [models.UniqueConstraint(fields=["submission", "email"], name="one_invitation_each")]

    def __str__(self) -> str:
        return self.email


class ReviewerLink(models.Model):
    submission = models.ForeignKey(Submission, models.CASCADE, related_name="reviewer_links")
    version_number = models.PositiveIntegerField(
        default=1, db_default=1, help_text="The version that it shows."
    )
    label = models.CharField(max_length=200, blank=True)
    secret_hash = models.CharField(max_length=64, unique=True)
    created_at = models.DateTimeField(default=timezone.now)
    expires_at = models.DateTimeField()
    revoked_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.label or "Reviewer link"

    @property
    def is_live(self) -> bool:
        is_ended = self.revoked_at or self.submission.withdrawn_at
        return not is_ended and self.expires_at > timezone.now()
