from django.db import models
from django.db.models import Q
from django.utils import timezone

from submissions.core.models.records import Version


class Job(models.Model):
    """Work that is queued. The row goes when the work is done; Celery only carries its id."""

    task = models.CharField(max_length=40)
    queue = models.CharField(max_length=20)
    version = models.ForeignKey(Version, models.CASCADE, null=True, blank=True, related_name="jobs")
    subject = models.CharField(max_length=64, blank=True, help_text="Tells jobs of one task apart.")
    payload = models.JSONField(default=dict)

    again = models.BooleanField(default=False, help_text="Its input changed while it ran.")
    lease = models.UUIDField(null=True, blank=True)
    leased_until = models.DateTimeField(null=True, blank=True)
    worker = models.CharField(max_length=32, blank=True, db_default="", help_text="The last to take it.")
    started_at = models.DateTimeField(null=True, blank=True)
    strikes = models.PositiveIntegerField(default=0, help_text="Runs that crashed, or killed their worker.")
    delays = models.PositiveIntegerField(default=0, help_text="Runs that had to wait for something else.")
    not_before = models.DateTimeField(default=timezone.now)
    send_at = models.DateTimeField(default=timezone.now, db_index=True, help_text="When to queue it again.")
    holds_report = models.BooleanField(default=True, help_text="The report waits for it.")
    failed = models.BooleanField(default=False)
    is_refused = models.BooleanField(db_default=False, default=False, help_text="It needs an admin's fix.")
    error = models.TextField(blank=True)
    created_at = models.DateTimeField(default=timezone.now)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["version", "task", "subject"], name="one_job_per_subject"),
            models.UniqueConstraint(
                fields=["task", "subject"], condition=Q(version=None), name="one_site_job_per_subject"
            ),
        ]

    def __str__(self) -> str:
        return f"{self.task} {self.subject}".strip()

    @property
    def is_running(self) -> bool:
        return self.leased_until is not None and self.leased_until > timezone.now()
