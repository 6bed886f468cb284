from django.conf import settings
from django.db import models

from submissions.core.models import Version
from submissions.files.models import Blob


class StudyImport(models.Model):
    """What a version's files were understood to hold, and what its authors chose."""

    class Status(models.TextChoices):
        READING = "reading"
        READY = "ready"
        IMPORTING = "importing"

    version = models.OneToOneField(Version, models.CASCADE, primary_key=True, related_name="+")
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="+")
    status = models.CharField(max_length=12, choices=Status, default=Status.READING)
    request = models.PositiveIntegerField(
        default=0, help_text="Counts up, so that an outdated job stores nothing."
    )
    progress = models.PositiveSmallIntegerField(default=0, help_text="In percent.")
    choices = models.JSONField(default=dict)
    proposal = models.JSONField(default=dict)
    error = models.TextField(blank=True)
    revision = models.PositiveIntegerField(default=0, help_text="Of the version, when the proposal was made.")
    files = models.CharField(
        max_length=64, blank=True, help_text="A digest of the files that it was made from."
    )

    imported_at = models.DateTimeField(null=True, blank=True)
    sources = models.JSONField(default=list, help_text="The path and the SHA-256 of each file last imported.")
    kept_edits = models.JSONField(default=list)

    def __str__(self) -> str:
        return f"import of {self.version}"


class ImportedSheet(models.Model):
    """A table as the last import gave it. What differs from this is an edit, which the next import keeps."""

    version = models.ForeignKey(Version, models.CASCADE, related_name="+")
    table_key = models.UUIDField()
    content = models.ForeignKey(Blob, models.PROTECT, related_name="+")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["version", "table_key"], name="one_import_per_table")]

    def __str__(self) -> str:
        return str(self.table_key)


class ColumnMapping(models.Model):
    """What a user chose for a table, for their next one of the same shape."""

    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+")
    shape = models.CharField(max_length=64)
    choices = models.JSONField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["user", "shape"], name="one_mapping_per_shape")]

    def __str__(self) -> str:
        return self.shape
