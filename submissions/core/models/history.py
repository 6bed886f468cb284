from django.conf import settings
from django.db import models
from django.utils import timezone

from submissions.core.models.records import Submission


class Event(models.Model):
    """One line of a record's history. A run of like edits shares one line, and `count` says how many."""

    submission = models.ForeignKey(Submission, models.CASCADE, related_name="events")
    version_number = models.PositiveIntegerField()
    actor = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    action = models.CharField(max_length=40)
    text = models.TextField()
    comment = models.TextField(blank=True)
    count = models.PositiveIntegerField(default=1)
    at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return self.text
