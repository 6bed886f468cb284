from django.conf import settings
from django.db import models
from django.utils import timezone

from submissions.core.models.records import Version


class StoredReport(models.Model):
    """The report of the version's `checked_revision`, apart from it because it can be large."""

    version = models.OneToOneField(Version, models.CASCADE, primary_key=True, related_name="stored_report")
    data = models.JSONField()

    def __str__(self) -> str:
        return f"Report of {self.version}"


class Waiver(models.Model):
    """An exception to a rule. It is keyed by rule and value, so it survives edits."""

    class Status(models.TextChoices):
        REQUESTED = "requested"
        GRANTED = "granted"
        REFUSED = "refused"

    version = models.ForeignKey(Version, models.CASCADE, related_name="waivers")
    rule = models.CharField(max_length=80)
    value = models.CharField(max_length=500, blank=True)
    status = models.CharField(max_length=10, choices=Status, default=Status.REQUESTED)
    is_needed = models.BooleanField(default=True, db_default=True, help_text="The report has its error.")
    requested_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    request_reason = models.TextField(blank=True)
    decided_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    decision_reason = models.TextField(blank=True)
    created_at = models.DateTimeField(default=timezone.now)
    decided_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(fields=["version", "rule", "value"], name="one_waiver_per_value")
        ]

    def __str__(self) -> str:
        return f"{self.rule} {self.value}".strip()
