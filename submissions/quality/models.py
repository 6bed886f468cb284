from django.conf import settings
from django.db import models
from django.utils import timezone

from submissions.core.models import Version


class Summary(models.Model):
    """What lists and other pages say of a version's quality, without loading all its figures."""

    version = models.OneToOneField(Version, models.CASCADE, primary_key=True, related_name="quality_summary")
    tables = models.JSONField(
        default=list, help_text="The name of each, its figures as text, and its checks."
    )
    warnings = models.JSONField(default=dict, help_text="How many there are of each rule.")
    runs_read = models.PositiveIntegerField(default=0)
    runs_to_read = models.PositiveIntegerField(default=0)

    def __str__(self) -> str:
        return str(self.version)

    @property
    def warning_count(self) -> int:
        return sum(self.warnings.values())


class Explanation(models.Model):
    """An author's answer to a finding. It is keyed without the figures, so it survives edits."""

    version = models.ForeignKey(Version, models.CASCADE, related_name="explanations")
    rule = models.CharField(max_length=80)
    file = models.TextField(blank=True)
    column = models.TextField(blank=True)
    value = models.TextField(blank=True)
    text = models.TextField()
    author = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    written_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return f"{self.rule} {self.column}".strip()
