from django.db import models

from submissions.core.models import Version
from submissions.files.models import Blob


class Digest(models.Model):
    """What the previews show, worked out once by the check, so that no page parses every table."""

    version = models.OneToOneField(Version, models.CASCADE, primary_key=True, related_name="+")
    content = models.ForeignKey(Blob, models.PROTECT, related_name="+", help_text="JSON, shaped by the kind.")

    def __str__(self) -> str:
        return str(self.version)
