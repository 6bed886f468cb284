from django.conf import settings
from django.db import models

from submissions.core.models import Version
from submissions.files.models import Blob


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
