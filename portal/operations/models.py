from django.db import models


class RequestCount(models.Model):
    """How many API requests a caller has made in one minute, over all web processes."""

    minute = models.PositiveIntegerField(help_text="Since 1970.")
    caller = models.CharField(max_length=64)
    count = models.PositiveIntegerField(default=0)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["minute", "caller"], name="one_count_per_minute")]

    def __str__(self) -> str:
        return f"{self.caller}: {self.count}"
