from django.db import models

from submissions.core.models import Group


class Method(models.Model):
    """A named protocol or instrument preset. A study takes a copy, so nothing refers to it."""

    class Kind(models.TextChoices):
        PROTOCOL = "protocol", "Protocol"
        INSTRUMENT = "instrument", "Instrument preset"

    group = models.ForeignKey(Group, models.CASCADE, related_name="methods")
    kind = models.CharField(max_length=12, choices=Kind)
    name = models.CharField(max_length=200)
    values = models.JSONField(help_text="A protocol's type and texts, or an instrument's parameters by name.")

    class Meta:
        ordering = ["group", "name"]
        constraints = [models.UniqueConstraint(fields=["group", "kind", "name"], name="one_method_per_name")]

    def __str__(self) -> str:
        return self.name

    @property
    def summary(self) -> str:
        return " · ".join(self.values.values())
