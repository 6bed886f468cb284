from django.db import models

from submissions.core.models import Submission


class ConvertedStudy(models.Model):
    """Which submission a study was converted from."""

    study = models.OneToOneField(Submission, models.CASCADE, primary_key=True, related_name="conversion")
    source = models.ForeignKey(Submission, models.CASCADE, related_name="+")

    def __str__(self) -> str:
        return str(self.study)
